"""tctool plot: the files, and the lines in them."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import tc

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # such as a layout that does not fit


@pytest.fixture
def drawn(tctool, monkeypatch):
    """A function that runs a plot, and returns the lines of each panel."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *args, **options: figures.append(figure))

    def run(line):
        tctool(f"plot {line}")
        return [axes.lines for axes in figures[-1].axes]

    return run


def at(line, x):
    return np.interp(x, *line.get_data())


def test_emf(drawn):
    [[k, j]] = drawn("emf K J --from 32F --to 500F --cold 25C")
    assert (k.get_label(), j.get_label()) == ("Type K", "Type J")
    assert k.get_xdata()[[0, -1]] == pytest.approx([32, 500])
    assert (at(k, 212), at(j, 212)) == pytest.approx((4.096 - 1.000, 5.269 - 1.277), abs=0.001)


def test_seebeck(drawn):
    [[line]] = drawn("seebeck C --unit F")
    assert at(line, 1832) == pytest.approx(18.4 / 1.8, abs=0.03)


def test_tolerance(drawn):
    [[k, s]] = drawn("tolerance K S --grade 1")
    assert (at(k, 100), at(k, 1000), at(s, 1000), at(s, 1600)) == pytest.approx((1.5, 4, 1, 2.5))
    [[usual]] = drawn("tolerance K --grade standard")
    [[cryogenic]] = drawn("tolerance K --grade standard --cryogenic-wire --unit F")
    assert usual.get_xdata()[0] == 0
    assert cryogenic.get_xydata()[0] == pytest.approx([-328, 7.2])


@pytest.mark.parametrize("line", ["K --cold 25C", "B", "KP_AuFe_1968 --cold 77K", "gost_l.json"])
@pytest.mark.slow
def test_the_boards_error_is_inside_its_bound(drawn, gost_l, line):
    for error, bound, _ in drawn(f"error {line}"):
        assert 0.1 < max(abs(error.get_ydata()) / bound.get_ydata()) <= 1


def test_the_error_is_that_of_the_shipped_library(drawn, monkeypatch):
    monkeypatch.setattr(tc, "get", {"K": tc.E}.get)
    [[error, *_], _] = drawn("error K --from 99C --to 100C")
    assert error.get_ydata()[-1] == pytest.approx(66_000 - 100_000, abs=500)  # E gives 4.096 mV near 66 °C


def test_png_of_every_type(tctool, tmp_path):
    assert tctool(f"plot emf {' '.join(tc.TYPES)}") == "Wrote emf.png\n"
    assert imread(tmp_path / "emf.png").std() > 0.05


def test_svg_is_repeatable_and_a_name_stays_text(tctool, tmp_path):
    segments = [{"t_min_c": 0, "t_max_c": 100, "c": [0, 10]}]
    (tmp_path / "my.json").write_text(json.dumps({"format": 1, "name": "$\\oops$ <&", "segments": segments}))
    for name in ("a.svg", "b.SVG"):
        tctool(f"plot seebeck my.json KP -o {name}")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.SVG").read_bytes()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("emf K -o k.jpg", ".png or .svg"),
        ("emf K T --from 500C", "type T has nothing to draw"),
        ("emf K --from 5C --to 5C", "must be below"),
        ("emf KP_AuFe --cold 25C", "--cold 25 °C"),
        ("emf K --grade 1", "only with the tolerance chart"),
        ("seebeck K --cold 25C", "--cold goes only"),
        ("tolerance K G", "type G has no such tolerance"),
        ("tolerance J --grade 3", "type J has no such tolerance"),
        ("error KP", "single leg"),
        ("K", "invalid choice"),
    ],
)
def test_refusals_leave_no_file(tctool, tmp_path, line, words):
    assert words in tctool.refusal(f"plot {line}")
    assert list(tmp_path.iterdir()) == []
