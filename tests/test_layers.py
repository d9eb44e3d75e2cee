"""Imports point one way, and numerical code stays clear of plotting and file formats."""

import ast
from pathlib import Path

import pytest

import seisinterp

PACKAGE = Path(seisinterp.__file__).parent
ABOVE = ["matplotlib", "segyio", "seisinterp.io", "seisinterp.plot", "seisinterp.survey"]
FORBIDDEN = {
    "methods": ABOVE,
    "synthetic": [*ABOVE, "seisinterp.methods"],
    "solvers": [*ABOVE, "seisinterp.methods"],
    "transforms": [*ABOVE, "seisinterp.methods", "seisinterp.solvers"],
    "moveout": [*ABOVE, "seisinterp.methods", "seisinterp.solvers", "seisinterp.transforms"],
}


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports_point_one_way(folder):
    imported = set()
    for path in (PACKAGE / folder).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    assert "numpy" in imported
    assert not [name for name in imported if name.startswith(tuple(FORBIDDEN[folder]))]
