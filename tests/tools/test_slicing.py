import nbformat
import pytest

from tools import FIGURES
from tools.execution import read_notebook
from tools.papers import is_the_papers
from tools.references import load_records
from tools.slicing import Dependencies


@pytest.mark.parametrize(
    ("cells", "needed"),
    [
        (["a = 1", "b = 2", "a"], [0]),
        (["a = 1", "a = 2", "a"], [1]),
        (["a = 1", "a = a + 1", "a"], [0, 1]),
        (["a = 1", "a += 1", "a"], [0, 1]),
        (["a = [0]", "a[0] = 1", "a"], [0, 1]),
        (["a = [0]", "b, a[0] = 1, 2", "a"], [0, 1]),
        (["a = []", "for n in 1, 2:\n    a.append(n)", "a"], [0, 1]),
        (["a = 1", "print(a)", "a"], [0]),
        (["a = 1", "if print():\n    a = 2", "a"], [0, 1]),
        (["a = 1", "if print():\n    a = 2\nelse:\n    a = 3", "a"], [1]),
        (["a = 1", "b = [a for a in (2, 3)]", "a"], [0]),
        (["a = 1", "[a for a in (2, 3)]"], []),
        (["a = 1", "for a in 2, 3:\n    print(a)"], []),
        (["a = 1", "(lambda b: a + b)(2)"], [0]),
        (["a = 1", "def f(a):\n    return a", "f(2)"], [1]),
        (["a = 1", "def f(b=a):\n    return b", "a = 2", "f()"], [0, 1]),
        (["def f():\n    return a", "a = 1", "a = 2", "f()"], [0, 2]),
        (["def g():\n    return a", "def f():\n    return g()", "a = 1", "f()"], [0, 1, 2]),
        (["a = 1", "def f():\n    def g():\n        return a\n    return g()\nf()"], [0]),
        (["import os.path", "from os import sep as s", "%time 1\nos, s"], [0, 1]),
    ],
)
def test_the_last_cell_needs_just_these(cells, needed):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    part = Dependencies(notebook).slice([notebook.cells[-1].id])
    assert [cell.source for cell in part.cells[:-1]] == [cells[place] for place in needed]


def test_a_papers_figure_needs_no_verdict_and_no_other_figure():
    records = load_records(FIGURES)
    notebooks = {record["notebook"] for record in records.values()}
    dependencies = {name: Dependencies(read_notebook(name)) for name in notebooks}
    for figure in filter(is_the_papers, records):
        record = records[figure]
        needed = dependencies[record["notebook"]].needed([record["cell"]]) - {record["cell"]}
        same = [each for each in records.values() if each["notebook"] == record["notebook"]]
        others = {part["cell"] for each in same for part in (each, *each["claims"])}
        assert not needed & others, figure
