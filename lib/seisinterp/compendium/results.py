"""Where a notebook leaves the files that it makes for its user."""

import re
from pathlib import Path

from seisinterp.compendium.output import build_folder


def result_file(name: str) -> Path:
    """Return the absolute path for a new file of about that `name`, in the folder `results`.

    That folder lies in the working directory, which in JupyterLab is the notebook's. An earlier
    result is never replaced: the second "mine.pdf" is "mine-2.pdf".
    """
    # The build keeps all that a notebook writes beside its figures.
    parent = build_folder() or Path.cwd()
    folder = (parent / "results").resolve()
    folder.mkdir(parents=True, exist_ok=True)
    wanted = Path(re.sub(r"[^\w.+-]+", "_", name))  # what any file system takes
    path = folder / wanted
    number = 1
    while path.exists():
        number += 1
        path = folder / f"{wanted.stem}-{number}{wanted.suffix}"
    return path
