"""Run a returned lesson in a kernel, as Restart and Run All does, and find what its checks say."""

import json
import os
import re
import shutil
import subprocess
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

from tools.execution import read_notebook
from tools.lessons import Cell, exercises
from tools.slicing import Dependencies

_OUR_SECONDS = 300  # for a cell that we wrote, which may have to compile the library first
_MOST_KERNELS = 8  # for one notebook: each cell that hangs or crashes costs a new one
# With no display, no window can open and wait to be closed. The build's variables hide sliders.
_UNSET = "DISPLAY", "WAYLAND_DISPLAY", "SEISINTERP_FIGURES", "SEISINTERP_PRINT"
_HEADLESS = {"MPLBACKEND": "Agg", "QT_QPA_PLATFORM": "offscreen"}
# Our `grade`, whatever the student has done to that name.
_GRADE = "__import__('seisinterp.compendium.lessons', fromlist=['grade']).grade"


class _SilentClient(NotebookClient):
    """Keeps no outputs, so that an endless `print` cannot fill the memory."""

    def output(self, *_: Any, **__: Any) -> None:
        return None


@dataclass
class Attempt:
    """What one returned notebook has shown so far."""

    cells: list[Cell]  # its code cells, and then one of ours for each check
    faults: dict[str, str] = field(default_factory=dict)  # by check; "" where it says "Correct."
    settled: set[str] = field(default_factory=set)  # checks that ran in the cell meant for them
    errors: dict[int, str] = field(default_factory=dict)  # by the index of the cell
    fatal: set[int] = field(default_factory=set)  # cells that hung or crashed, and are left out

    def mentions(self, name: str) -> list[int]:
        """The student's failed cells in which that `name` stands."""
        pattern = re.compile(rf"\b{re.escape(name)}\b")
        own = (index for index in sorted(self.errors) if "ours" not in self.cells[index].tags)
        return [index for index in own if pattern.search(self.cells[index].source)]


def find_faults(cells: list[Cell], lesson: str, folder: Path, seconds: float) -> dict[str, str]:
    """For each check of the `lesson`, what is wrong with the student's answer, or "".

    The code `cells` run in a copy of the notebook's `folder`, and each has so many `seconds`.
    """
    asked = exercises(lesson)
    # If a student's cells never reach a check, we try it on what they have defined by the end.
    last_resorts = [
        Cell("code", f"{_GRADE}({check!r}, {answer})", ["ours", check]) for check, answer in asked
    ]
    attempt = Attempt([*cells, *last_resorts])
    for _ in range(_MOST_KERNELS):
        if _run(attempt, lesson, folder, seconds):
            break
    return {check: _explain(attempt, check, answer) for check, answer in asked}


def _run(attempt: Attempt, lesson: str, folder: Path, seconds: float) -> bool:
    """Run the cells in a new kernel; False if one of them hung or crashed it."""
    checks = {check for check, _ in exercises(lesson)}
    unchanged = {cell.source for cell in read_notebook(f"lessons/{lesson}").cells}
    with TemporaryDirectory() as scratch:
        outcomes, home = Path(scratch, "outcomes"), Path(scratch, "home")
        _copy_files(folder, home)
        client = _client(scratch)
        environment = {name: value for name, value in os.environ.items() if name not in _UNSET}
        silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with client.setup_kernel(cwd=home, env=environment | _HEADLESS, cleanup_kc=True, **silent):
            _execute(client, _preparation(lesson, outcomes), _OUR_SECONDS)
            for index, cell in enumerate(attempt.cells):
                if attempt.settled == checks:
                    break
                if index in attempt.fatal or _is_needless(attempt, cell):
                    continue
                is_trusted = cell.source in unchanged and "grade(" not in cell.source
                limit = max(seconds, _OUR_SECONDS) if is_trusted else seconds
                try:
                    _execute(client, cell.source, limit)
                except CellExecutionError as error:
                    attempt.errors[index] = f"{error.ename}: {error.evalue}"
                except CellTimeoutError:
                    attempt.errors[index] = f"it ran for more than {limit:g} s"
                    attempt.fatal.add(index)
                except DeadKernelError:
                    attempt.errors[index] = "it crashed the kernel"
                    attempt.fatal.add(index)
                _collect(attempt, cell, outcomes)
                if index in attempt.fatal:
                    return False
    return True


def _is_needless(attempt: Attempt, cell: Cell) -> bool:
    """Whether `cell` is a last resort for a check that has run, or that hung or crashed."""
    if "ours" not in cell.tags:
        return False
    check = cell.tags[1]
    return check in attempt.faults or bool(attempt.fatal.intersection(attempt.mentions(check)))


def _collect(attempt: Attempt, cell: Cell, outcomes: Path) -> None:
    """Take in the checks that `cell` ran. A student's own trials yield to the check's own cell."""
    if not outcomes.exists():
        return
    for line in outcomes.read_text("utf-8").splitlines():
        check, fault = json.loads(line)
        if check not in attempt.settled:
            attempt.faults[check] = fault
            if "check" in cell.tags:
                attempt.settled.add(check)
    outcomes.unlink()


def _explain(attempt: Attempt, check: str, answer: str) -> str:
    """The fault of one exercise, with the failed cells on which it depends."""
    fault = attempt.faults.get(check, "The check could not run.")
    if not fault:
        return ""
    names = [answer, *re.findall(r"name '(\w+)' is not defined", fault)]
    causes = sorted({index for name in names for index in attempt.mentions(name)})
    notes = [f"Code cell {index + 1} failed: {attempt.errors[index]}." for index in causes]
    if check not in attempt.faults and not notes:
        own = (index for index in attempt.errors if check in attempt.cells[index].tags)
        notes = [f"{attempt.errors[index]}." for index in own]
    return " ".join([fault, *notes])


def _preparation(lesson: str, outcomes: Path) -> str:
    """Code that installs our checks, and leaves no name among the student's variables."""
    notebook = read_notebook(f"lessons/{lesson}")
    checks = [cell.id for cell in notebook.cells if "check" in cell.metadata.get("tags", ())]
    sources = [cell.source for cell in Dependencies(notebook).slice(checks).cells]
    code = Path(__file__).with_name("marking_kernel.py").read_text("utf-8")
    code += f"\ninstall({sources!r}, {str(outcomes)!r})"
    return f"exec({code!r}, {{}})"


def _client(scratch: str) -> NotebookClient:
    """A client for a kernel of this very Python, whatever kernel the notebook names."""
    manager = AsyncKernelManager(
        kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
        transport="ipc",  # over TCP, kernels that start together can race for a port
        ip=f"{scratch}/kernel",
        connection_file=f"{scratch}/kernel.json",
    )
    return _SilentClient(
        new_notebook(),
        manager,
        shutdown_kernel="immediate",
        extra_arguments=["--HistoryManager.enabled=False"],
    )


def _execute(client: NotebookClient, source: str, seconds: float) -> None:
    client.nb.cells = [new_code_cell(source)]
    client.timeout_func = lambda _: seconds
    client.execute_cell(client.nb.cells[0], 0)


def _copy_files(folder: Path, home: Path) -> None:
    """A notebook may import or load a file beside it, and must not change what was handed in."""

    def unwanted(parent: str, names: list[str]) -> list[str]:
        is_environment = [Path(parent, name, "pyvenv.cfg").exists() for name in names]
        pairs = zip(names, is_environment, strict=True)
        return [name for name, is_one in pairs if is_one or name.startswith(".")]

    with suppress(shutil.Error):  # raised at the end, for files that could not be read
        shutil.copytree(folder, home, symlinks=True, ignore=unwanted)
