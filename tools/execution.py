"""Run a notebook, or a part of one, through papermill, with its figures going to a folder."""

import json
import os
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import nbformat
import papermill
from nbformat import NotebookNode
from traitlets.config import Config

from seisinterp import __version__
from seisinterp.compendium.claims import as_text
from tools import BUILD, NOTEBOOKS
from tools.references import load_records

Task, Outcome = TypeVar("Task"), TypeVar("Outcome")

_KEPT_BYTES = 2**25  # the largest block that glibc's allocator agrees to keep on its heap
_KERNEL_FLAGS = [
    "--IPKernelApp.log_level=CRITICAL",  # it logs its own shutdown
    # Imports, figures and the compiler make many objects that last, and are searched for nothing.
    "--IPKernelApp.exec_lines=import gc; gc.set_threshold(100_000); del gc",
    # The last such search, as the kernel exits, would take a second or more.
    "--IPKernelApp.exec_lines=import atexit, gc; atexit.register(gc.freeze); del atexit, gc",
    "--HistoryManager.enabled=False",  # a build is no part of the user's IPython history
]


def read_notebook(name: str) -> NotebookNode:
    """The notebook of that `name`, such as "dct/alaska"."""
    path = NOTEBOOKS / f"{name}.ipynb"
    if not path.is_file():
        known = (f"{each.parent.name}/{each.stem}" for each in NOTEBOOKS.glob("*/*.ipynb"))
        raise ValueError(f"no such notebook; choose from {', '.join(sorted(known))}")
    return nbformat.read(path, as_version=4)


def kernel_settings(make_flags: str, cores: int) -> dict[str, str]:
    """The environment for a notebook that may run beside others, unless the user has set it."""
    # Memory that is handed back after each iteration must be mapped again for the next.
    settings = {"MALLOC_MMAP_THRESHOLD_": _KEPT_BYTES, "MALLOC_TRIM_THRESHOLD_": 8 * _KEPT_BYTES}
    if jobs := re.search(r"(?:^|\s)-j(\d+)", make_flags):
        # More threads than cores would only take turns, and empty one another's caches.
        settings["NUMBA_NUM_THREADS"] = max(cores // int(jobs[1]), 1)
    return {name: str(value) for name, value in settings.items()}


def execute(notebook: NotebookNode, name: str, folder: Path, values: dict[str, Any]) -> Path:
    """Run the `notebook` with the parameter `values`, and return the path of its executed copy.

    The copy and the figures go to `folder`. Each record learns the cells that drew the figure and
    tested its claims. A cell that fails is a ValueError.
    """
    folder.mkdir(parents=True, exist_ok=True)
    executed = folder / f"{Path(name).name}.ipynb"
    os.environ["SEISINTERP_FIGURES"] = str(folder)
    for key, value in kernel_settings(os.getenv("MAKEFLAGS", ""), os.cpu_count() or 1).items():
        os.environ.setdefault(key, value)
    with TemporaryDirectory() as scratch:
        source = Path(scratch, executed.name)
        nbformat.write(notebook, source)
        # Over TCP, kernels that start together can race for a port.
        local = Config({"KernelManager": {"transport": "ipc", "ip": f"{scratch}/kernel"}})
        try:
            done = papermill.execute_notebook(
                source,
                executed,
                values,
                progress_bar=False,
                request_save_on_cell_execute=False,
                config=local,
                extra_arguments=_KERNEL_FLAGS,
            )
        except papermill.PapermillExecutionError as error:
            raise ValueError(_explain(error, values, executed)) from None
    _locate(done, folder)
    return executed


def fresh(folder: Path) -> Path:
    """The `folder`, without what an earlier run left in it."""
    shutil.rmtree(folder, ignore_errors=True)
    return folder


def new_run_folder(label: str, facts: dict[str, Any]) -> Path:
    """A numbered folder below build/rerun/, whose run.json has the `facts` and our version."""
    parent = BUILD / "rerun"
    parent.mkdir(parents=True, exist_ok=True)
    taken = [int(found[0]) for path in parent.iterdir() if (found := re.match(r"\d+", path.name))]
    words = re.sub(r"\W+", "-", label)[:40].strip("-")
    for number in count(max(taken, default=0) + 1):
        folder = parent / f"{number:03}-{words}"
        try:
            folder.mkdir()
        except FileExistsError:  # another run has just taken it
            continue
        break
    text = json.dumps({**facts, "version": __version__}, indent=1, ensure_ascii=False)
    (folder / "run.json").write_text(f"{text}\n", "utf-8")
    return folder


def side_by_side(run: Callable[[Task], Outcome], tasks: Sequence[Task]) -> Iterator[Outcome]:
    """The outcome of each task, in order. Each core takes one task at a time."""
    cores = os.cpu_count() or 1
    jobs = min(cores, len(tasks))
    if jobs <= 1:
        yield from map(run, tasks)
        return
    os.environ.setdefault("NUMBA_NUM_THREADS", str(cores // jobs))
    pool = ProcessPoolExecutor(jobs)
    try:
        yield from pool.map(run, tasks)
    finally:
        pool.shutdown(cancel_futures=True)  # after an error, nobody waits for the rest


def printed(cell: NotebookNode) -> str:
    """What an executed `cell` wrote to its standard output."""
    outputs = cell.get("outputs", ())
    return "".join(output.text for output in outputs if output.get("name") == "stdout")


def without_paths(text: str) -> str:
    """Printed `text` without the part of any path that belongs to the machine of the build."""
    return re.sub(rf"{re.escape(str(BUILD))}\S*(?=/results/)", "…", text)


def figure_in(output: NotebookNode) -> str | None:
    """The name of the figure that a cell's `output` shows, if it shows one."""
    return output.get("metadata", {}).get("image/jpeg", {}).get("figure")


def _locate(notebook: NotebookNode, folder: Path) -> None:
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for figure, record in load_records(folder).items():
        for cell in cells:
            if figure in map(figure_in, cell.outputs):
                record["cell"] = cell.id
            for claim in record["claims"]:
                if as_text(figure, claim) in printed(cell):
                    claim |= {"cell": cell.id, "cell_number": cell.execution_count}
        (folder / f"{figure}.json").write_text(json.dumps(record), "utf-8")


def _explain(error: papermill.PapermillExecutionError, values: dict[str, Any], copy: Path) -> str:
    """The library's refusals are sentences for the user, and need no traceback."""
    cause = error.evalue if error.ename == "ValueError" else f"{error.ename}: {error.evalue}"
    given = " ".join(f"{name}={value!r}" for name, value in values.items())
    run = f"The run with {given}" if values else "The run"
    return f"{cause}\n{run} stopped at cell {error.exec_count} of {os.path.relpath(copy)}."
