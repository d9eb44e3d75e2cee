"""A lesson as students get it: with no solution, and with nothing that a lecturer has typed in."""

import ast
import re

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

ACCEPTED_CELLS = "accepted_cells"  # in a lesson's metadata: the ids that `make accept` last saw


def blank_lesson(notebook: NotebookNode, name: str) -> None:
    """Empty the answers of the `notebook`, and take out its solutions and any added cells."""
    accepted = notebook.metadata.get(ACCEPTED_CELLS, "").split()
    solutions = [cell.source for cell in notebook.cells if _is(cell, "solution")]
    headings = [
        n for n, cell in enumerate(notebook.cells) if cell.source.startswith("## Solutions")
    ]
    solved = [n for n, cell in enumerate(notebook.cells) if _is(cell, "solution")]
    if not accepted or len(headings) != 1 or not solved or headings[0] > solved[0]:
        raise ValueError(
            f'lesson {name} needs its solutions under one cell that begins "## Solutions", and '
            f"then `make accept ONLY=lessons/{name}`"
        )
    cells, is_exercise = [], False
    for cell in notebook.cells[: headings[0]] + notebook.cells[solved[-1] + 1 :]:
        if _is(cell, "answer"):
            continue
        if cell.id not in accepted:
            print(f"lesson {name}: left out the added cell that begins {cell.source[:40]!r}")
            continue
        if _is(cell, "check"):
            is_exercise = True
            cells.append(_empty_answer(cell, solutions, name))
        if cell.cell_type == "code" and (is_exercise or not _shows_only_results(cell)):
            cell.outputs, cell.execution_count = [], None
        cells.append(cell)
    for answer in [cell for cell in cells if _is(cell, "answer")]:
        _refuse_typed_answer(answer, cells, name)
    notebook.cells = cells


def _is(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def _shows_only_results(cell: NotebookNode) -> bool:
    """A traceback quotes code, and sliders that were saved without their kernel show an error."""
    kinds = [
        key for output in cell.outputs for key in (output.output_type, *output.get("data", ()))
    ]
    return not any(kind == "error" or "widget" in kind for kind in kinds)


def _empty_answer(check: NotebookNode, solutions: list[str], lesson: str) -> NotebookNode:
    """The cell for the answer to a `check`. It has the arguments of the worked solution."""
    called = re.search(r"^grade\((\w+), (\w+)\)", check.source, re.M)
    for source in solutions if called else ():
        if confirmed := re.search(rf"^confirm\({called[1]}, (\w+)\)", source, re.M):
            functions = (node for node in ast.parse(source).body if hasattr(node, "name"))
            solution = next(node for node in functions if node.name == confirmed[1])
            head = "\n".join(source.splitlines()[solution.lineno - 1 : solution.body[0].lineno - 1])
            text = f"{head.replace(confirmed[1], called[2])}\n    raise NotImplementedError"
            return new_code_cell(text, id=f"answer-{check.id}"[:64], metadata={"tags": ["answer"]})
    raise ValueError(f"lesson {lesson} has a check with no `grade`, or with no worked solution")


def _refuse_typed_answer(answer: NotebookNode, cells: list[NotebookNode], lesson: str) -> None:
    """An answer in one of the lesson's own cells cannot be taken out without harm to the lesson."""
    name = ast.parse(answer.source).body[0].name
    for cell in cells:
        defines = re.search(rf"^(def {name}\b|{name} *=)", cell.source, re.M)
        if defines and cell.cell_type == "code" and cell is not answer:
            raise ValueError(
                f"lesson {lesson} defines {name} outside the cell for that answer; move it there"
            )
