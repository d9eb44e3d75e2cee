"""Run one notebook through papermill, then check, accept or set aside its figures."""

import argparse
import gc
import os
import re
import shutil
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
import papermill
from traitlets.config import Config

from tools import BUILD, FIGURES, NOTEBOOKS, parameters, write_if_changed
from tools.references import check_notebook, differences, format_record, load_records

_KEPT_BYTES = 2**25  # the largest block that glibc's allocator agrees to keep on its heap
_KERNEL_FLAGS = [
    "--IPKernelApp.log_level=CRITICAL",  # it logs its own shutdown
    # Imports, figures and the compiler make many objects that last, and are searched for nothing.
    "--IPKernelApp.exec_lines=import gc; gc.set_threshold(100_000); del gc",
    # The last such search, as the kernel exits, would take a second or more.
    "--IPKernelApp.exec_lines=import atexit, gc; atexit.register(gc.freeze); del atexit, gc",
    "--HistoryManager.enabled=False",  # a build is no part of the user's IPython history
]


def kernel_settings(make_flags: str, cores: int) -> dict[str, str]:
    """The environment for a notebook that may run beside others, unless the user has set it."""
    # Memory that is handed back after each iteration must be mapped again for the next.
    settings = {"MALLOC_MMAP_THRESHOLD_": _KEPT_BYTES, "MALLOC_TRIM_THRESHOLD_": 8 * _KEPT_BYTES}
    if jobs := re.search(r"(?:^|\s)-j(\d+)", make_flags):
        # More threads than cores would only take turns, and empty one another's caches.
        settings["NUMBA_NUM_THREADS"] = max(cores // int(jobs[1]), 1)
    return {name: str(value) for name, value in settings.items()}


def execute(source: Path, folder: Path, values: dict[str, Any]) -> Path:
    """Run `source` with the parameter `values`. Its copy and its figures go to `folder`."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    os.environ["SEISINTERP_FIGURES"] = str(folder)
    for name, value in kernel_settings(os.getenv("MAKEFLAGS", ""), os.cpu_count() or 1).items():
        os.environ.setdefault(name, value)
    executed = folder / source.name
    with TemporaryDirectory() as sockets:
        # Over TCP, kernels that start together can race for a port.
        local = Config({"KernelManager": {"transport": "ipc", "ip": f"{sockets}/kernel"}})
        papermill.execute_notebook(
            source,
            executed,
            values,
            progress_bar=False,
            request_save_on_cell_execute=False,
            config=local,
            extra_arguments=_KERNEL_FLAGS,
        )
    return executed


def publish(name: str, folder: Path) -> None:
    """Check the figures in `folder`. Restore those that figures/ lacks; set stand-ins aside."""
    built = load_records(folder)
    check_notebook(name, built, load_records(FIGURES))
    for figure, record in built.items():
        target = (BUILD / "stand-ins" if record["simulated"] else FIGURES) / f"{figure}.png"
        # Pixels differ between processors. The record agrees, so the accepted picture stays.
        if record["simulated"] or not target.exists():
            write_if_changed(target, (folder / f"{figure}.png").read_bytes())


def accept(name: str, executed: Path) -> None:
    """Make the executed notebook and its figures the references."""
    built, accepted = load_records(executed.parent), load_records(FIGURES)
    if any(record["simulated"] for record in built.values()):
        raise ValueError("it ran on a simulated stand-in, which cannot become a reference")
    for figure, record in accepted.items():
        if record["notebook"] == name and figure not in built:
            for suffix in ("json", "png"):
                (FIGURES / f"{figure}.{suffix}").unlink(missing_ok=True)
    for figure, record in built.items():
        for change in differences(record, accepted.get(figure, record)):
            print(f"  {figure}: {change}")
        write_if_changed(FIGURES / f"{figure}.json", format_record({"notebook": name, **record}))
        write_if_changed(
            FIGURES / f"{figure}.png", (executed.parent / f"{figure}.png").read_bytes()
        )
    notebook = nbformat.read(executed, as_version=4)
    # Papermill's records hold timings and local paths.
    notebook.metadata = {key: notebook.metadata[key] for key in ("kernelspec",)}
    notebook.metadata["language_info"] = {"name": "python"}
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
    write_if_changed(NOTEBOOKS / f"{name}.ipynb", f"{nbformat.writes(notebook)}\n".encode())


def run(action: str, name: str, assignments: list[str]) -> None:
    """Do `action` (build, print, accept or rerun) for the notebook `name`, such as "dct/alaska"."""
    source = NOTEBOOKS / f"{name}.ipynb"
    if not source.is_file():
        known = (
            path.relative_to(NOTEBOOKS).with_suffix("") for path in NOTEBOOKS.glob("*/*.ipynb")
        )
        raise ValueError(f"no such notebook; choose from {', '.join(sorted(map(str, known)))}")
    if assignments and action != "rerun":
        raise ValueError("references use the notebook's own values; give PARAMS to `make rerun`")
    values = parameters.overrides(nbformat.read(source, as_version=4), assignments)
    print(f"running {name}", flush=True)
    started = time.monotonic()
    folder = BUILD / {"rerun": "rerun", "print": "printing"}.get(action, "notebooks") / name
    if action == "print":
        os.environ["SEISINTERP_PRINT"] = "1"
    executed = execute(source, folder, values)
    if action == "build":
        publish(name, folder)
    elif action == "print":
        publish(name, folder)
        for figure in load_records(folder):
            write_if_changed(BUILD / f"print/{figure}.pdf", (folder / f"{figure}.pdf").read_bytes())
    elif action == "accept":
        accept(name, executed)
    else:
        for figure, record in load_records(folder).items():
            print(f"{(folder / figure).relative_to(BUILD.parent)}.png: {record['caption']}")
    print(f"finished {name} in {time.monotonic() - started:.0f} s", flush=True)


def main() -> None:
    gc.freeze()  # the imports last, so the collector need not search them, least of all at the exit
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=("build", "print", "accept", "rerun"))
    parser.add_argument("notebook")
    parser.add_argument("assignments", nargs="*", metavar="name=value")
    arguments = parser.parse_args()
    name = arguments.notebook.removeprefix("notebooks/").removesuffix(".ipynb")
    try:
        run(arguments.action, name, arguments.assignments)
    except (ValueError, papermill.PapermillExecutionError) as error:
        sys.exit(f"{name}: {error}")


if __name__ == "__main__":
    main()
