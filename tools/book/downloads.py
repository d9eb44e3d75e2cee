"""What a reader can take from the book: each figure, each notebook, and the whole project."""

import json
import posixpath
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from seisinterp import __version__
from tools import ROOT, write_if_changed

ARCHIVE = f"seisinterp-{__version__}.zip"
_PROJECT = "[A-Z]*", "*.toml", "*.lock", "*.yml", ".ci/*", "data/*.*"
_FOLDERS = "benchmarks", "docs", "figures", "lib", "notebooks", "tests", "tools"


def link(words: str, file: str, page: str) -> str:
    """HTML that downloads the `file` of downloads/, from the book's `page`."""
    target = posixpath.relpath(f"downloads/{file}", posixpath.dirname(page) or ".")
    return f'<a class="download" href="{target}" download="{file}">{words}</a>'


def add(folder: Path, file: str, content: bytes) -> None:
    """Offer a `file`. A notebook also comes as a script, which static/download.js explains."""
    write_if_changed(folder / "downloads" / file, content)
    if file.endswith(".ipynb"):
        call = f"saveText({json.dumps(file)}, {json.dumps(content.decode())});\n"
        write_if_changed(folder / "downloads" / f"{file}.js", call.encode())


def add_project(folder: Path) -> None:
    """Offer the code, with the accepted figures and without the field data."""
    patterns = [*_PROJECT, *(f"{name}/**/*" for name in _FOLDERS)]
    paths = sorted({path for pattern in patterns for path in ROOT.glob(pattern) if path.is_file()})
    target = folder / "downloads" / ARCHIVE
    target.parent.mkdir(parents=True, exist_ok=True)
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        for path in paths:
            if not {"__pycache__", ".ipynb_checkpoints"} & set(path.parts):
                archive.write(path, Path(target.stem, path.relative_to(ROOT)))
