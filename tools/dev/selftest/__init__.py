"""The host's half of the self-test. The board's half is in firmware/selftest."""

from dev.paths import ROOT

SCRIPT = ROOT / "firmware" / "selftest" / "selftest.py"
VECTORS = SCRIPT.with_name("selftest_vectors.py")
