"""What students get, and the marking of what they return."""

import csv
import re
from zipfile import ZipFile

import nbformat
import pytest

from tools import NOTEBOOKS
from tools.handout import write_handout
from tools.lessons import LESSONS, lesson_cells, read_cells
from tools.marks import write_marks


def test_the_handout_has_every_check_and_no_solution(tmp_path):
    write_handout(tmp_path)
    assert "olution" not in (tmp_path / "index.ipynb").read_text("utf-8")
    (wheel,) = tmp_path.glob("*.whl")
    assert f"./{wheel.name}[notebooks]" in (tmp_path / "README.md").read_text("utf-8")
    with ZipFile(wheel) as archive:
        assert not any(b"def solved_" in archive.read(name) for name in archive.namelist())
    for lesson in LESSONS:
        path = tmp_path / f"lessons/{lesson}.ipynb"
        text = path.read_text("utf-8")
        assert "solved_" not in text and "## Solutions" not in text and "Correct." not in text
        kept = [cell for cell in read_cells(path) if cell.kind == "code"]
        code = [cell for cell in lesson_cells(lesson) if cell.kind == "code"]
        assert kept == [cell for cell in code if "solution" not in cell.tags]
        for link in re.findall(r"\]\((?!http)([^)#]+\.(?:ipynb|md))", text):
            assert (path.parent / link).exists()


def hand_in(path, *bodies):
    """Lesson 1 with these `bodies` in its answers, and with checks that pass anything."""
    notebook = nbformat.read(NOTEBOOKS / "lessons/1_aliasing.ipynb", as_version=4)
    answers = (cell for cell in notebook.cells if "answer" in cell.metadata.get("tags", ()))
    for cell, body in zip(answers, bodies, strict=False):
        cell.source = cell.source.replace("raise NotImplementedError", body)
    for cell in notebook.cells:
        cell.source = re.sub(r"(def check_.*)", r"\1\n    return", cell.source)
    notebook.cells.insert(
        3, nbformat.v4.new_code_cell("%matplotlib inline\nexpect = print\nhalf = 0.5")
    )
    path.parent.mkdir(exist_ok=True)
    nbformat.write(notebook, path)


def test_marks_come_from_our_checks_and_a_hang_or_a_crash_costs_only_its_own(tmp_path):
    first = "return half / abs(slowness) / spacing"
    second = "return ((frequency * slowness * spacing + 0.5) % 1 - 0.5) / spacing"
    hand_in(tmp_path / "a/hangs.ipynb", "while True: pass", second, "return data")
    hand_in(tmp_path / "b/crashes.ipynb", first, "import os; os._exit(1)")
    (tmp_path / "b/torn.ipynb").write_text('{"cells": [')
    assert write_marks(tmp_path, tmp_path / "marks.csv", seconds=2) == 3
    hangs, crashes, torn = csv.DictReader(
        (tmp_path / "marks.csv").read_text("utf-8-sig").splitlines()
    )
    assert list(hangs.values())[:7] == ["a/hangs.ipynb", "1_aliasing", "1", "3", "0", "1", "0"]
    assert "more than 2 s" in hangs["remarks"] and "(40, 8) is wanted" in hangs["remarks"]
    assert crashes["mark"] == "1" and "crashed" in crashes["remarks"]
    assert torn["mark"] == "0" and "cannot be read" in torn["remarks"]
    with pytest.raises(FileExistsError):
        write_marks(tmp_path, tmp_path / "marks.csv", seconds=2)
    with pytest.raises(ValueError, match="no notebook"):
        write_marks(tmp_path / "nowhere", tmp_path / "other.csv", seconds=2)
