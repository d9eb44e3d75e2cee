"""Gather the README, docs/ and the executed notebooks in build/book-source/, and run Sphinx.

The pages keep their places in the repository, so the links between them hold in both.
"""

import os
import re
import shutil
import sys
from pathlib import Path

import nbformat
from PIL import Image
from sphinx.cmd.build import build_main

from tools import BUILD, FIGURES, NOTEBOOKS, ROOT, write_if_changed
from tools.book import downloads, galleries
from tools.book.claims import claim_box
from tools.book.frames import FRAMES
from tools.book.links import MOVED, flat, relinked
from tools.book.notebooks import as_page
from tools.book.reference import reference
from tools.gallery import claims
from tools.lessons import LESSONS
from tools.papers import GALLERIES
from tools.references import Record, load_records

_DOWNLOADS = "LICENSE", "CITATION.cff"


def stage(folder: Path, accepted: bool = False) -> None:
    """Write all sources of the book into `folder`, as last built or as `accepted`."""
    shutil.rmtree(folder, ignore_errors=True)
    records = _stage_notebooks(folder, accepted)
    pages = {f"figures/{name}.md": galleries.gallery(name, records) for name in GALLERIES}
    pages |= {"figures/index.md": galleries.overview(records), "reference.rst": reference()}
    pages["figures/claims.md"] = claims(records, claim_box)
    for path in ROOT / "README.md", ROOT / "data/README.md", *ROOT.glob("docs/*.md"):
        source = path.relative_to(ROOT).as_posix()
        page = MOVED.get(source, source)
        pages[page] = relinked(path.read_text("utf-8"), source, page)
    pages["index.md"] = _with_archive(pages["index.md"]) + _contents(pages["index.md"])
    downloads.add_project(folder)
    for page, text in pages.items():
        write_if_changed(folder / page, text.encode())
    for name in _DOWNLOADS:
        shutil.copy(ROOT / name, folder)


def render(source: Path, site: Path) -> int:
    """Sphinx's status. Any warning, a broken link among them, is a failure."""
    shutil.rmtree(site, ignore_errors=True)
    settings = ["--conf-dir", Path(__file__).parent, "--doctree-dir", source / ".doctrees"]
    return build_main([*map(str, [source, site, *settings]), "--fail-on-warning", "--quiet"])


def _stage_notebooks(folder: Path, accepted: bool) -> dict[str, Record]:
    """The notebooks and their figures; returns the figures' records."""
    records = {}
    for path in sorted(NOTEBOOKS.glob("*/*.ipynb")):
        name = path.relative_to(NOTEBOOKS).with_suffix("").as_posix()
        built = FIGURES if accepted else BUILD / "notebooks" / name
        executed = path if accepted else built / path.name
        if not executed.exists():
            raise FileNotFoundError(f"{name} has not been run; `make clean book` runs everything")
        for figure, record in load_records(built).items():
            if record.setdefault("notebook", name) == name:
                records[figure] = record
                _stage_picture(built / f"{figure}.png", folder, figure)
        _write_page(executed, folder, f"notebooks/{name}.ipynb", records)
    contents = galleries.toctree([*(f"lessons/{name}" for name in LESSONS), "glossary"], ":hidden:")
    _write_page(NOTEBOOKS / "glossary.ipynb", folder, "notebooks/glossary.ipynb", {})
    _write_page(NOTEBOOKS / "index.ipynb", folder, "notebooks/index.ipynb", {}, contents)
    return records


def _write_page(
    path: Path, folder: Path, page: str, records: dict[str, Record], end: str = ""
) -> None:
    notebook = as_page(nbformat.read(path, as_version=4), page, records)
    if end:
        notebook.cells.append(nbformat.v4.new_markdown_cell(end))
    downloads.add(folder, flat(page.removeprefix("notebooks/")), (ROOT / page).read_bytes())
    write_if_changed(folder / page, nbformat.writes(notebook).encode())


def _stage_picture(path: Path, folder: Path, figure: str) -> None:
    write_if_changed(folder / f"figures/{flat(figure)}.png", path.read_bytes())
    downloads.add(folder, f"{flat(figure)}.png", path.read_bytes())
    (folder / "thumbnails").mkdir(exist_ok=True)
    with Image.open(path) as picture:
        picture.thumbnail((640, 480), Image.Resampling.LANCZOS)
        picture.save(folder / f"thumbnails/{flat(figure)}.jpg", quality=80)


def _with_archive(front_page: str) -> str:
    """A reader of the README has the code, and a reader of the book needs a way to it."""
    archive = downloads.link(f"Download {downloads.ARCHIVE}", downloads.ARCHIVE, "index.md")
    words = f"{archive} and unpack it"
    # A workflow on GitHub is told where its repository is.
    if repository := os.getenv("GITHUB_REPOSITORY"):
        words += f", or clone <{os.environ['GITHUB_SERVER_URL']}/{repository}>"
    heading = "## Getting the code\n"
    return front_page.replace(heading, f"{heading}\n{words}.\n")


def _contents(front_page: str) -> str:
    """The side bar. The manual follows the order of the README's table."""
    manual = re.findall(r"^\| \[.*?\]\((\S+)\.md\)", front_page, re.M)
    parts = {
        "The compendium": [
            "figures/index",
            "figures/claims",
            *(f"figures/{name}" for name in GALLERIES),
        ],
        "Learn": [
            "notebooks/index",
            "notebooks/own_data/score_your_method",
            "notebooks/own_data/your_own_data",
        ],
        "Manual": [*manual, "reference"],
    }
    trees = (
        galleries.toctree(pages, ":hidden:", f":caption: {part}") for part, pages in parts.items()
    )
    return "\n" + "\n\n".join(trees) + "\n"


if __name__ == "__main__":
    try:
        stage(BUILD / "book-source", "--accepted" in sys.argv)
    except (FileNotFoundError, ValueError) as error:
        sys.exit(str(error))
    if render(BUILD / "book-source", BUILD / "book"):
        sys.exit("the book has warnings; see above")
    shutil.copytree(FRAMES, BUILD / "book/frames")
    shutil.copytree(BUILD / "book-source/downloads", BUILD / "book/downloads")
    print("wrote build/book/; it opens at index.html")
