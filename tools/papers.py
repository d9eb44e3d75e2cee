"""The papers of notebooks/papers.toml, the other folders of figures, and the names of figures."""

import re
import tomllib
from typing import NamedTuple

from tools import NOTEBOOKS


class Folder(NamedTuple):
    """A folder of notebooks/ and of figures/."""

    title: str
    citation: str  # in Markdown
    idea: str  # one sentence, for the folder's card in the book
    panels: list[int]  # how many each of the paper's figures has, in order
    address: str = ""  # of the paper on the web, if it has one


def _read_papers() -> dict[str, Folder]:
    papers = {}
    for name, entry in tomllib.loads((NOTEBOOKS / "papers.toml").read_text("utf-8")).items():
        try:
            papers[name] = Folder(**entry)
        except TypeError:
            raise SystemExit(
                f"the entry [{name}] of notebooks/papers.toml has {', '.join(entry)}; it needs "
                "title, citation, idea and panels, and may have address"
            ) from None
    return papers


def _ours(title: str, words: str) -> Folder:
    return Folder(title, citation=words, idea=words, panels=[])


PAPERS = _read_papers()
# Each of these has a gallery in the book, and a section of the claims.
GALLERIES = PAPERS | {
    "beyond": _ours(
        "Beyond the papers",
        "Our own experiments: all methods side by side, and the papers' open questions.",
    )
}
FOLDERS = GALLERIES | {
    "own_data": _ours("Your own data", "The notebooks for your own file and for your own method."),
    "lessons": _ours("The course", "The pictures of the course."),
}


def folder_of(name: str) -> str:
    """The folder of a figure or a notebook: "dct" of "dct/fig01"."""
    return name.split("/")[0]


def is_the_papers(figure: str) -> bool:
    """Whether a figure redraws one of a paper's. Those that we add have words for names."""
    return bool(re.search(r"/fig\d+$", figure))


def short_name(figure: str) -> str:
    """The name that a reader types: "dct/1" for "dct/fig01"."""
    return re.sub(r"/fig0*(?=\d+$)", "/", figure)


def title_of(figure: str) -> str:
    """Such as "Figure 1", "Companion to figure 2" or "Ours: idea"."""
    name = figure.split("/")[1]
    if is_the_papers(figure):
        return f"Figure {int(name.removeprefix('fig'))}"
    if companion := re.fullmatch(r"companion(\d+)", name):
        return f"Our companion to figure {int(companion[1])}"
    return f"Ours: {name.replace('_', ' ')}"


def place(figure: str) -> tuple[int, bool, str]:
    """A key that sorts by folder, a paper's own figures first, and lesson 10 after lesson 9."""
    if folder_of(figure) not in FOLDERS:
        raise SystemExit(f"{figure} needs an entry [{folder_of(figure)}] in notebooks/papers.toml")
    padded = re.sub(r"\d+", lambda number: number[0].zfill(2), figure)
    return list(FOLDERS).index(folder_of(figure)), not is_the_papers(figure), padded
