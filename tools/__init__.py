"""What `make` calls. Not part of the installed package."""

import sys
from pathlib import Path

# If it finds this package, nbformat's validator spends seconds on a grammar that it never uses.
sys.modules.setdefault("rfc3987_syntax", None)

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS, FIGURES, BUILD = ROOT / "notebooks", ROOT / "figures", ROOT / "build"


def write_if_changed(path: Path, content: bytes) -> None:
    """Replace `path` atomically, unless it already holds `content`."""
    if path.exists() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(content)
    partial.replace(path)
