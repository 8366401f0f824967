"""Pin the public names and signatures, and hold the API reference to them."""

import argparse
import ast
import importlib
import inspect
import re
from pathlib import Path

import pytest

import tc
import tctool
from dev import library
from dev.paths import LIB, ROOT
from tctool._cli import COMMANDS

MADE_BY_US = (tc.Thermocouple, tc.Reading, tctool.Thermocouple)
PINNED = Path(__file__).with_name("public_api.txt")
SUBMODULES = sorted(
    {file.split("/")[1].removesuffix(".py") for file in library.sources() if "/_" not in file[:4]}
)


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare)) + (" async" if inspect.iscoroutinefunction(function) else "")


def describe(name, value):
    if inspect.isclass(value):
        made_by_users = inspect.isfunction(value.__init__) and value not in MADE_BY_US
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
    """What a module defines, rather than imports, and what it lists or passes on with `import x as x`."""
    yield from vars(module).get("__all__", ())
    for node in ast.parse(Path(module.__file__).read_bytes()).body:
        if isinstance(node, ast.ImportFrom):
            yield from (alias.name for alias in node.names if alias.name == alias.asname)
        targets = re.findall(r"\w+", ast.unparse(node.targets[0])) if isinstance(node, ast.Assign) else []
        for name in (*targets, getattr(node, "name", "_")):
            if name[0] != "_" and name != "TYPE_CHECKING":
                yield name


def library_lines():
    for name in sorted({*library.front_names(), "TYPES", *tc.TYPES, *defined_names(tc)}):
        yield from describe(f"tc.{name}", getattr(tc, name))
    yield from (f"tc.Thermocouple.{name}" for name in vars(tc.K) if name[0] != "_")
    for submodule in SUBMODULES:
        module = importlib.import_module(f"tc.{submodule}")
        for name in defined_names(module):
            yield from describe(f"tc.{submodule}.{name}", getattr(module, name))


def command_lines():
    yield from describe("tctool.curve", tctool.curve)
    yield from describe("tctool.Thermocouple", tctool.Thermocouple)
    for command in COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(f"tctool._cli.{command}").configure(parser)
        for action in parser._actions:
            yield f"tctool {command} {' '.join(action.option_strings) or action.dest}"


def parameters(line):
    """Split a line into its positional parameters and what surrounds them, and its keyword-only ones."""
    start, _, rest = line.partition("(")
    inside, _, end = rest.rpartition(")")
    function = ast.parse(f"def f({inside}): pass").body[0].args
    keywords = {
        (name.arg, default and ast.unparse(default))
        for name, default in zip(function.kwonlyargs, function.kw_defaults, strict=True)
    }
    function.kwonlyargs = function.kw_defaults = []
    return (start, ast.unparse(function), end), keywords


def has_only_gained_options(old, new):
    (old_rest, old_keywords), (new_rest, new_keywords) = parameters(old), parameters(new)
    gained = new_keywords - old_keywords
    return old_rest == new_rest and old_keywords <= new_keywords and all(default for _, default in gained)


def test_the_public_surface_is_the_pinned_one():
    """Lines are only ever added to the pinned file. A call that gains an option gets a second line."""
    pinned, found = PINNED.read_text(encoding="utf-8").splitlines(), [*library_lines(), *command_lines()]
    assert [line for line in found if line not in pinned] == []
    gone = [line for line in pinned if line not in found]
    assert [old for old in gone if not any(has_only_gained_options(old, new) for new in found)] == []


@pytest.mark.parametrize(
    "new", ["f(a, *, b=1, c)", "f(a, *, b=2)", "f(a)", "f(z, *, b=1)", "f(a, *, b=1) async"]
)
def test_a_changed_call_would_be_noticed(new):
    assert has_only_gained_options("f(a, *, b=1)", "f(a, *, c=0, b=1)")
    assert not has_only_gained_options("f(a, *, b=1)", new)


def test_the_reference_gives_every_call_as_it_is():
    """Each name stands in code type, and each function or class once with all its parameters, in order."""
    pages = [*(ROOT / "docs" / "api").glob("*.md"), ROOT / "docs" / "faults.md"]
    text = " ".join(page.read_text(encoding="utf-8") for page in pages)
    code = " ".join(
        re.findall(r"```text.*?```|`[^`\n]+`", re.sub(r"```python.*?```", "", text, flags=re.S), re.S)
    )
    shown = {
        (name, *re.findall(r"(?:^|, *)\*?([a-z_]\w*)(?=[=,]|$)", " ".join(inside.split())))
        for name, inside in re.findall(r"(\w+)\(((?:[^()]|\([^()]*\))*)\)", code)
    }
    missing = []
    for line in library_lines():
        name = re.match(r"[\w.]+", line)[0].rpartition(".")[2]
        call = re.search(r"\((.*)\)", line)
        if name == "__call__":
            continue  # the class's own paragraph says what calling it gives
        wanted = call and (name, *re.findall(r"(?:^|, )\*?([a-z_]\w*)(?=[=,]|$)", call[1]))
        if not (wanted in shown if call else re.search(rf"\b{name}\b", code)):
            missing.append(line)
    assert missing == []


def test_no_attribute_is_named_like_a_submodule():
    """FAT, as on a CIRCUITPY drive, ignores letter case."""
    attributes = {name.lower() for name in (*library.front_names(), *tc.TYPES, *defined_names(tc))}
    assert not attributes & {path.stem.lower() for path in (LIB / "tc").iterdir()}
