"""The layout stays small enough to take in, and its imports run one way."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MOST_FILES = 14
# Each may import those after it. Modules at the top of the package come last of all.
HOST_LAYERS = "cli web views sim device fitting models weather curves tables".split()  # noqa: SIM905
# Words that only their author would understand, and the field's own to use in their place.
PRIVATE_WORDS = {
    "audit": "open-circuit check",
    "warmth": "temperature offset",
    "soaked": "filtered irradiance",
    "lever": "sensitivity",
    "kink": "second difference",
    "outshone": "stale",
    "wary": "near a limit",
    "caution": "gain reduction",
    "doubt": "process noise",
    "leg": "sweep segment",
    "stray": "outlier",
    "fact": "metadata",
}


def sources(top):
    """Return each module's dotted name and its file."""
    names = {}
    for path in (ROOT / top).rglob("*.py"):
        parts = path.relative_to(ROOT / top).with_suffix("").parts
        names[".".join(parts).removesuffix(".__init__")] = path
    return names


def imports(path, modules, statements=ast.walk):
    """Return which of these modules a file imports."""
    found = set()
    for node in statements(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            members = [f"{node.module}.{alias.name}" for alias in node.names]
            found |= {member if member in modules else node.module for member in members}
    return found & set(modules)


def layer(module):
    folder = f"{module}.".split(".")[1]
    return HOST_LAYERS.index(folder) if folder in HOST_LAYERS else len(HOST_LAYERS)


@pytest.mark.parametrize("top", ["host", "firmware"])
def test_no_folder_holds_more_than_about_a_dozen_files(top):
    counts = Counter(path.parent for path in sources(top).values())
    assert {folder: count for folder, count in counts.items() if count > MOST_FILES} == {}


def test_every_host_folder_has_its_layer():
    folders = {path.parent.name for path in ROOT.glob("host/pvpeak/*/__init__.py")}
    assert folders == set(HOST_LAYERS)


def test_host_imports_run_down_the_layers():
    modules = sources("host")
    entry_points = ("pvpeak", "pvpeak.__main__")
    upwards = [
        f"{name} imports {imported}"
        for name, path in modules.items()
        for imported in imports(path, modules)
        if layer(imported) < layer(name) and name not in entry_points
    ]
    assert upwards == []


@pytest.mark.parametrize("top", ["host", "firmware"])
def test_no_modules_import_each_other(top):
    modules = sources(top)
    graph = {
        name: imports(path, modules, lambda tree: tree.body) - {name}
        for name, path in modules.items()
    }
    assert len(list(TopologicalSorter(graph).static_order())) == len(modules)  # or CycleError


def test_the_drivers_know_nothing_of_what_uses_them():
    modules = sources("firmware")
    users = ("mppt.app", "mppt.controller", "mppt.guards", "mppt.trackers", "mppt.host")
    for name, path in modules.items():
        if name.startswith("mppt.drivers"):
            assert [used for used in imports(path, modules) if used.startswith(users)] == [], name


def test_the_source_and_the_docs_use_the_fields_own_words():
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("boards/*.md")]
    private = re.compile(rf"(?<![a-z])({'|'.join(PRIVATE_WORDS)})(?:s|ed|ing)?(?![a-z])")
    found = {
        f"{path.relative_to(ROOT)}: for {word}, say {PRIVATE_WORDS[word]}"
        for path in [*sources("host").values(), *sources("firmware").values(), *pages]
        for word in private.findall(path.read_text("utf-8").lower())
    }
    assert sorted(found) == []
