"""Where things are in the checkout."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIB = ROOT / "firmware" / "lib"
BOARDS = ROOT / "firmware" / "boards"
CACHE = ROOT / ".cache"
