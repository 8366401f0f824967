"""tctool calibrate: the certificate as a page."""

import base64
import shlex
import shutil
from datetime import date
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from dev.paths import ROOT

pytestmark = pytest.mark.slow


class Page(HTMLParser):
    """What a browser would find in c.html."""

    def __init__(self):
        super().__init__()
        self.tags, self.rows, self.texts = {}, [], []
        self.feed(Path("c.html").read_text("utf-8"))
        self.text = " ".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] = dict(attributes)
        self.rows += [[]] * (tag == "tr")

    def handle_data(self, data):
        if data.strip():
            self.texts.append(" ".join(data.split()))
            if self.lasttag in ("td", "th"):
                self.rows[-1].append(data)


def test_the_page_holds_the_whole_calibration(tctool):
    # NIST's type K has 20644.3 µV and 42.6 µV/°C at 500 °C, and 41275.6 µV and 39.0 µV/°C at 1000 °C.
    Path("points.csv").write_text("Set point (°C),deviation (µV)\n500,35\n1000,80\n", "utf-8")
    tctool(
        "calibrate points.csv --type K --name P7 --date 2025-03-31 --detail Serial=A12 --step 500 --to 1100C "
        "--shared bath=0.6C,k=2 --shared drift=0.3C,rect --certificate c.html"
    )
    page = Page()
    for words in (
        f"Probe P7 Type K Calibrated 2025-03-31 Issued {date.today().year}",
        "Reference the true temperatures in the file",
        "Cold junction 0 °C (assumed)",
        "Serial A12",
        "E(t) + 0.06·t + 2e-05·t² µV",
        "ASTM special: inside (+2.05 °C of ±4.00 at 1000 °C)",
        "* Extrapolated",
        "claims no accreditation",
    ):
        assert words in page.text
    assert ["true, °C", "emf, µV", "correction, °C", "U, °C", "correction, µV", "U, µV"] in page.rows
    assert ["500", "20679", "-0.82", "0.69", "-35", "30"] in page.rows  # U is 2·√(0.3² + 0.3² / 3) °C
    assert ["3", "1000.000", "41355.61", "2.05", "0.00"] in page.rows
    starts = [row[:3] for row in page.rows]
    assert ["bath", "0.6 °C at k = 2", "0.30"] in starts
    assert ["drift", "0.3 °C as a rectangular limit", "0.17"] in starts
    warnings = [line.removeprefix("tctool: warning: ") for line in tctool.warnings.splitlines()]
    assert len(warnings) == 2 and set(warnings) <= set(page.texts)
    kind, _, picture = page.tags["img"]["src"].partition(",")
    assert kind == "data:image/svg+xml;base64"
    assert ElementTree.fromstring(base64.b64decode(picture)).tag.endswith("svg")


def test_a_users_text_stays_text(tctool):
    text = "</title><script>alert(1)</script>&amp;$plot 探"
    Path("<b>.csv").write_text(f"t (°C),emf (µV),{text[:30]}\n1000,41354,1\n", "utf-8")
    options = ["--name", text, "--detail", f"{text}={text}", "--shared", f"{text}=1C"]
    tctool(f"calibrate <b>.csv --type K --certificate c.html {shlex.join(options)}")
    page = Page()
    assert not page.tags.keys() & {"script", "b"}
    assert page.texts.count(text) == 4 and "<b>.csv" in page.texts and text[:30] in page.text


def test_a_whole_curve_has_its_coefficients_and_every_point(tctool):
    shutil.copy(ROOT / "docs/samples/runs.csv", "points.csv")
    tctool("calibrate points.csv --certificate c.html")
    page = Page()
    assert "c14=" in page.text and "for run helium" in page.text and "correction" not in page.text
    assert [row[0] for row in page.rows if len(row) == 4 and "." in row[1] and row[1][-4] == "."] == [
        str(line) for line in range(3, 97)
    ]
