"""Write the course without its solutions into build/handout/, for a teacher to pass on."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path

import nbformat

from tools import BUILD, NOTEBOOKS, ROOT
from tools.blanking import blank_lesson

_LINK = re.compile(r"\]\((?!https?:)([^)#]+)[^)]*\)")
_SENTENCE_END = re.compile(r"(?<=[.?!]) (?=[A-Z\[*`])")
_WRITTEN = ".written.json"  # the digest of each file, by which we know an untouched handout


def write_handout(folder: Path) -> None:
    """The notebooks, a wheel and a README, into a `folder` that holds none of anybody's work."""
    if not is_untouched(folder):
        raise FileExistsError(f"{folder} holds files that were added or changed")
    sources = [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("lessons/*.ipynb")]
    notebooks = {source: _for_students(source, sources) for source in sources}
    shutil.rmtree(folder, ignore_errors=True)
    for source, notebook in notebooks.items():
        target = folder / source.relative_to(NOTEBOOKS)
        target.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, target)
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={folder}"]
    subprocess.run(build, cwd=ROOT, check=True)
    (wheel,) = folder.glob("*.whl")
    readme = Path(__file__).with_name("handout_readme.md").read_text("utf-8")
    (folder / "README.md").write_text(readme.format(wheel=wheel.name), "utf-8")
    (folder / _WRITTEN).write_text(json.dumps(_digests(folder)), "utf-8")


def is_untouched(folder: Path) -> bool:
    """Whether all that the `folder` holds, if anything, is as an earlier handout wrote it."""
    try:
        written = json.loads((folder / _WRITTEN).read_text("utf-8"))
    except (OSError, ValueError):
        written = {}
    return _digests(folder).items() <= written.items()


def _digests(folder: Path) -> dict[str, str]:
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != _WRITTEN)
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in paths
    }


def _for_students(source: Path, contents: list[Path]) -> nbformat.NotebookNode:
    notebook = nbformat.read(source, as_version=4)
    if source.parent.name == "lessons":
        blank_lesson(notebook, source.stem)
    notebook.metadata = {key: notebook.metadata[key] for key in ("kernelspec", "language_info")}
    cells = [
        cell for cell in notebook.cells if "not-in-handout" not in cell.metadata.get("tags", ())
    ]
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = _only_within(cell.source, source.parent, contents)
    notebook.cells = cells
    return notebook


def _only_within(text: str, here: Path, contents: list[Path]) -> str:
    """The Markdown `text`, without the sentences that link to a file outside the `contents`."""

    def leads_outside(sentence: str) -> bool:
        return any((here / target).resolve() not in contents for target in _LINK.findall(sentence))

    lines = []
    for line in text.splitlines():
        kept = [sentence for sentence in _SENTENCE_END.split(line) if not leads_outside(sentence)]
        if kept:
            lines.append(" ".join(kept))
    return "\n".join(lines)


def main() -> None:
    usual = BUILD / "handout"
    folders = (usual if number == 1 else BUILD / f"handout-{number}" for number in count(1))
    folder = next(filter(is_untouched, folders))
    try:
        write_handout(folder)
    except ValueError as error:
        sys.exit(str(error))
    if folder != usual:
        print(f"{os.path.relpath(usual)}/ holds files that were added or changed, so it is kept")
    print(f"wrote {os.path.relpath(folder)}/; students start at its README.md")


if __name__ == "__main__":
    main()
