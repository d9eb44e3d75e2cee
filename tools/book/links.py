"""The repository's links, as they must be in the book."""

import posixpath
import re

from tools.papers import FOLDERS

_TARGET = re.compile(r"(?<=\]\()(?!https?:)([^)#\s]+)")

# Pages that have another name in the book. All others keep their place.
MOVED = {
    "README.md": "index.md",
    "figures/README.md": "figures/index.md",
    **{f"notebooks/{folder}": f"figures/{folder}.md" for folder in FOLDERS},
    "notebooks/own_data": "notebooks/own_data/your_own_data.ipynb",
}


def flat(name: str) -> str:
    """The name of a figure or a notebook as that of a file: "dct-fig01" for "dct/fig01"."""
    return name.replace("/", "-")


def figure_label(figure: str) -> str:
    """The target by which other pages link to a figure."""
    return f"figure-{flat(figure)}".replace("_", "-")


def cell_label(notebook: str, cell: str) -> str:
    """The same for the cell of that id."""
    return f"cell-{flat(notebook)}-{cell}".replace("_", "-").lower()


def relinked(text: str, source: str, page: str) -> str:
    """The Markdown `text` of the repository's file `source`, for the book's `page`."""

    def target(match: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(posixpath.dirname(source), match[0]))
        if picture := re.fullmatch(r"figures/(.*\.png)", path):
            path = f"figures/{flat(picture[1])}"
        return posixpath.relpath(MOVED.get(path, path), posixpath.dirname(page) or ".")

    # Every other piece is a fenced block or a span of code, where brackets are not links.
    pieces = re.split(r"(```.*?```|`[^`\n]*`)", text, flags=re.S)
    pieces[::2] = [_TARGET.sub(target, piece) for piece in pieces[::2]]
    return "".join(pieces)
