"""Draw single figures, with only the cells that they need, and compare them with the accepted."""

import argparse
import gc
import re
import sys
from pathlib import Path
from shutil import move, rmtree
from typing import Any, NamedTuple

from nbformat import NotebookNode

from seisinterp.checks import check_choice
from tools import FIGURES, parameters, redrawn
from tools.execution import execute, new_run_folder, read_notebook, side_by_side
from tools.papers import PAPERS, folder_of, is_the_papers, place, short_name
from tools.references import Record, differences, load_records
from tools.slicing import Dependencies


class Task(NamedTuple):
    """One run of a part of one notebook."""

    name: str
    part: NotebookNode
    values: dict[str, Any]
    folder: Path = Path()


def choose_figures(words: list[str], accepted: dict[str, Record]) -> list[str]:
    """The figures that `words` name: such as "seislet/6", "dct/idea", "dct", or "all"."""
    ordered = sorted(accepted, key=place)
    published = [name for name in ordered if is_the_papers(name)]
    known = {"all": published}
    known |= {paper: [name for name in published if folder_of(name) == paper] for paper in PAPERS}
    known |= {short_name(name): [name] for name in ordered}
    chosen = []
    for word in words or [""]:
        wanted = re.sub(r"/(fig)?0*(?=\d+$)", "/", word)
        check_choice("figure", wanted, known)
        chosen += known[wanted]
    return list(dict.fromkeys(chosen))


def read_sweep(words: list[str]) -> list[str]:
    """The words "percentile=99", "99.5" as one assignment for each value."""
    name, equals, first = words[0].partition("=")
    texts = [text for text in (first, *words[1:]) if text]
    if not equals or len(texts) < 2 or any("=" in text for text in texts):
        raise ValueError('SWEEP takes one parameter and its values, such as "percentile=99 99.5"')
    return [f"{name}={text}" for text in dict.fromkeys(texts)]


def plan(figures: list[str], accepted: dict[str, Record], assignments: list[str]) -> list[Task]:
    """A task for each notebook. A parameter goes to every notebook that has one of that name."""
    by_notebook: dict[str, list[str]] = {}
    for figure in figures:
        by_notebook.setdefault(accepted[figure]["notebook"], []).append(figure)
    notebooks = {name: read_notebook(name) for name in by_notebook}
    known = {key: None for notebook in notebooks.values() for key in parameters.declared(notebook)}
    for assignment in assignments:
        check_choice("parameter", parameters.split(assignment)[0], known)
    tasks = []
    for name, notebook in notebooks.items():
        cells = [accepted[figure].get("cell") for figure in by_notebook[name]]
        if not set(cells) <= {cell.id for cell in notebook.cells}:
            raise ValueError(f"{name} has lost a figure's cell; `make accept ONLY={name}` finds it")
        declared = parameters.declared(notebook)
        own = [each for each in assignments if parameters.split(each)[0] in declared]
        values = parameters.overrides(notebook, own)
        parameters.limits(notebook, values)  # a bad value is refused before any kernel starts
        tasks.append(Task(name, Dependencies(notebook).slice(cells), values))
    return tasks


def unused(record: Record, task: Task, assignments: list[str]) -> list[str]:
    """The assigned parameters on which the figure of the `record` does not depend."""
    dependencies = Dependencies(task.part)
    names = dict.fromkeys(parameters.split(each)[0] for each in assignments)
    return [name for name in names if not dependencies.reads(record["cell"], name)]


def run(task: Task) -> None:
    """Notebooks of one run share its folder, so each draws into a place of its own first."""
    own = task.folder / f".{task.name.replace('/', '-')}"
    try:
        execute(task.part, task.name, own, task.values)
    except ValueError as error:
        raise ValueError(f"{task.name}: {error}") from None
    for path in own.rglob("*.*"):
        target = task.folder / folder_of(task.name) / path.name
        target.parent.mkdir(exist_ok=True)
        move(path, target)
    rmtree(own)


def draw(words: list[str], assignments: list[str], sweep: list[str]) -> Path:
    """Draw the figures that `words` name, once or for each value of a sweep; return the folder."""
    accepted = load_records(FIGURES)
    figures = choose_figures(words, accepted)
    steps = read_sweep(sweep) if sweep else []
    plans = [plan(figures, accepted, [*assignments, step]) for step in steps]
    plans = plans or [plan(figures, accepted, assignments)]

    runs = [{"notebook": task.name, "parameters": task.values} for own in plans for task in own]
    facts = {"figures": figures, "parameters": assignments, "sweep": steps, "runs": runs}
    folder = new_run_folder(" ".join(words), facts)
    folders = [folder / re.sub(r"[^\w.=,+-]", "_", step) for step in steps] or [folder]
    pairs = zip(plans, folders, strict=True)
    tasks = [task._replace(folder=where) for own, where in pairs for task in own]
    print(f"drawing {len(figures)} figure(s) in {len(tasks)} run(s)", flush=True)
    list(side_by_side(run, tasks))

    for figure in figures:
        record = accepted[figure]
        task = next(task for task in tasks if task.name == record["notebook"])
        print(f"\n{figure}")
        if ignored := unused(record, task, [*assignments, *steps]):
            print(f"  This figure does not depend on {', '.join(ignored)}.")
        if steps:
            redrawn.report_sweep(figure, record, dict(zip(steps, folders, strict=True)), folder)
        else:
            redrawn.report(figure, record, folder, " ".join(assignments))
    return folder


def check(folder: Path) -> None:
    """Raise ValueError unless the pictures and numbers in `folder` are the accepted ones."""
    accepted, problems = load_records(FIGURES), []
    for figure, record in load_records(folder).items():
        if not record["simulated"]:
            reference = accepted[figure] | {"claims": []}
            problems += [f"{figure}: {text}" for text in differences(record, reference)]
    if problems:
        raise ValueError("\n".join(["figures differ from their references", *problems]))


def main() -> None:
    gc.freeze()  # the imports last, so the collector need not search them
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figures", help='such as "seislet/6 dct/1", "dct" or "all"')
    parser.add_argument("--parameters", nargs="*", default=[], metavar="name=value")
    parser.add_argument("--sweep", nargs="*", default=[], help="such as percentile=99 99.5")
    parser.add_argument("--check", action="store_true", help="fail if a figure has changed")
    arguments = parser.parse_args()
    try:
        words = arguments.figures.replace(",", " ").split()
        folder = draw(words, arguments.parameters, arguments.sweep)
        if arguments.check:
            check(folder)
    except ValueError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
