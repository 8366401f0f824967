"""Build every runtime that this machine can, and name those that it cannot."""

from dev.errors import Unavailable, run_command
from dev.runtimes._build import RECIPES, ensure


def main() -> None:
    for recipe in RECIPES:
        try:
            ensure(recipe)
        except Unavailable as error:
            print(f"skipped: {error}")


run_command(main)
