"""The file of `tctool check --record`. docs/formats.md describes it."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from tctool._board.remote import Frame, Outcome
from tctool._errors import InputError

_VERSION = 1


class Finding(NamedTuple):
    """Whether something holds of the chip. None is for what could not be tried."""

    claim: str
    holds: bool | None
    seen: str = ""


class Take(NamedTuple):
    """One reading, and the frames that it came from."""

    outcome: Outcome
    frames: list[Frame]


class Run(NamedTuple):
    """The first readings of a new sensor, made with these keyword arguments."""

    name: str
    options: dict[str, object]
    takes: list[Take]


class Recording(NamedTuple):
    """All that one chip said. `other_frames` are those of the search and of the findings."""

    chip: str
    probe: str
    firmware: str
    tc_version: str
    findings: list[Finding]
    runs: list[Run]
    other_frames: list[Frame]


def _frame_texts(frames: list[Frame]) -> list[str]:
    return [
        f"{ms} {sent.hex()}>{'refused' if answer is None else answer.hex()}" for ms, sent, answer in frames
    ]


def _frames(texts: list[str]) -> list[Frame]:
    return [
        Frame(int(ms), bytes.fromhex(sent), None if answer == "refused" else bytes.fromhex(answer))
        for ms, sent, answer in (re.split("[ >]", text) for text in texts)
    ]


def to_text(recording: Recording) -> str:
    """Return the file's content."""
    runs = [
        {
            "name": run.name,
            "options": run.options,
            "readings": [
                take.outcome._asdict() | {"frames": _frame_texts(take.frames)} for take in run.takes
            ],
        }
        for run in recording.runs
    ]
    content = {"tc_recording": _VERSION, **recording._asdict(), "runs": runs}
    content["findings"] = [finding._asdict() for finding in recording.findings]
    content["other_frames"] = _frame_texts(recording.other_frames)
    return json.dumps(content, indent=1) + "\n"


def _run(stored: dict[str, Any]) -> Run:
    takes = [
        Take(Outcome(*(reading[name] for name in Outcome._fields)), _frames(reading["frames"]))
        for reading in stored["readings"]
    ]
    return Run(stored["name"], stored["options"], takes)


def load(path: Path) -> Recording:
    """Return the recording in a file."""
    try:
        stored = json.loads(path.read_bytes())
        if (version := stored.pop("tc_recording")) == _VERSION:
            stored["findings"] = [Finding(**finding) for finding in stored["findings"]]
            stored["runs"] = [_run(run) for run in stored["runs"]]
            stored["other_frames"] = _frames(stored["other_frames"])
            return Recording(**stored)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"{path} is not a whole recording of tctool check") from None
    raise InputError(f"{path} is a recording of version {version}; upgrade tctool to read it")
