"""`make generate`: write the diagrams of docs/images, and the plot of a firing."""

import argparse

from dev.errors import run_command
from dev.pictures import FOLDER, drawn, firing


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    for name, svg in drawn().items():
        (FOLDER / name).write_bytes(svg)
    firing.draw(FOLDER / "firing.png")


if __name__ == "__main__":
    run_command(main)
