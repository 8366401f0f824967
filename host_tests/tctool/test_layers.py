"""tctool's layers, read from its source."""

import ast
import graphlib
from pathlib import Path

import tctool

ROOT = Path(tctool.__file__).parent
TREES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_bytes()
    )
    for path in ROOT.rglob("*.py")
}
# A part of tctool may import those in the lines above its own.
LAYERS = [
    {"_errors", "_words"},
    {"_files"},
    {"_curves"},
    {"_sheet", "_generate", "_tolerances"},
    {"_calibration", "_log", "_board"},
    {"_load"},
    {"_cli", "_public"},
    {"__main__"},
]
HEIGHTS = {part: height for height, parts in enumerate(LAYERS) for part in parts}


def imports(tree):
    """The modules of tctool that this imports, at once or inside a function."""
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would escape this test"
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    if names & {f"tctool.{name}" for name in tctool.__all__}:
        names.add("tctool._public")
    return names & TREES.keys() - {"tctool"}


def part(module):
    return module.split(".")[1]


def test_imports_run_one_way():
    upward = [
        f"{module} imports {imported}"
        for module, tree in TREES.items()
        for imported in imports(tree)
        if module != "tctool" and part(imported) != part(module)
        if HEIGHTS[part(imported)] >= HEIGHTS[part(module)]
    ]
    assert upward == []


def test_there_is_no_cycle():
    # A module's own package is loaded before it, whatever it says.
    graph = {
        module: {name for name in imports(tree) if not module.startswith(name + ".")} - {module}
        for module, tree in TREES.items()
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(TREES)


def test_at_most_four_private_modules_are_outside_the_folders():
    assert len(list(ROOT.glob("_[!_]*.py"))) <= 4
