"""Under nbval, check each notebook's figures too, and skip those that lack their field data."""

import os
import re
import shutil
from collections.abc import Generator
from functools import cache
from pathlib import Path

import nbformat
import pytest

from seisinterp.datasets import load_dataset
from seisinterp.datasets.downloads import registry
from tools import BUILD, FIGURES, NOTEBOOKS
from tools.references import check_notebook, load_records

# A data set's name in quotes, alone or at the start of a case's.
NAMES = [*(name for name, entry in registry().items() if entry.sha256), "viking_line"]
FIELD_DATA = re.compile(f'"({"|".join(NAMES)})["-]')


@cache
def prepare(path: Path) -> list[str]:
    """Point the kernel that is about to start at an empty folder; name the data that it lacks."""
    shutil.rmtree(figure_folder(path), ignore_errors=True)
    os.environ["SEISINTERP_FIGURES"] = str(figure_folder(path))
    cells = nbformat.read(path, as_version=4).cells
    names = FIELD_DATA.findall("".join(cell.source for cell in cells if cell.cell_type == "code"))
    return [name for name in sorted(set(names)) if load_dataset(name).simulated]


def notebook_name(path: Path) -> str:
    return path.relative_to(NOTEBOOKS).with_suffix("").as_posix()


def figure_folder(path: Path) -> Path:
    return BUILD / "nbval" / notebook_name(path)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    if missing := prepare(item.path):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"needs the field data {', '.join(missing)}; `make data` says where to put them")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, None, None]:
    yield
    if item is [other for other in item.session.items if other.path == item.path][-1]:
        built = load_records(figure_folder(item.path))
        check_notebook(notebook_name(item.path), built, load_records(FIGURES))
