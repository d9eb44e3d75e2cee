"""Run one notebook through papermill, then check, accept or set aside its figures."""

import argparse
import gc
import os
import shutil
import sys
import time
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from seisinterp.compendium.claims import as_text
from tools import BUILD, FIGURES, NOTEBOOKS, parameters, write_if_changed
from tools.blanking import ACCEPTED_CELLS
from tools.execution import execute, fresh, new_run_folder, printed, read_notebook, without_paths
from tools.references import check_notebook, differences, format_record, load_records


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
    if name.startswith("lessons/"):
        notebook.metadata[ACCEPTED_CELLS] = " ".join(cell.id for cell in notebook.cells)
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if output.output_type == "stream":
                output.text = without_paths(output.text)
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
    write_if_changed(NOTEBOOKS / f"{name}.ipynb", f"{nbformat.writes(notebook)}\n".encode())


def rerun(notebook: NotebookNode, name: str, values: dict[str, Any]) -> None:
    """Run the whole `notebook` into a folder of its own, and print its captions and verdicts."""
    folder = new_run_folder(name, {"notebook": name, "parameters": values})
    executed = execute(notebook, name, folder, values)
    shutil.copytree(folder, fresh(BUILD / "rerun" / name))  # the latest run, where scripts find it
    for figure, record in load_records(folder).items():
        print(f"{os.path.relpath(folder / figure)}.png: {record['caption']}")
        for claim in record["claims"]:
            print(as_text(figure, claim))
    for cell in nbformat.read(executed, as_version=4).cells:
        if any(words in printed(cell) for words in ("No verdict is given", "no longer holds")):
            print(printed(cell), end="")


def run(action: str, name: str, assignments: list[str]) -> None:
    """Do `action` (build, print, accept or rerun) for the notebook `name`, such as "dct/alaska"."""
    notebook = read_notebook(name)
    if assignments and action != "rerun":
        raise ValueError("references use the notebook's own values; give PARAMS to `make rerun`")
    values = parameters.overrides(notebook, assignments)
    parameters.limits(notebook, values)
    if action == "accept":
        parameters.check_accepted(notebook)
    print(f"running {name}", flush=True)
    started = time.monotonic()
    if action == "rerun":
        rerun(notebook, name, values)
    elif action == "print":
        os.environ["SEISINTERP_PRINT"] = "1"
        folder = execute(notebook, name, fresh(BUILD / "printing" / name), {}).parent
        publish(name, folder)
        for figure in load_records(folder):
            write_if_changed(BUILD / f"print/{figure}.pdf", (folder / f"{figure}.pdf").read_bytes())
    elif action == "accept":
        accept(name, execute(notebook, name, fresh(BUILD / "notebooks" / name), {}))
    else:
        publish(name, execute(notebook, name, fresh(BUILD / "notebooks" / name), {}).parent)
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
    except ValueError as error:
        sys.exit(f"{name}: {error}")


if __name__ == "__main__":
    main()
