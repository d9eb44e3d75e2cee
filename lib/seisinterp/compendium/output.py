"""Where a notebook's figures go, and how its words are printed."""

import os
from pathlib import Path
from textwrap import fill

_LINE_WIDTH = 100  # characters, as in the notebooks' code, so that no output scrolls sideways


def build_folder() -> Path | None:
    """Return the folder in which the build collects figures; None when a reader runs a notebook."""
    folder = os.environ.get("SEISINTERP_FIGURES")
    return Path(folder) if folder else None


def wrapped(text: str, first_indent: str = "", later_indent: str = "") -> str:
    """Return `text` broken into lines that fit a notebook."""
    return fill(text, _LINE_WIDTH, initial_indent=first_indent, subsequent_indent=later_indent)
