"""Installs that are cut off, or short of room. releases.csv has each release's files and their sizes."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest
from fake_board import FakeBoard, PowerCut
from installs import AT_300_C, CONVERT

from dev import library, selection
from dev.paths import BOARDS, LIB, ROOT
from tctool._board.storage import Flash
from tctool._cli import dispatch

pytestmark = pytest.mark.slow

RELEASES = ("97dfb6f", "c15fb31")
LIST = "lib/tc/installed.json"
USERS = {
    "main.py": b"from tc.max31856 import MAX31856\n",
    "probe.cal": b"tc-calibration 1\n",
    "lib/tc/mine.py": b"# mine\n" * 100,
    "lib/tc/probes/__init__.py": b"# mine too\n",
    "lib/tc/_tables/probe7.py": b"# and this\n",
}
SMALL = "--types K --drivers max31856"
KILN = (BOARDS / "pico" / "kiln.py").read_bytes()


def release(name, suffix=".mpy"):
    """Files with the names and sizes of a release's."""
    with Path(__file__).with_name("releases.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["release"] == name]
    column = "armv6m_bytes" if suffix == ".mpy" else "source_bytes"
    return {f"lib/{row['module']}{suffix}": b"#" * int(row[column]) for row in rows}


def today(types=None, drivers=None, form="armv6m"):
    return {
        f"lib/{path}": data for path, data in library.build(form, selection.select(types, drivers)).items()
    }


def without_list(files):
    return {path: content for path, content in files.items() if path != LIST}


@pytest.fixture
def plug(monkeypatch):
    return lambda *args, **options: FakeBoard(*args, **options).plug_in(monkeypatch)


@pytest.fixture
def cut_off(capsys):
    """A function that installs until the power fails before some change, and returns what was printed."""

    def install(board, place, options):
        def cut(*_):
            if len(board.changes) == place:
                raise PowerCut

        board.before_change = cut
        assert dispatch(shlex.split(f"install PORT {options}")) == 1
        board.switch_on()
        out, err = capsys.readouterr()
        assert "unplugged or reset" in err
        return out

    return install


def places(changes):
    """Return ten places spread over a run, and those around each of its renames."""
    renames = [place for place, name in enumerate(changes) if name == "rename"]
    spread = range(0, len(changes), len(changes) // 10)
    return sorted({*spread, *renames, *(place + 1 for place in renames)} - {len(changes)})


@pytest.mark.parametrize("free_blocks", [150, 2], ids=["roomy", "nearly_full"])
@pytest.mark.parametrize("name", RELEASES)
def test_a_power_cut_never_leaves_a_mixture_and_a_second_run_finishes(
    plug, tctool, cut_off, name, free_blocks
):
    old, new = release(name), today("K", "max31856")
    board = plug(old | USERS)
    board.log_until(free_blocks)
    image, users = bytes(board.chip.buffer), USERS | {"log.csv": board.files()["log.csv"]}
    assert ("no room for the new library beside" in tctool(f"install PORT {SMALL}")) == (free_blocks == 2)
    stopped_count = 0
    for place in places(board.changes):
        board.switch_on(image)
        said = cut_off(board, place, SMALL)
        files = board.files()
        assert set(users.values()) <= set(files.values())
        live = {path: data for path, data in without_list(files).items() if path.startswith("lib/tc/")}
        assert {path: live[path] for path in live.keys() - users.keys()} in (old, new, {})
        if not live:
            stopped_count += 1
            assert free_blocks > 2 or "run the same command again" in said
        tctool(f"install PORT {SMALL}")
        assert without_list(board.files()) == new | users
        assert board.disk.listdir("lib") == ["tc"]
    assert free_blocks == 2 or stopped_count == 1  # between the two renames


@pytest.mark.parametrize(("platform", "options"), [("rp2", ""), ("esp32", ""), ("rp2", "--source")])
def test_an_install_that_only_just_fits_completes_even_if_cut_off(plug, tctool, cut_off, platform, options):
    def logger(free_blocks):
        board = plug(release("97dfb6f") | USERS, platform)
        board.log_until(free_blocks)
        return board

    full = logger(0)
    image = bytes(full.chip.buffer)
    sizes = re.search(r"needs (\d+) KB.* room for (\d+) KB", tctool.refusal(f"install PORT {options}"))
    assert full.chip.buffer == image
    board = logger((int(sizes[1]) - int(sizes[2])) // 4)
    cut_off(board, 400, options)
    tctool(f"install PORT {options}")
    form = "source" if options else {"rp2": "armv6m", "esp32": "xtensawin"}[platform]
    assert today(form=form).items() <= board.files().items()
    assert board.free_blocks <= 20  # so little that would fit is refused


def test_the_choice_that_is_offered_fits_and_suits_the_program(plug, tctool):
    def board_with(free_kb):
        board = plug({"main.py": b"import app", "lib/app.py": b"from tc import J, max6675"})
        board.log_until(free_kb // 4)
        return board

    board_with(0)
    needed_kb = int(re.search(r"needs (\d+) KB", tctool.refusal("install PORT"))[1])
    for drivers in ("", ' --drivers "max6675 check_wiring read_all"', " --drivers max6675"):
        board = board_with(needed_kb - 4)
        size_kb, offer = re.search(r"This fits, in (\d+) KB: (.*)", tctool.refusal("install PORT")).groups()
        assert offer == f"--types J{drivers}" and not board.changes
        tctool(f"install PORT {offer}")
        assert today("J", "max6675").items() <= board.files().items()
        needed_kb = int(size_kb)


def test_where_nothing_fits_it_says_how_much_to_remove(plug, tctool):
    board = plug()
    board.log_until(5)
    missing_kb = int(re.search(r"until you remove (\d+) KB", tctool.refusal("install PORT"))[1])
    board.disk.remove("log.csv")
    board.log_until(5 + missing_kb // 4)
    assert "--types K --drivers none" in tctool.refusal("install PORT")


def test_a_choice_of_parts_keeps_what_the_boards_own_program_imports(plug, tctool):
    board = plug(
        {
            "boot.py": b"import tc.filters, app\nUNIT = '\xb0C'\n",
            "app": b"",
            "main.py": b"import main\nfrom tc import T, max6675\n",
        }
    )
    tctool("install PORT --types none --drivers none")
    assert today("T", "filters max6675").items() <= board.files().items()


@pytest.mark.parametrize("has_hashlib", [True, False])
def test_only_what_has_changed_is_sent(plug, tctool, has_hashlib):
    board = plug()
    board.modules = board.modules if has_hashlib else {}
    tctool("install PORT --types K --drivers none")
    board.switch_on()
    assert "of which 0 had to be sent" in tctool("install PORT --types K --drivers none")
    assert not board.changes
    board.put({"lib/tc/_tables/k.mpy": bytes(len(today()["lib/tc/_tables/k.mpy"]))})
    report = tctool("install PORT --types 'K T' --drivers none")
    assert re.findall(r"^  (\S+)", report, re.MULTILINE) == ["lib/tc/_tables/k.mpy", "lib/tc/_tables/t.mpy"]
    assert without_list(board.files()) == today("K T", "none")


def test_a_program_is_whole_or_as_it_was(plug, tctool, cut_off):
    board = plug({"main.py": b"# mine\n"})
    options = "--board pico --program kiln --overwrite --types B --drivers none"
    tctool(f"install PORT {options}")
    board.switch_on()
    board.put({"main.py": b"# mine\n"})
    image = bytes(board.chip.buffer)
    tctool(f"install PORT {options}")
    for place in range(len(board.changes)):
        board.switch_on(image)
        cut_off(board, place, options)
        assert board.files()["main.py"] == b"# mine\n"
        tctool(f"install PORT {options}")
        assert board.files()["main.py"] == KILN and sorted(board.disk.listdir("/")) == ["lib", "main.py"]


@pytest.mark.parametrize(
    ("found", "left"), [(b"", KILN), (KILN[:1024], KILN), (KILN[:900], KILN[:900])], ids=len
)
def test_the_stump_that_an_earlier_release_left_is_not_taken_for_the_users_program(plug, tctool, found, left):
    board = plug({"main.py": found})
    tctool("install PORT --board pico --program kiln --types none --drivers none")
    assert board.files()["main.py"] == left


@pytest.fixture
def drive(tctool):
    """A function that puts files on a CIRCUITPY drive, installs, and returns the files then."""

    def install(files, run=tctool):
        for path, content in {"boot_out.txt": b"", **files}.items():
            Path(path).parent.mkdir(parents=True, exist_ok=True)
            Path(path).write_bytes(content)
        install.said = run("install . --types K --drivers none")
        return {path.as_posix(): path.read_bytes() for path in Path("lib").rglob("*") if path.is_file()}

    install.new = {f"lib/{path}" for path in library.without_native(selection.select("K", "none"))} | {LIST}
    return install


@pytest.mark.parametrize("suffix", [".py", ".mpy"])
@pytest.mark.parametrize("name", RELEASES)
def test_a_board_with_no_list_loses_the_old_release_and_nothing_else(drive, name, suffix):
    users = {path: content for path, content in USERS.items() if path.startswith("lib/")}
    names = "_notes.txt _x.py _x.mpy _wire.py _own/__init__.py _port/x.py max31856/_x.mpy mine.pyi"
    users |= {f"lib/tc/{name}": b"" for name in names.split()}
    litter = {"lib/tc/max31856/__pycache__/x.pyc": b"", "lib/tc/._faults.py": b""}
    litter |= {f"lib/{path.relative_to(LIB).as_posix()}": b"" for path in LIB.rglob("*.pyi")}
    assert drive(release(name, suffix) | users | litter).keys() == drive.new | users.keys()


def test_the_list_tells_the_librarys_files_from_the_users(drive):
    stored = (ROOT / "host_tests/data/formats/installed_1.json").read_bytes()
    old = {f"lib/tc/{path}": b"old" for path in json.loads(stored)["files"]}
    files = drive(old | {LIST: stored, "lib/tc/_mine.py": b""})
    assert files.keys() == drive.new | {"lib/tc/_mine.py"}
    assert {f"lib/tc/{path}" for path in json.loads(files[LIST])["files"]} == drive.new - {LIST}


@pytest.mark.parametrize("damaged", [b"", b'{"tc_installed": 1, "fi', b"[1]", b"\xff"])
def test_a_damaged_list_counts_as_none(drive, damaged):
    assert drive(release("97dfb6f", ".py") | {LIST: damaged}).keys() == drive.new


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({LIST: b'{"tc_installed": 2}'}, "upgrade tctool"),
        ({"lib/tc/mine.py": b"1", "lib/tc.old/mine.py": b"2"}, "keep one of them"),
        ({"lib/tc/_compat/notes.txt": b""}, "would hide a module"),
    ],
)
def test_what_could_be_lost_stops_the_install(drive, tctool, files, words):
    assert drive(files, tctool.refusal) == files
    assert words in drive.said


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (OSError(28), "flash is full"),
        (OSError(30, "EROFS"), "read-only"),
        (OSError(84), "damaged"),
        (OSError(5, "EIO"), "has failed"),
        (MemoryError(), "out of RAM"),
        (OSError(99), "the board says: OSError: 99"),
    ],
)
def test_an_error_of_the_board_is_worded_by_its_cause(plug, tctool, error, words):
    def fail(*_):
        raise error

    plug().before_change = fail
    assert words in tctool.refusal(f"install PORT {SMALL}")


def test_a_file_that_the_flash_spoils_does_not_go_live(plug, capsys, monkeypatch):
    old = release("97dfb6f")
    board, write = plug(old), Flash.write

    def spoil(flash, path, content):
        write(flash, path, content[::-1] if path.endswith("/k.mpy") else content)

    monkeypatch.setattr(Flash, "write", spoil)
    assert dispatch(f"install PORT {SMALL}".split()) == 1
    assert "k.mpy was spoilt" in capsys.readouterr().err
    assert old.items() <= board.files().items()


@pytest.mark.parametrize(("name", "log_kb"), [("97dfb6f", 0), ("c15fb31", 930)], ids=["roomy", "nearly_full"])
def test_an_upgrade_of_the_pico_is_cut_off_and_finished(new_pico, capsys, monkeypatch, name, log_kb):
    users = USERS | {"main.py": b"import time\nwhile True: time.sleep(1)\n"}
    pico = new_pico(None, release(name) | users | {"log.csv": bytes(log_kb * 1024)})
    options = ["--types", "K", "--drivers", "none"]
    write = Flash.write

    def press_ctrl_c(flash, path, content):
        if path.endswith("/k.mpy"):
            raise KeyboardInterrupt
        write(flash, path, content)

    with pico.serial_port() as port, monkeypatch.context() as patch:
        patch.setattr(Flash, "write", press_ctrl_c)
        assert dispatch(["install", port, *options]) == 130
    assert ("no room" in capsys.readouterr().out) == bool(log_kb)
    assert ("'tc'" in pico.run("import os; print(os.listdir('lib'))")) != bool(log_kb)
    with pico.serial_port() as port:
        assert dispatch(["install", port, *options]) == 0
    assert pico.run("import os; print(os.listdir('lib'))") == "['tc']\n"
    assert float(pico.run(CONVERT)) == AT_300_C
    for path, content in users.items():
        assert pico.run(f"print(open({path!r}).read(), end='')") == content.decode()
    assert int(pico.run("print(os.stat('log.csv')[6])")) == log_kb * 1024
