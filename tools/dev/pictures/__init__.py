"""The manual's diagrams, drawn with schemdraw."""

from dev.paths import ROOT
from dev.pictures import ideas, wiring

FOLDER = ROOT / "docs" / "images"


def drawn() -> dict[str, bytes]:
    """Return every diagram as SVG, by its file's name."""
    canvases = {f"wiring-{page}": wiring.draw(chip) for page, chip in wiring.CHIPS.items()}
    canvases |= {name: draw() for name, draw in ideas.PICTURES.items()}
    return {f"{name}.svg": canvas.svg() for name, canvas in canvases.items()}
