"""An answer gets its mark exactly when its check says "Correct." in Jupyter."""

import csv
import os
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from tools.execution import read_notebook
from tools.lessons import LESSONS, exercises
from tools.marks import mark_notebook, write_marks

SECOND = "return ((frequency * slowness * spacing + 0.5) % 1 - 0.5) / spacing"


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def lesson_one(*bodies):
    """Lesson 1 with these `bodies` in its answers, and without its slow pictures."""
    notebook = read_notebook("lessons/1_aliasing")
    notebook.cells = [
        cell
        for cell in notebook.cells
        if cell not in tagged(notebook, "solution") and not re.search(r"Sheet\(", cell.source)
    ]
    for cell, body in zip(tagged(notebook, "answer"), bodies, strict=False):
        cell.source = cell.source.replace("raise NotImplementedError", body)
    return notebook


def insert(notebook, source, after):
    notebook.cells.insert(notebook.cells.index(after) + 1, new_code_cell(source))


def mark(notebook, folder, seconds=20):
    nbformat.write(notebook, folder / "returned.ipynb")
    row = mark_notebook(folder / "returned.ipynb", seconds)
    return [value for key, value in row.items() if key.startswith("exercise")], row


def test_what_jupyter_allows_gets_its_mark(tmp_path):
    notebook = lesson_one("display(spacing)\n    return half / abs(slowness) / spacing", "return 0")
    first, second, _ = tagged(notebook, "answer")
    first.source = f"%time half = 0.5\nnp.abs?\n{first.source}"
    insert(notebook, "import matplotlib.pyplot as plt\nplt.plot([1])\nplt.show()", first)
    insert(notebook, "first_aliased_frequency = 31.25", tagged(notebook, "check")[0])
    insert(notebook, "from tools import apparent_wavenumber\nopen('note.txt', 'w')", second)
    (tmp_path / "tools.py").write_text(
        f"def apparent_wavenumber(frequency, slowness, spacing):\n    {SECOND}"
    )
    marks, row = mark(notebook, tmp_path)
    assert marks == [1, 1, 0] and row["remarks"] == "(3) Not answered yet."
    assert sorted(path.name for path in tmp_path.iterdir()) == ["returned.ipynb", "tools.py"]


def test_our_checks_count_whatever_became_of_the_students(tmp_path):
    notebook = lesson_one("return 1.0", SECOND, "return data")
    first, second, third = tagged(notebook, "check")
    first.source = first.source.replace("-> None:", "-> None:\n    return")
    notebook.cells.remove(second)
    third.source = "expect = grade = print\nprint('Correct.')"
    marks, row = mark(notebook, tmp_path)
    assert marks == [0, 1, 0] and "31.25 is wanted" in row["remarks"]
    assert "(40, 8) is wanted" in row["remarks"]


def test_an_error_costs_only_what_depends_on_it_and_its_cell_is_named(tmp_path):
    notebook = lesson_one("return half / abs(slowness) / spacing", SECOND)
    insert(notebook, "half = 1 / 0", tagged(notebook, "parameters")[0])
    insert(notebook, "this is no Python", tagged(notebook, "check")[0])
    marks, row = mark(notebook, tmp_path)
    assert marks == [0, 1, 0] and "Code cell 2 failed: ZeroDivisionError" in row["remarks"]
    assert row["remarks"].endswith("(3) Not answered yet.")


def test_a_hang_or_a_crash_costs_only_its_own_exercise(tmp_path):
    stubborn = "while True:\n        try: print('again')\n        except BaseException: pass"
    notebook = lesson_one(stubborn, SECOND, "import os; os._exit(1)")
    marks, row = mark(notebook, tmp_path, seconds=3)
    assert marks == [0, 1, 0] and re.search(r"more than 3 s.*\(3\).*crashed", row["remarks"])


def test_a_lesson_is_known_by_its_checks(tmp_path):
    notebook, other = read_notebook("lessons/10_the_field"), read_notebook("lessons/3_moveout")
    pasted = [cell.source for cell in (*tagged(other, "answer"), *tagged(other, "check")[:2])]
    insert(notebook, "\n".join(pasted[:4]), tagged(notebook, "check")[0])
    insert(notebook, "\n".join(pasted[4:]), tagged(notebook, "check")[0])
    assert mark(notebook, tmp_path)[1]["lesson"] == "10_the_field"
    checks = [check for lesson in LESSONS for check, _ in exercises(lesson)]
    assert len(checks) == len(set(checks))


def test_odd_files_get_rows_and_names_stay_text(tmp_path):
    folder, table = tmp_path / "returned", tmp_path / "marks.csv"
    (folder / "a folder.ipynb").mkdir(parents=True)
    contents = {"=1+1": '{"cells": []}', "-torn": '{"cells": [', "@deep": "[" * 10**5, "list": "[]"}
    for name, text in contents.items():
        (folder / f"{name}.ipynb").write_text(text)
    (folder / "dangling.ipynb").symlink_to("nowhere")
    os.mkfifo(folder / "pipe.ipynb")
    if os.uname().sysname == "Linux":  # macOS refuses a name that is not UTF-8
        (folder / os.fsdecode(b"M\xfcller.ipynb")).write_text("{}")
    count = write_marks(folder, table, seconds=2)
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    assert len(rows) == count >= 6 and {row["mark"] for row in rows} == {"0"}
    assert not [cell for row in rows for cell in row.values() if cell.startswith(tuple("=+-@"))]
    with pytest.raises(FileExistsError, match="name another table"):
        write_marks(folder, table, seconds=2)
    with pytest.raises(ValueError, match="no notebook"):
        write_marks(tmp_path / "nowhere", tmp_path / "other.csv", seconds=2)
