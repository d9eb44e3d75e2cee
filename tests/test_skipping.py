"""Tests whose files `make data` cannot fetch skip in CI, but only if their folder is missing."""

import os
import subprocess
import sys

import pytest

from tools import ROOT


@pytest.mark.parametrize(("has_folder", "outcome"), [(False, "skipped"), (True, "failed")])
def test_a_missing_folder_skips_and_an_incomplete_one_fails(tmp_path, has_folder, outcome):
    if has_folder:
        (tmp_path / "reference").mkdir()
    (tmp_path / "conftest.py").write_text((ROOT / "tests/conftest.py").read_text("utf-8"), "utf-8")
    (tmp_path / "test_it.py").write_text("def test_it(shared_file): shared_file('reference/a')")
    environment = os.environ | {"CI": "true", "SEISINTERP_DATA": str(tmp_path / "cache")}
    command = [sys.executable, "-m", "pytest", "-q"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert f"1 {outcome}" in done.stdout
