"""Download the seislet paper's Gulf of Mexico line, which has no known hash."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from seisinterp.datasets import downloads
from seisinterp.datasets.loading import load_dataset
from seisinterp.gather import Gather

GATHERS = 250  # in the whole line
# How far the line's first gather may differ from cmp.HH, which is a copy of it. Both allow for
# rounding only: of the samples, as a share of their norm, and of the numbers in the header.
_SAMPLES_TOLERANCE = 1e-4
_HEADER_TOLERANCE = 1e-3


def fetch_gulf_line(report: Callable[[str], object] = lambda line: None) -> Path:
    """Return the line's file, downloaded if need be; `report` is told of a download.

    It is accepted only with the right shape, and with the gather of cmp.HH as its first.
    """
    entry = downloads.registry()["gulf_line"]
    cache = downloads.cache_folder()
    at_hand = downloads.find(entry)
    if at_hand is None and downloads.is_offline():
        raise OSError(f"SEISINTERP_OFFLINE forbids the download; put {entry.url} into {cache}")
    known = load_dataset("gulf_cmp")
    if known.simulated:
        raise OSError("the line is checked against cmp.HH, which is missing; run `make data`")
    if at_hand:
        fault = _fault(at_hand, known.gather)
        if fault:
            raise ValueError(f"{at_hand} is not the Gulf line: {fault}; remove it")
        return at_hand
    report(f"Downloading {entry.url}")
    cache.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=cache, prefix=".") as quarantine:
        path = downloads.download(entry, Path(quarantine))
        fault = _fault(path, known.gather)
        if fault:
            raise ValueError(f"{entry.url} is not the Gulf line, so nothing was kept: {fault}")
        return path.replace(cache / entry.file)


def _fault(path: Path, known: Gather) -> str | None:
    """Return why the file is not the line that begins with the `known` gather; None if it is."""
    try:
        gathers = load_dataset("gulf_line", path).gathers
    except ValueError as error:
        return str(error).removeprefix(f"{path}: ")
    first = gathers[0]
    shape = (len(gathers), *first.data.shape)
    wanted = (GATHERS, *known.data.shape)
    if shape != wanted:
        return f"it holds {shape} gathers, traces and samples, not {wanted}"
    if np.linalg.norm(first.data - known.data) > _SAMPLES_TOLERANCE * np.linalg.norm(known.data):
        return "its first gather is not that of cmp.HH"
    if not np.allclose([first.dt, *first.x], [known.dt, *known.x], rtol=_HEADER_TOLERANCE):
        return "its header gives other offsets or another sample interval than that of cmp.HH"
    return None
