"""tctool identify: the types that some wire colours can mean."""

import argparse
import textwrap

from tctool import _tolerances
from tctool._cli._console import columns
from tctool._errors import InputError

_SYNONYMS = {"gray": "grey", "violet": "purple"}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("colours", metavar="COLOUR", nargs="+", help="of one wire or both, in any order")
    parser.add_argument("--jacket", metavar="COLOUR", help="of the outer sheath")
    parser.epilog = """examples:
  tctool identify yellow red
  tctool identify white black --jacket black"""


def _usual(colour: str) -> str:
    return _SYNONYMS.get(colour.lower(), colour.lower())


def _fits(code: _tolerances.Colours, wires: list[str], jacket: str | None) -> bool:
    pair = [_usual(code.positive), _usual(code.negative)]
    jackets = [_usual(colour) for colour in (code.jacket, code.safe_jacket) if colour]
    wires_fit = wires[0] in pair if len(wires) == 1 else sorted(wires) == sorted(pair)
    return wires_fit and (jacket is None or code.jacket is None or _usual(jacket) in jackets)


def run(args: argparse.Namespace) -> None:
    """Print every standard code that fits."""
    wires = [
        _usual(word) for text in args.colours for word in text.replace("/", " ").replace(",", " ").split()
    ]
    if len(wires) not in (1, 2):
        raise InputError("give the colours of one or two wires; that of the sheath goes after --jacket")
    codes = _tolerances.colours()
    known = {_usual(colour) for code in codes for colour in (code.positive, code.negative)}
    for colour in [*wires, *filter(None, [args.jacket])]:
        if _usual(colour) not in known:
            raise InputError(f"no ASTM, IEC or DIN code uses {colour!r}; they use {', '.join(sorted(known))}")
    found = [code for code in codes if _fits(code, wires, args.jacket)]
    rows = [(code.type, code.positive, code.negative, code.jacket_text, code.use) for code in found]
    if not rows:
        jacket = f" in a {args.jacket} jacket" if args.jacket else ""
        raise InputError(
            f"no ASTM, IEC or DIN code has {' with '.join(wires)}{jacket}; it may be another national code"
        )
    print(*columns([("Type", "Positive", "Negative", "Jacket", "Code"), *sorted(rows)], "<<<<<"), sep="\n")
    notes = [code.note for code in found if code.note]
    if {_usual(code.positive) for code in found} & {_usual(code.negative) for code in found}:
        notes.insert(0, "These codes disagree on the polarity.")
    notes.append(
        "Only ASTM, IEC and DIN 43710 are covered. Other codes give the same colours other meanings."
    )
    print("", *(textwrap.fill(note, 100) for note in notes), sep="\n")
