"""tctool log: add true temperatures to a log of voltages, or of what an instrument showed."""

import argparse
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from tctool._cli import _console, _output, _quantity, _ranges
from tctool._cli._channels import channel_names
from tctool._cli._sheet_options import add_options, for_each_channel, read_options
from tctool._cli._type_argument import (
    SHOWN_BY_HELP,
    TYPE_HELP,
    resolve_instrument,
    resolve_type,
    standard_types,
    type_files,
)
from tctool._curves.curve import Curve
from tctool._curves.instruments import ROOM_C, Instrument
from tctool._curves.thermocouple import Thermocouple
from tctool._curves.units import CELSIUS
from tctool._errors import InputError
from tctool._files.encoding import encoder
from tctool._log.channel import OK, OTHER_LABEL, Channel, Tally
from tctool._log.labels import usual_label
from tctool._log.reprocess import Reprocessor
from tctool._sheet.column import Column
from tctool._sheet.headings import COLD, EMF, SHOWN
from tctool._sheet.sheet import Sheet, open_sheet
from tctool._words import fold, name_lines, quoted

_SLIGHT_C = 0.005  # would be printed as 0.00


def configure(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add = parser.add_argument
    add("file", metavar="FILE", help="a table with a column such as 'emf (mV)', or - for standard input")
    add("--type", required=True, action="append", metavar="TYPE", help=f"of the probe: {TYPE_HELP}")
    add("--shown-by", action="append", metavar="INSTRUMENT", help=SHOWN_BY_HELP)
    add(
        "--cold",
        action="append",
        type=_quantity.parse_temperature,
        metavar="TEMP",
        help="the cold junction of every row, such as 25C, in place of a column",
    )
    add(
        "--unit",
        type=_quantity.parse_temperature_unit,
        default=CELSIUS,
        help="of the results: C (the default), F or K",
    )
    add("-o", "--output", type=Path, metavar="FILE", help="default: standard output")
    add_options(parser, (EMF, SHOWN, COLD))
    parser.epilog = """\
For several channels, give --all-channels, or repeat --emf-column or --shown-column. The other options
of a channel, such as --type, are then given once for all, or once for each.

examples:
  tctool log kiln.csv --type K -o kiln-celsius.csv
  tctool log kiln.csv --type probe7.py --cold 25C --unit F
  tctool log roast.csv --type K --shown-by MAX31855K
  tctool log rig.lvm --type T --cold 25C --emf-column TC1 --emf-column TC2
  tctool log logger.csv --type K --shown-by K --all-channels
  tctool log bare.csv --type K --emf-column 2 --emf-unit uV --cold-column 3 --cold-unit C"""


def run(args: argparse.Namespace) -> None:
    """Copy the log with its new columns, and say what became of the rows."""
    if args.shown_by and (args.emf_column or args.emf_unit):
        raise InputError("--shown-by reads temperatures, so use --shown-column and --shown-unit")
    if not args.shown_by and (args.shown_column or args.shown_unit):
        raise InputError("say what showed the temperatures with --shown-by, such as --shown-by K")
    if args.cold and any(fold(column) != "none" for column in args.cold_column or ()):
        raise InputError("give --cold or --cold-column, not both")
    roles = (SHOWN if args.shown_by else EMF, COLD)
    curves = {text: resolve_type(text) for text in dict.fromkeys(args.type)}
    instruments = {text: resolve_instrument(text) for text in dict.fromkeys(args.shown_by or ())}
    types = standard_types(*curves.values(), *instruments.values())
    choices = read_options(args, roles, len(args.emf_column or args.shown_column or [None]), types)
    if args.cold:
        for picks in choices.channels:
            picks.columns[COLD] = "none"

    with open_sheet(args.file, roles, choices) as sheet:
        channels = _channels(args, sheet, curves, instruments)
        names = channel_names([channel.measured.heading for channel in channels])
        job = Reprocessor(sheet, channels, names, args.unit)
        inputs = type_files(*args.type, *args.shown_by or ())
        is_ascii = True
        with _writer(sheet, args.output, inputs) as write, _progress(sheet, args.output) as bar:
            for text in job.batches():
                write(text)
                is_ascii &= text.isascii()
                if not bar.disable:
                    bar.update(sheet.file.tell() - bar.n if bar.total else len(text))
    cold = f"; cold junction {', '.join(map(str, args.cold))}" if args.cold else ""
    _console.tell(f"read {sheet.describe(sheet.used, unused=args.all_channels)}{cold}")
    if not (is_ascii or args.output or sheet.text.encoding.lower().startswith("utf")):
        _console.tell(f"took the text as {sheet.text.encoding}; if letters look wrong, -o keeps their bytes")
    if args.cold and not args.cold_column and (ignored := sheet.header.indexes_of(COLD)):
        _console.warn(
            f"{sheet.header.listed(ignored)} was ignored in favour of --cold; leave out --cold to use the "
            "file's cold junction, or confirm with --cold-column none"
        )
    if strays := sheet.stray_lines():
        _console.warn(
            f"there seem to be readings above the header, which were only copied: {name_lines(strays)}"
        )
    for name, channel in zip(names, channels, strict=True):
        _report(channel, f"{name}: " * (len(channels) > 1))


def _channels(
    args: argparse.Namespace, sheet: Sheet, curves: dict[str, Curve], instruments: dict[str, Instrument]
) -> list[Channel]:
    count = len(sheet.channels)
    channels = []
    for columns, curve, instrument, given in zip(
        sheet.channels,
        for_each_channel("--type", [curves[text] for text in args.type], count, args.all_channels),
        for_each_channel(
            "--shown-by",
            [instruments[text] for text in args.shown_by or ()] or [None],
            count,
            args.all_channels,
        ),
        for_each_channel("--cold", args.cold or [None], count, args.all_channels),
        strict=True,
    ):
        cold: Column | float | None = columns.get(COLD)
        if given:
            cold = float(_ranges.cold_junction_c(given, curve))
        elif cold is None and not (instrument and curve.cold_min_c <= ROOM_C <= curve.max_c):
            raise InputError(f"{sheet.header.missing(COLD)}, or give a constant such as --cold 25C")
        labels = {
            column.index: label
            for column in columns.values()
            if not sheet.layout.header_line and (label := usual_label(sheet.first_rows, column))
        }
        measured = columns[SHOWN if instrument else EMF]
        channels.append(Channel(Thermocouple(curve), measured, cold, instrument, labels))
    return channels


@contextmanager
def _writer(sheet: Sheet, output: Path | None, inputs: list[Path]) -> Iterator[Callable[[str], object]]:
    """A file gets the input's encoding, so that whatever opened the one opens the other."""
    source = os.fstat(sheet.file.fileno())
    try:
        target = output.stat() if output else os.fstat(sys.stdout.fileno())
    except OSError:  # it is not there yet, or is no file at all
        pass
    else:
        if stat.S_ISREG(target.st_mode) and os.path.samestat(target, source):
            raise InputError(f"{output or sheet.name} is also the input; give the output another name")
    if output:
        if sheet.text.is_workbook and output.suffix.lower().startswith(".xls"):
            raise InputError(f"the output is CSV, so name it {output.with_suffix('.csv')}")
        with _output.atomic_binary(output, inputs) as file:
            encode = encoder(sheet.text.encoding).encode
            yield lambda text: file.write(encode(text))
        return
    yield lambda text: sys.stdout.write(text.replace("\r\n", "\n").replace("\r", "\n"))


def _progress(sheet: Sheet, output: Path | None) -> tqdm:
    wanted = sys.stderr.isatty() and (output is not None or not sys.stdout.isatty())
    size = os.fstat(sheet.file.fileno()).st_size if sheet.file.seekable() else None
    return tqdm(total=size, unit="B", unit_scale=True, leave=False, disable=not wanted)


def _listed(tally: Tally, usual: str) -> str:
    return ", ".join(
        f"{tally.counts[fate]:,} {fate} (first at line {line})"
        for fate, line in tally.first_lines.items()
        if fate != usual
    )


def _report(channel: Channel, prefix: str) -> None:
    total, good = channel.statuses.counts.total(), channel.statuses.counts[OK]
    summary = f"{prefix}converted {good:,} of {total:,} row{'s' * (total != 1)}"
    if good < total:
        _console.warn(f"{summary}; marked {_listed(channel.statuses, OK)}")
    else:
        _console.tell(summary)
    if channel.statuses.counts[OTHER_LABEL]:
        _console.warn(
            f"{prefix}only the rows labelled {' and '.join(map(quoted, channel.labels.values()))} were read; "
            "if other rows hold the cold junction, give it with --cold, or log both on one line and give "
            "--cold-column"
        )
    if odd := _listed(channel.odd_junctions, ""):
        _console.warn(f"{prefix}rows converted with an unlikely cold junction: {odd}; check it and its unit")
    assumed = f"{prefix}the instrument's terminals are taken as {ROOM_C:g} °C"
    if channel.cold is None and channel.room_effect < _SLIGHT_C:
        _console.tell(f"{assumed}; a degree more or less moves no result by as much as {_SLIGHT_C} °C")
    elif channel.cold is None:
        _console.warn(
            f"{assumed}, and each degree that they "
            f"were off moves a result by up to {channel.room_effect:.2f} °C; see --cold and --cold-column"
        )
    if channel.probe.calibrated_c and (beyond := _listed(channel.uncalibrated, "")):
        span = "{:g} to {:g} °C".format(*channel.probe.calibrated_c)
        _console.warn(f"{prefix}rows beyond {channel.probe.name}'s calibrated range of {span}: {beyond}")
