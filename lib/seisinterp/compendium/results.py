"""Where a notebook leaves the files that it makes for its user."""

import os
import re
from itertools import count
from pathlib import Path


def result_file(name: str) -> Path:
    """The absolute path for a new file of about that `name`, in the folder `results`.

    That folder lies in the working directory, which in JupyterLab is the notebook's. An earlier
    result is never replaced: the second "mine.pdf" is "mine-2.pdf".
    """
    # The build keeps all that a notebook writes beside its figures.
    folder = Path(os.environ.get("SEISINTERP_FIGURES", "."), "results").resolve()
    folder.mkdir(parents=True, exist_ok=True)
    wanted = Path(re.sub(r"[^\w.+-]+", "_", name))
    numbered = (f"{wanted.stem}-{number}{wanted.suffix}" for number in count(2))
    path = folder / wanted
    while path.exists():
        path = folder / next(numbered)
    return path
