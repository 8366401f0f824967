"""Pin the public names and signatures, and hold the API reference to them."""

import argparse
import ast
import importlib
import inspect
import re
from pathlib import Path

import tc
from dev import library
from dev.paths import LIB, ROOT

PINNED = Path(__file__).with_name("public_api.txt")
SUBMODULES = sorted(path.stem for path in (LIB / "tc").glob("[!_]*.py"))
COMMANDS = ("convert", "table", "info", "identify", "plot", "generate", "calibrate", "log")


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare)) + (" async" if inspect.iscoroutinefunction(function) else "")


def describe(name, value):
    if inspect.isclass(value):
        made_by_users = inspect.isfunction(value.__init__) and value not in (tc.Thermocouple, tc.Reading)
        bases = [base.__name__ for base in value.__mro__[1:] if issubclass(base, Exception)][:1]
        yield " ".join([name + (signature(value.__init__) if made_by_users else ""), "class", *bases])
        for member in dir(value):
            if not hasattr(Exception, member) and (member[0] != "_" or member == "__call__"):
                yield from describe(f"{name}.{member}", getattr(value, member))
    elif inspect.isroutine(value):
        yield name + signature(value)
    else:
        yield f"{name} = {value}" if type(value) is int else name


def defined_names(module):
    """What a module defines, rather than imports."""
    for node in ast.parse(Path(module.__file__).read_bytes()).body:
        targets = re.findall(r"\w+", ast.unparse(node.targets[0])) if isinstance(node, ast.Assign) else []
        for name in (*targets, getattr(node, "name", "_")):
            if name[0] != "_" and name != "TYPE_CHECKING":
                yield name


def library_lines():
    for name in sorted({*library.front_names(), *tc.TYPES, *defined_names(tc)}):
        yield from describe(f"tc.{name}", getattr(tc, name))
    yield from (f"tc.Thermocouple.{name}" for name in vars(tc.K) if name[0] != "_")
    for submodule in SUBMODULES:
        module = importlib.import_module(f"tc.{submodule}")
        for name in defined_names(module):
            yield from describe(f"tc.{submodule}.{name}", getattr(module, name))


def command_lines():
    for command in COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(f"tctool._cli.{command}").configure(parser)
        for action in parser._actions:
            yield f"tctool {command} {' '.join(action.option_strings) or action.dest}"


def test_the_public_surface_is_the_pinned_one():
    """A line may be added to the pinned file. Changing or removing one breaks somebody's program."""
    assert [*library_lines(), *command_lines()] == PINNED.read_text(encoding="utf-8").splitlines()


def test_the_reference_names_all_of_it():
    pages = [*(ROOT / "docs" / "api").glob("*.md"), ROOT / "docs" / "faults.md"]
    words = set(re.findall(r"\w+", " ".join(page.read_text(encoding="utf-8") for page in pages)))
    used = {word for line in library_lines() for word in re.findall(r"(?<![\w=])[A-Za-z]\w*", line)}
    assert used - words - {"async", "class"} == set()


def test_no_attribute_is_named_like_a_submodule():
    """FAT, as on a CIRCUITPY drive, ignores letter case."""
    attributes = {name.lower() for name in (*library.front_names(), *tc.TYPES, *defined_names(tc))}
    assert not attributes & {path.stem.lower() for path in (LIB / "tc").iterdir()}
