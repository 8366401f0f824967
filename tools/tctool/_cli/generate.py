"""tctool generate: a board module from a user's own polynomials or table."""

import argparse
import keyword
import re
from pathlib import Path

from tctool._cli._console import printable, warn
from tctool._cli._output import atomic_text
from tctool._curves import definition
from tctool._errors import InputError
from tctool._generate import user_module
from tctool._load import types


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument(
        "definition",
        metavar="FILE",
        type=Path,
        help="a JSON definition, a CSV table of points, or a generated module to rebuild",
    )
    parser.add_argument(
        "-o", "--output", metavar="MODULE", type=Path, help="the file to write (default: FILE, ending in .py)"
    )
    parser.epilog = """A definition gives emf in µV as polynomials in °C, lowest power first:
  {"format": 1, "name": "mine", "segments": [{"t_min_c": 0, "t_max_c": 400, "c": [0, 40.1, 0.012]}]}

A table has columns such as "t (°C)" and "emf (mV)", and the curve passes through its points.

examples:
  tctool generate gost_l.json
  tctool generate din_l.csv
  tctool generate probe7.py"""


def _is_module(path: Path) -> bool:
    return path.suffix.lower() == ".py"


def _default_output(source: Path) -> Path:
    """Return an importable name beside `source`, unless a file that tctool did not write has it."""
    if _is_module(source):
        return source
    output = source.with_name(re.sub(r"\W", "_", source.stem) + ".py")
    if output.exists():
        try:
            definition.load(output)
        except InputError as error:
            raise InputError(f"{output} exists, and is not tctool's; name the output with -o") from error
    return output


def run(args: argparse.Namespace) -> None:
    """Write the module, and say what was proved."""
    source: Path = args.definition
    curve, columns = types.read(source)
    output: Path = args.output or _default_output(source)
    try:
        built = user_module(curve)
    except InputError as error:
        raise InputError(f"{source}: {error}") from error
    # A module may replace itself, since it carries its definition.
    with atomic_text(output, [] if _is_module(source) else [source]) as file:
        file.write(built.text)
    if columns:
        print(printable(f"Read {columns}; the cold junction is taken as 0 °C."))
    print(*built.report, sep="\n")
    for doubt in types.doubts(source, curve):
        warn(doubt)
    name = output.stem
    if _is_module(output) and name.isidentifier() and not keyword.iskeyword(name) and name != "tc":
        print(printable(f"Wrote {output}. Copy it to the board, and use: from {name} import TYPE"))
    else:
        print(printable(f"Wrote {output}."))
        warn("a board cannot import that name; rename it to something like my_type.py")
