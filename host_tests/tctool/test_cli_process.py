"""The dispatcher, and tctool as a process: pipes, signals, consoles and a missing extra."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import tc
from dev.paths import ROOT
from tctool._cli import COMMANDS


def start(*args, python=(), stdout=subprocess.PIPE, **env):
    path = os.pathsep.join(str(ROOT / folder) for folder in ("tools", "firmware/lib"))
    return subprocess.Popen(
        [sys.executable, *python, "-m", "tctool", *args],
        stdout=stdout,
        stderr=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": path, **env},
    )


def finish(process):
    out, err = process.communicate(timeout=120)
    return process.returncode, out, err.decode()


@pytest.mark.parametrize("command", COMMANDS)
def test_help(tctool, command):
    assert f"\n  {command} " in tctool("--help")
    assert f"\n  tctool {command}" in tctool(f"{command} --help").partition("usage:")[2]


def test_version(tctool):
    assert tctool("--version") == f"tctool {tc.__version__}\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "give a command"),
        ("tabel K", "'tabel'"),
        ("table K --cs", "--cs"),
        ("info 'a\nb.json'", "a\\nb.json"),
    ],
)
def test_bad_usage(tctool, line, words):
    assert words in tctool.refusal(line)


def test_without_the_extra():
    # -S hides every installed library.
    assert finish(start("--help", python=["-S"]))[0] == 0
    status, out, err = finish(start("convert", "K", "1mV", python=["-S"]))
    assert (status, out, err.count("\n")) == (1, b"", 1)
    assert 'pip install "micropython-thermocouple[tools]"' in err


@pytest.mark.parametrize(
    ("encoding", "expected"), [("ascii", "+/-2.2 C"), ("cp437", "±2.2 °C"), ("cp932", "(±60 uV)")]
)
def test_consoles_that_are_not_utf8(encoding, expected):
    status, out, err = finish(start("info", "K", PYTHONIOENCODING=encoding))
    assert (status, err) == (0, "")
    assert expected in out.decode(encoding)


@pytest.mark.parametrize("args", [("table", "K"), ("identify", "red")], ids=["long", "short"])
def test_a_closed_pipe(args):
    reader, writer = os.pipe()
    os.close(reader)
    process = start(*args, stdout=writer)
    os.close(writer)
    assert finish(process) == (141, None, "tctool: the output was closed before its end\n")


if sys.platform == "linux":

    def test_dev_stdout_adds_to_a_redirected_file(tmp_path):
        log = tmp_path / "log"
        log.write_text("earlier\n")
        with log.open("ab") as file:
            finish(
                start(
                    "table",
                    "K",
                    "--from",
                    "1372C",
                    "--csv",
                    "--decimals",
                    "0",
                    "-o",
                    "/dev/stdout",
                    stdout=file,
                )
            )
        assert log.read_text().split() == ["earlier", "t_c,emf_uv", "1372,54886"]

    def test_a_full_disk():
        with Path("/dev/full").open("wb") as full:
            assert finish(start("identify", "red", stdout=full)) == (
                1,
                None,
                "tctool: No space left on device\n",
            )


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption(number):
    # A test run in the background would pass on an ignored SIGINT.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = start("table", "K", "--step", "0.05", "--csv")  # more than a pipe holds
    signal.signal(signal.SIGINT, before)
    process.stdout.read(1)
    process.send_signal(number)
    status, _, err = finish(process)
    assert (status, err) == (130, "tctool: interrupted\n")
