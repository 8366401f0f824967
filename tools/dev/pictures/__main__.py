"""`make generate`: write the diagrams of docs/images."""

import argparse

from dev.errors import run_command
from dev.pictures import FOLDER, drawn


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    for name, svg in drawn().items():
        (FOLDER / name).write_bytes(svg)


if __name__ == "__main__":
    run_command(main)
