"""Every condition under which a read gives a fault, found in the source so that none is forgotten."""

import ast
import importlib
import inspect
import textwrap
from types import CodeType
from typing import NamedTuple

from dev.front_ends import FRONT_ENDS
from dev.paths import LIB

_NOT_IN_A_READ = ("sleep", "begin_stream", "end_stream")
# Code that drivers share, with a driver that uses it.
_SHARED = {"_max3185x": "max31855", "_ads": "ads1118"}


class Guard(NamedTuple):
    """A condition in `function`, or one side of its `or`. `number` counts those of that function."""

    driver: str
    function: object
    number: int
    text: str

    def __repr__(self):
        return f"{self.function.__module__[3:]}.{self.function.__name__}: {self.text}"

    def remove(self, monkeypatch):
        tree = _tree_of(self.function)
        tree = ast.fix_missing_locations(_MakeFalse(_conditions(tree)[self.number]).visit(tree))
        made = next(code for code in compile(tree, "<guard>", "exec").co_consts if isinstance(code, CodeType))
        monkeypatch.setattr(self.function, "__code__", made)


class _MakeFalse(ast.NodeTransformer):
    def __init__(self, condition):
        self._condition = condition

    def visit(self, node):
        return ast.Constant(False) if node is self._condition else self.generic_visit(node)


def _tree_of(function):
    return ast.parse(textwrap.dedent(inspect.getsource(function)))


def _gives_fault(statement):
    return not isinstance(statement, ast.If | ast.For) and "faults." in ast.unparse(statement)


def _conditions(tree):
    found = []
    for node in ast.walk(tree):
        if isinstance(node, ast.If) and any(map(_gives_fault, node.body)):
            is_or = isinstance(node.test, ast.BoolOp) and isinstance(node.test.op, ast.Or)
            found += node.test.values if is_or else [node.test]
    return found


def _functions_of(module):
    for member in vars(module).values():
        for function in vars(member).values() if inspect.isclass(member) else [member]:
            if inspect.isfunction(function) and function.__module__ == module.__name__:
                yield function


def _guards_of(name, driver):
    paths = sorted((LIB / "tc" / name).glob("*.py"))
    modules = [f"tc.{name}", *(f"tc.{name}.{path.stem}" for path in paths if path.stem != "__init__")]
    return [
        Guard(driver, function, number, ast.unparse(condition))
        for module in map(importlib.import_module, modules)
        for function in _functions_of(module)
        if function.__name__ not in _NOT_IN_A_READ
        for number, condition in enumerate(_conditions(_tree_of(function)))
    ]


_DRIVERS = {name: name for name in sorted({front.module for front in FRONT_ENDS})}
GUARDS = [guard for name, driver in (_DRIVERS | _SHARED).items() for guard in _guards_of(name, driver)]
