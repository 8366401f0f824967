"""Real installs into new environments, from a copy of the checkout. They need the package index."""

import re
import shutil
import sys
import venv

import pytest
from boards import NEEDS, Desk
from installs import check_folder, output, refusal, run

import tc
from dev.paths import BOARDS, ROOT
from dev.rig import ONEWIRE_SOURCE

pytestmark = pytest.mark.slow
USER_CODE = """
import tc
from tc.max31856 import MAX31856

def read(sensor: MAX31856) -> float:
    return sensor.read().celsius + tc.K.celsius(3096.0, 25.0)

wrong: str = tc.K.millicelsius(3_096_000)
"""


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    for name in ("firmware", "tools"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for command in (("init",), ("add", "."), (*identity, "commit", "-m", "Copy")):
        output(run("git", *command, cwd=folder))
    return folder


def pip_install(requirement, folder):
    """Return the site-packages of a new environment that holds `requirement` alone."""
    venv.create(folder / "env", symlinks=True)
    pip = (sys.executable, "-m", "pip", "--python", folder / "env" / "bin" / "python")
    output(run(*pip, "install", "--no-compile", requirement, cwd=folder))
    (site_packages,) = folder.glob("env/lib/*/site-packages")
    return site_packages


def test_the_wheel_gives_a_typed_tc_with_no_dependency(repository, tmp_path):
    # This builds the wheel from the source archive, so it proves that too.
    output(run(sys.executable, "-m", "build", "--outdir", tmp_path, repository, cwd=tmp_path))
    name = f"micropython_thermocouple-{tc.__version__}"
    site_packages = pip_install(tmp_path / f"{name}-py3-none-any.whl", tmp_path)
    assert {path.name for path in site_packages.iterdir()} == {"tc", "tctool", f"{name}.dist-info"}
    assert "License-Expression: MIT" in (site_packages / f"{name}.dist-info" / "METADATA").read_text("utf-8")
    check_folder(site_packages, "cpython", "machine")

    (tmp_path / "user.py").write_text(USER_CODE)
    mypy = (sys.executable, "-m", "mypy", "--strict", "--python-executable", "env/bin/python")
    (error, _) = run(*mypy, "user.py", cwd=tmp_path).stdout.splitlines()
    assert error.startswith('user.py:8: error: Incompatible types in assignment (expression has type "int"')

    assert "[board]" in refusal(run("env/bin/tctool", "install", "auto", cwd=tmp_path))


@pytest.fixture(scope="module")
def with_tools(repository, tmp_path_factory):
    """A folder whose `env` has the wheel that pip builds from a git URL, with the extra."""
    folder = tmp_path_factory.mktemp("with_tools")
    url = f"git+file://localhost{repository}"  # an older pip refuses a URL without a host
    pip_install(f"micropython-thermocouple[tools] @ {url}", folder)
    return folder


def test_a_git_url_with_the_extra_gives_a_working_tctool(with_tools):
    (site_packages,) = with_tools.glob("env/lib/*/site-packages")
    check_folder(site_packages, "cpython", "machine")
    assert tc.__version__ in output(run("env/bin/tctool", "--version", cwd=with_tools))
    # NIST's table has 4.096 mV.
    assert output(run("env/bin/tctool", "convert", "K", "100C", cwd=with_tools)).startswith("4.096")
    import_all = (
        "import pkgutil, tctool\n"
        "for module in pkgutil.walk_packages(tctool.__path__, 'tctool.'): __import__(module.name)"
    )
    output(run("env/bin/python", "-c", import_all, cwd=with_tools))


@pytest.fixture(scope="module")
def with_board(repository, tmp_path_factory):
    """The same, with the light extra."""
    folder = tmp_path_factory.mktemp("with_board")
    pip_install(f"{repository}[board]", folder)
    return folder


@pytest.mark.parametrize("command", ["convert K 100C", "watch no-such-port --board pico --plot"])
def test_the_light_extra_has_no_numpy_and_a_command_that_needs_more_says_so(with_board, command):
    assert not list(with_board.glob("env/lib/*/site-packages/numpy"))
    assert "[tools]" in refusal(run("env/bin/tctool", *command.split(), cwd=with_board))


def on_port(pico, folder, command, options):
    with pico.serial_port() as port:
        return output(run("env/bin/tctool", command, port, "--board", "pico", *options.split(), cwd=folder))


def test_the_wheel_installs_a_program_that_reads_the_chip(with_board, new_pico):
    pico = new_pico(None)
    Desk(pico).wire("MAX31855", 300.0)
    on_port(pico, with_board, "install", "--chip MAX31855 --types none --drivers none")
    pico.reset()
    assert float(next(pico.lines("import main")).removesuffix(" C")) == pytest.approx(300, abs=0.3)


def test_the_wheel_carries_the_library_and_the_ready_programs(with_board, tmp_path):
    (tmp_path / "boot_out.txt").touch()
    output(run("env/bin/tctool", "install", tmp_path, "--board", "feather_rp2040", cwd=with_board))
    assert (tmp_path / "code.py").read_bytes() == (BOARDS / "feather_rp2040" / "code.py").read_bytes()
    check_folder(tmp_path / "lib", "cpython", "busio")


@pytest.mark.parametrize(
    ("names", "options"),
    [
        ("MAX31856 MAX31855 MAX6675 ADS1118 ADS1220", "--cs 10 --cs 11 --cs 12 --cs 13 --cs 14"),
        ("MCP9600 MCP9601 ADS1115 MCP342x", NEEDS["ADS1115"]),
        ("MAX31850", NEEDS["MAX31850"]),
        ("AD8495", NEEDS["AD8495"]),
    ],
    ids=["spi", "i2c", "onewire", "adc"],
)
def test_the_wheel_checks_and_watches_every_chip(with_board, new_pico, names, options):
    pico = new_pico(files={"lib/onewire.py": ONEWIRE_SOURCE})
    desk = Desk(pico)
    true_c = {name: 100.0 + 50 * index for index, name in enumerate(names.split())}
    for index, name in enumerate(true_c):
        desk.wire(name, true_c[name], cs=10 + index)
    report = on_port(pico, with_board, "check", f"--yes {options}")
    assert re.findall(r"^(?:Found|Taking it for) the (\w+)", report, re.MULTILINE) == names.split()
    row = on_port(pico, with_board, "watch", f"--yes --count 1 {options}")
    for shown in (re.findall(r"probe reads (\S+)", report), re.findall(r"(\S+) °C", row)):
        assert [*map(float, shown)] == pytest.approx([*true_c.values()], abs=0.4)
