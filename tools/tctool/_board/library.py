"""The files of the board library, as source or compiled."""

import ast
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

import mpy_cross

import tc
from tctool._errors import InputError

LIB = Path(tc.__file__).resolve().parents[1]
ARCHITECTURES = ("portable", "armv6m", "armv7emsp", "xtensawin", "rv32imc")


def sources() -> dict[str, bytes]:
    """Return every module of `tc`, by its path under a board's lib folder."""
    return {path.relative_to(LIB).as_posix(): path.read_bytes() for path in sorted(LIB.glob("tc/**/*.py"))}


def _parse(file: str) -> ast.Module:
    """Read a module as text, which also shows what only a type checker sees."""
    return ast.parse((LIB / file).read_bytes())


def type_names() -> tuple[str, ...]:
    """Return `tc.TYPES`."""
    return tuple(tc.TYPES)


def front_names() -> dict[str, str]:
    """Return the module behind each name that `tc` loads on first use, as it declares them for mypy."""
    return {
        alias.name: node.module
        for node in ast.walk(_parse("tc/_names.pyi"))
        if isinstance(node, ast.ImportFrom) and node.module and node.module.startswith("tc.")
        for alias in node.names
        if alias.asname
    }


def version() -> str:
    """Return the project's version."""
    return tc.__version__


def _executed_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """Walk the tree like ast.walk, without the blocks that only a type checker reads."""
    yield node
    guarded = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    for child in node.orelse if isinstance(node, ast.If) and guarded else ast.iter_child_nodes(node):
        yield from _executed_nodes(child)


@cache
def imported_names(source: bytes) -> frozenset[str]:
    """Return the dotted names that a module may import.

    `from a import b` gives "a" and "a.b". `tc.b` gives "tc.b", since that loads on first use.
    """
    names: set[str] = set()
    for node in _executed_nodes(ast.parse(source)):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            names.update([node.module], (f"{node.module}.{alias.name}" for alias in node.names))
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) == "tc":
            names.add(f"tc.{node.attr}")
        elif isinstance(node, ast.Call) and ast.unparse(node.func) == "__import__":
            names.update(str(name.value) for name in node.args[:1] if isinstance(name, ast.Constant))
    return frozenset(names)


@cache
def is_native(source: bytes) -> bool:
    """Return whether a module holds machine code, which ties its .mpy to one architecture."""
    return any(
        ast.unparse(decorator) in ("micropython.viper", "micropython.native")
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef)
        for decorator in node.decorator_list
    )


def without_native(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the modules that every runtime can load. `tc` falls back on them."""
    return {name: source for name, source in files.items() if not is_native(source)}


@cache  # the search for a choice of parts that fits asks again
def _compiled(command: tuple[str, ...], name: str, source: bytes) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        module, output = Path(folder, "module.py"), Path(folder, "module.mpy")
        module.write_bytes(source)
        arguments = [*command, "-s", name, "-o", str(output), str(module)]
        result = subprocess.run(arguments, capture_output=True, text=True, timeout=60)
        if result.returncode or not output.exists():
            raise InputError(f"{command[0]} did not compile {name}: {result.stderr.strip()}")
        return output.read_bytes()


def compile_with(command: Sequence[str], files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Compile modules with the given mpy-cross command."""
    return {
        name.removesuffix(".py") + ".mpy": _compiled(tuple(command), name, source)
        for name, source in files.items()
    }


def build(form: str, files: Mapping[str, bytes] | None = None) -> dict[str, bytes]:
    """Return `files` (by default all of `tc`) as "source", or as .mpy for one of ARCHITECTURES."""
    files = sources() if files is None else files
    if form == "source":
        return dict(files)
    if form == "portable":
        return compile_with([mpy_cross.mpy_cross], without_native(files))
    return compile_with([mpy_cross.mpy_cross, f"-march={form}"], files)
