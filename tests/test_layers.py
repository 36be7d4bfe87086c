"""Imports flow one way, and the heavy ones wait until they are needed."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "fielddata"
LAYERS = (
    *("_version", "arrays", "cores", "messages", "notices", "questions", "quantities", "names", "numerics", "laws"),
    *("languages", "tables", "reading"),
    *("timeline", "life", "fleet", "planning", "systems", "analysis", "report", "api", "app", "cli"),
    *("__init__", "__main__"),
)
HEAVY = {"scipy.stats", "scipy.optimize", "lifelines", "statsmodels", "matplotlib"}


def imported_names(path):
    """Also those imported late, or for type checking only."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = (tuple((prefix + alias.name).split(".")) for alias in node.names)
            yield from (name[1:] for name in names if name[0] == "fielddata" and len(name) > 1)


def test_no_layer_imports_from_a_later_one():
    backwards = [
        (path.relative_to(PACKAGE).as_posix(), layer)
        for path in PACKAGE.rglob("*.py")
        for layer, *_ in imported_names(path)
        if LAYERS.index(layer) > LAYERS.index(path.relative_to(PACKAGE).with_suffix("").parts[0])
    ]
    assert backwards == []


def test_no_modules_import_each_other_in_a_circle():
    paths = {path.relative_to(PACKAGE).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")}
    modules = {name[:-1] if name[-1] == "__init__" else name: path for name, path in paths.items()}
    needs = {
        module: {name if name in modules else name[:-1] for name in imported_names(path)}
        for module, path in modules.items()
    }
    assert set(TopologicalSorter(needs).static_order()) == set(modules)


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [(["--help"], {"numpy", "pandas"}), (["report", "PLANT", "-o", "a.xlsx", "-o", "a.html"], HEAVY)],
)
def test_heavy_packages_are_not_loaded_without_need(tmp_path, sample_data, arguments, unwanted):
    arguments = [str(sample_data / "plant.xlsx") if word == "PLANT" else word for word in arguments]
    command = [sys.executable, "-X", "importtime", "-m", "fielddata", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.decode(errors="replace").splitlines()}
    assert "click" in loaded
    assert loaded & unwanted == set()
