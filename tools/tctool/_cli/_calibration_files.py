"""The files that tctool calibrate writes for a probe."""

import argparse
import keyword
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from tctool._calibration.certificate import Certificate
from tctool._calibration.fit import Fit
from tctool._cli import _console
from tctool._curves.curve import rounded
from tctool._errors import CurveError, InputError
from tctool._generate import Built, user_module

_SIGNATURE = "tctool calibrate"  # in a PNG's metadata, to tell our picture from a user's


@dataclass(frozen=True)
class Outputs:
    """Where one probe's results go."""

    module: Path | None
    certificates: list[Path]
    plot: Path | None  # if one is asked for by name

    def of_probe(self, name: str) -> "Outputs":
        """Return the same files with a probe's name added to theirs."""

        def named(path: Path) -> Path:
            return path.with_stem(f"{path.stem}_{name}")

        return Outputs(
            self.module and named(self.module),
            [*map(named, self.certificates)],
            self.plot and named(self.plot),
        )


def read_outputs(args: argparse.Namespace) -> Outputs:
    """Return the files that the options name."""
    if args.output and args.output.suffix != ".py":
        raise InputError(f"-o names the board's module, so {args.output} must end in .py")
    if args.plot and args.plot.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"--plot takes a .png or .svg file, not {args.plot}")
    for path in args.certificate:
        if path.suffix.lower() not in (".csv", ".html"):
            raise InputError(
                f"--certificate takes a .html or .csv file, not {path}; a browser prints the former as PDF"
            )
    return Outputs(args.output, args.certificate, args.plot)


def make_files(
    args: argparse.Namespace, outputs: Outputs, certificate: Certificate, warnings: Sequence[str]
) -> tuple[dict[Path, bytes], list[str]]:
    """Return what each file is to hold, and what was proved of the module."""
    files, proved = {}, list[str]()
    plot_path = outputs.plot or (None if args.no_plot else _plot_beside(outputs.module))
    if outputs.module:
        built = _module(certificate.fit, outputs.module)
        files[outputs.module], proved = built.text.encode(), list(built.report)
    for path in outputs.certificates:
        if not certificate.budget(certificate.fit.points.t_c):
            raise InputError(
                f"{path} was not written, because nothing shows how good the points are; "
                "add a point, a column of uncertainties, or a budget with --shared"
            )
        if path.suffix.lower() == ".csv":
            files[path] = certificate.as_csv().encode()
        else:
            from tctool._calibration.document import Particulars, page  # matplotlib is slow to import

            files[path] = page(
                certificate, Particulars(date.today(), args.date, args.detail, warnings)
            ).encode()
    if plot_path:
        from tctool._calibration.plot import picture

        files[plot_path] = picture(certificate, plot_path.suffix[1:].lower(), _SIGNATURE)
    return files, proved


def _plot_beside(module: Path | None) -> Path | None:
    path = module and module.with_suffix(".png")
    if path and path.is_file():
        with path.open("rb") as file:
            if _SIGNATURE.encode() not in file.read(512):
                raise InputError(f"{path} exists and is not our plot; give --plot another name, or --no-plot")
    return path


def _module(fit: Fit, path: Path) -> Built:
    method = f"type {fit.reference.name} + {fit.formula}" if fit.reference else f"order {fit.order}"
    source = f"tctool calibrate {Path(fit.points.file).name}: {len(fit.points.rows)} points, {method}"
    low_c, high_c = (rounded(t_c, 12) for t_c in fit.points.range_c)
    try:
        built = user_module(replace(fit.curve, source=source, calibrated_c=(low_c, high_c)))
    except InputError as error:
        problem = error.problem if isinstance(error, CurveError) else error
        raise InputError(f"{path} was not written, because {problem}") from error
    stem = path.stem
    if not stem.isidentifier() or keyword.iskeyword(stem) or stem in ("tc", "main", "code", "boot"):
        _console.warn(f"a program cannot import {path.name}; give it a name like probe7.py")
    return built
