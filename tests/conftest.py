"""Fixtures for data that are not in the repository."""

import os
from functools import cache
from pathlib import Path

import pytest

from seisinterp.datasets import downloads, load_dataset


def absent(reason):
    """Skip, except in CI, where a test that does not run is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def field_file():
    """`field_file("cmp.HH")` is the path of a file of the registry. Tests never download."""
    entries = {entry.file: entry for entry in downloads.registry().values()}

    def find(filename):
        return downloads.find(entries[filename]) or absent(
            f"{filename} is missing: run `python -m seisinterp.datasets`"
        )

    return find


@pytest.fixture(scope="session")
def field_dataset(field_file):
    """`field_dataset("gulf_cmp")` is the real data set, never its stand-in."""

    @cache
    def load(name):
        source = name.replace("viking_line", "viking_shot")
        for key, entry in downloads.registry().items():
            if key.split("/")[0] == source:
                field_file(entry.file)
        return load_dataset(name)

    return load


@pytest.fixture(scope="session")
def shared_file():
    """`shared_file("formats/f3.sgy")` is a path below the parent of SEISINTERP_DATA.

    `make data` cannot fetch these files, so their tests skip where the whole folder is missing,
    even in CI. A folder that is there must be complete.
    """
    data = os.environ.get("SEISINTERP_DATA")

    def find(relative):
        folder = Path(relative).parts[0]
        if not data or not (Path(data).resolve().parent / folder).is_dir():
            pytest.skip(f"needs {folder}/ beside SEISINTERP_DATA, which `make data` cannot fetch")
        path = Path(data).resolve().parent / relative
        return path if path.is_file() else absent(f"{path} is missing")

    return find
