"""The repository's links, as they must be in the book."""

import posixpath
import re

from tools.gallery import OURS, PAPERS

_TARGET = re.compile(r"(?<=\]\()(?!https?:)([^)#\s]+)")

# Pages that have another name in the book. All others keep their place.
MOVED = {
    "README.md": "index.md",
    "figures/README.md": "figures/index.md",
    **{f"notebooks/{folder}": f"figures/{folder}.md" for folder in PAPERS | OURS},
    "notebooks/own_data": "notebooks/own_data/your_own_data.ipynb",
}


def relinked(text: str, source: str, page: str) -> str:
    """The Markdown `text` of the repository's file `source`, for the book's `page`."""

    def target(match: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(posixpath.dirname(source), match[0]))
        return posixpath.relpath(MOVED.get(path, path), posixpath.dirname(page) or ".")

    # Every other piece is a fenced block or a span of code, where brackets are not links.
    pieces = re.split(r"(```.*?```|`[^`\n]*`)", text, flags=re.S)
    pieces[::2] = [_TARGET.sub(target, piece) for piece in pieces[::2]]
    return "".join(pieces)
