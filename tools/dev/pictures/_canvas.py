"""Drawing by coordinates, in one style. A unit is 36 points, and y grows upward."""

import re

import schemdraw
from schemdraw import elements
from schemdraw.segments import Segment, SegmentCircle, SegmentPoly, SegmentText
from schemdraw.types import Halign

Point = tuple[float, float]

INK, GREY, RED, BLUE, GREEN, AMBER = "#1f2328", "#59636e", "#c62828", "#0b5cad", "#1a7f37", "#b45f06"
PALE_GREY, PALE_RED, PALE_BLUE, PALE_GREEN = "#f1f3f5", "#fde7e7", "#e3effb", "#e2f4e6"

_FONT = "Helvetica, Arial, sans-serif"
_NOTICE = b"<!-- Generated from tools/dev/pictures by `make generate`. -->\n"


class Canvas:
    """A picture between two corners. It is white, so that it can be read on a dark page too."""

    def __init__(self, low: Point, high: Point) -> None:
        self._drawing = schemdraw.Drawing(canvas="svg", show=False, font=_FONT, color=INK, lw=1.6, margin=0)
        self._add(SegmentPoly(_corners(low, high), color="white", fill="white", zorder=0))

    def _add(self, segment: Segment | SegmentCircle | SegmentPoly | SegmentText) -> None:
        element = elements.Element()
        element.segments.append(segment)
        self._drawing.add(element.at((0, 0)).theta(0))

    def text(self, at: Point, words: str, align: Halign = "center", color: str = INK, size: int = 13) -> None:
        """Write lines of text, with their middle at the height of `at`."""
        lines = words.split("\n")
        for number, line in enumerate(lines):
            y = at[1] + ((len(lines) - 1) / 2 - number - 0.28) * size / 29
            self._add(SegmentText((at[0], y), line, align=(align, "base"), color=color, fontsize=size))

    def box(self, low: Point, high: Point, words: str = "", fill: str = PALE_GREY) -> None:
        """Draw a box, with `words` in its middle."""
        self._add(SegmentPoly(_corners(low, high), color=GREY, fill=fill, lw=1.2, zorder=1))
        if words:
            self.text(((low[0] + high[0]) / 2, (low[1] + high[1]) / 2), words)

    def wire(self, *points: Point, color: str = INK, width: float = 1.6, dashed: bool = False) -> None:
        """Draw a line through `points`."""
        self._add(Segment(points, color=color, lw=width, ls="--" if dashed else "-"))

    def arrow(self, start: Point, end: Point, color: str = INK) -> None:
        """Draw an arrow."""
        self._add(Segment([start, end], color=color, arrow="->", arrowwidth=0.18, arrowlength=0.25))

    def dot(self, at: Point, color: str = INK, radius: float = 0.08) -> None:
        """Mark a joint."""
        self._add(SegmentCircle(at, radius, color=color, fill=color, zorder=3))

    def part(self, symbol: elements.Element2Term, start: Point, end: Point) -> None:
        """Put a symbol with two leads, such as a resistor, between two points."""
        self._drawing.add(symbol.endpoints(start, end))

    def ground(self, at: Point) -> None:
        """Hang the symbol for ground from a point."""
        self._drawing.add(elements.Ground().at(at))

    def supply(self, at: Point, name: str = "3.3 V") -> None:
        """End a wire in a supply rail."""
        self.wire((at[0] - 0.3, at[1]), (at[0] + 0.3, at[1]))
        self.text((at[0], at[1] + 0.35), name)

    def probe(self, plus: Point, minus: Point, tip_x: float) -> None:
        """Draw a thermocouple from its two terminals to its tip."""
        tip = (tip_x, (plus[1] + minus[1]) / 2)
        bend_x = tip_x - 0.9 if tip_x > plus[0] else tip_x + 0.9
        self.wire(plus, (bend_x, plus[1]), tip, color=GREEN, width=2.6)
        self.wire(minus, (bend_x, minus[1]), tip, color=GREY, width=2.6)
        self.dot(tip, radius=0.13)

    def svg(self) -> bytes:
        """Return the file. Numbers are rounded, since their last digits may depend on the machine."""
        schemdraw.svgconfig.text = "text"  # outlines would depend on the fonts that are installed
        image: bytes = self._drawing.get_imagedata("svg")
        image = re.sub(rb"-?\d+\.\d{4,}(e-\d+)?|-0\.0\b", lambda found: _rounded(found[0]), image)
        return _NOTICE + re.sub(rb"><(?!/|tspan)", b">\n<", image) + b"\n"


def _rounded(number: bytes) -> bytes:
    return b"%g" % (round(float(number), 3) + 0.0)  # the sum turns -0 into 0


def _corners(low: Point, high: Point) -> list[Point]:
    return [low, (high[0], low[1]), high, (low[0], high[1])]
