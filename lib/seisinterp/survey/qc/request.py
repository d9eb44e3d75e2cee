"""What the user asks of quality control, checked before any work is done."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from seisinterp.checks import check_choice, check_positive
from seisinterp.io.formats import PathLike

Window = str | Sequence[float]

_PICTURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
_FEWEST_INTERVALS = 2  # between samples in a window; fewer show no wave


@dataclass(frozen=True)
class Request:
    """The `picture` and the `table` to write, what to draw, and the least forecast to keep."""

    picture: Path | None = None
    gather: str | None = None
    window: tuple[float, float] | None = None  # s; or in the unit of depth, if that is the axis
    table: Path | None = None
    min_snr: float | None = None  # dB

    @property
    def flag_needing_forecast(self) -> str | None:
        """A given flag that cannot work unless the method forecasts its errors."""
        if self.min_snr is not None:
            return "--min-snr"
        return "--errors" if self.table else None

    def check_window(self, first: float, last: float, interval: float) -> None:
        """Raise ValueError unless the window holds samples of a record from `first` to `last`.

        All three, with the sample `interval`, are in the unit of the window.
        """
        if self.window is None:
            return
        start, end = self.window
        if min(end, last) - max(start, first) < _FEWEST_INTERVALS * interval:
            raise ValueError(
                f"--qc-window {start:g}:{end:g} holds too little of the record, which runs from "
                f"{first:g} to {last:g}; times are in seconds"
            )

    def find_gather(self, names: Sequence[str]) -> str | None:
        """Return the one of `names` that was asked for, or None if the user left that open.

        "cdp 700" is found by its whole name or by "700", and "iline 3, xline 5" also by "3,5".
        """
        if self.gather is None:
            return None
        asked = _words(self.gather)
        found = [name for name in names if _words(name) == asked]
        if not found:
            found = [name for name in names if _numbers(name) == asked]
        if not found:
            there = repr(names[0]) if len(names) == 1 else f"{names[0]!r} to {names[-1]!r}"
            raise ValueError(f"--qc-gather {self.gather} names no gather; there is only {there}")
        return found[0]


def checked_request(
    qc: PathLike | None = None,
    qc_gather: str | int | None = None,
    qc_window: Window | None = None,
    errors: PathLike | None = None,
    min_snr: float | None = None,
) -> Request:
    """Return what the flags of these names ask for, or raise ValueError. `fill` explains them.

    The caller must still check that the files may be written.
    """
    picture = None if qc is None else Path(qc)
    table = None if errors is None else Path(errors)
    if picture:
        check_choice("kind of picture", picture.suffix.lower(), _PICTURE_SUFFIXES)
    elif qc_gather is not None or qc_window is not None:
        raise ValueError("--qc-gather and --qc-window say what to draw, so they need --qc")
    if table and table.suffix.lower() != ".csv":
        raise ValueError(f"--errors writes a CSV table, so give {table} the suffix .csv")
    if min_snr is not None:
        check_positive("min_snr", min_snr)  # no forecast is below 0 dB, the score of a dead trace
    return Request(
        picture=picture,
        gather=None if qc_gather is None else str(qc_gather),
        window=None if qc_window is None else _checked_window(qc_window),
        table=table,
        min_snr=min_snr,
    )


def _checked_window(given: Window) -> tuple[float, float]:
    try:
        start, end = map(float, given.split(":") if isinstance(given, str) else given)
    except (TypeError, ValueError):
        start = end = math.nan
    if not (math.isfinite(start) and math.isfinite(end) and start < end):
        raise ValueError(f"--qc-window takes a time and a later one, as 0.5:2, not {given!r}")
    return start, end


def _words(name: str) -> list[str]:
    return re.findall(r"[^\s,=]+", name.lower())


def _numbers(name: str) -> list[str]:
    return [word for word in _words(name) if word.lstrip("-").isdigit()]
