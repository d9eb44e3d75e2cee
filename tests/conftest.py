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
    """`shared_file("formats/f3.sgy")` is a path below the parent of SEISINTERP_DATA."""
    folder = os.environ.get("SEISINTERP_DATA")

    def find(relative):
        if folder and (path := Path(folder).resolve().parent / relative).is_file():
            return path
        return absent(f"{relative} is not in the parent folder of SEISINTERP_DATA")

    return find
