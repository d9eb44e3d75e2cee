"""Let segyio, which shares no code with us, read a SEG-Y or SU file that we have written."""

import math
import os
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import segyio

from seisinterp.io.headers import LARGEST_SIGNED_SHORT
from seisinterp.io.new_headers import short_sampling

# How far what segyio reads may lie from what was meant.
_INTERVAL_TOLERANCE = 2e-6  # of the interval; `short_sampling` rounds it by half as much
_START_TOLERANCE = 6e-6  # s; `restate_times` rounds a delay by up to 5 µs


class View(NamedTuple):
    """What a reader finds in a file."""

    traces: int
    samples: int
    interval: float  # s
    start: float  # of the first trace, s

    def differences(self, other: "View") -> list[str]:
        """Return the names of what is not the same in `other`."""
        is_same = {
            "traces": self.traces == other.traces,
            "samples": self.samples == other.samples,
            "interval": math.isclose(self.interval, other.interval, rel_tol=_INTERVAL_TOLERANCE),
            "start": abs(self.start - other.start) <= _START_TOLERANCE,
        }
        return [name for name in is_same if not is_same[name]]


def view_of(path: Path, form: str, order: str) -> View | None:
    """Return what segyio finds in a file, or None if it cannot open it."""
    with _opened(path, form, order, ignore_geometry=True) as file:
        if file is None or not len(file.samples):
            return None
        if form == "su":
            interval = file.header[0][segyio.su.dt] % 2**16  # segyio reads it as signed
        else:
            interval = segyio.tools.dt(file, fallback_dt=0)
        return View(file.tracecount, len(file.samples), interval / 1e6, file.samples[0] / 1000)


def is_cube(path: Path, order: str) -> bool:
    """Return whether segyio opens a SEG-Y file as a volume, by bytes 189 and 193."""
    with _opened(path, "segy", order, ignore_geometry=False) as file:
        if file is None or file.unstructured:
            return False
        return len(file.ilines) * len(file.xlines) > 1


def confirm(path: Path, form: str, order: str, meant: View, excused: Collection[str] = ()) -> None:
    """Raise ValueError unless segyio finds what is `meant`, but for the `excused` quantities."""
    count, interval = short_sampling(meant.samples, meant.interval)
    if not _is_readable(count) or "traces" in excused:
        return
    found = view_of(path, form, order)
    if found is None:
        raise ValueError("segyio cannot open the output, so it is not kept")
    for name in meant.differences(found):
        if name in excused:
            continue
        if name == "interval" and not _is_readable(interval):
            continue
        raise ValueError(
            f"segyio reads the output's {name} as {getattr(found, name):g}, "
            f"not {getattr(meant, name):g}, so it is not kept"
        )


def _is_readable(value: int) -> bool:
    """Return whether a two-byte field is set, and is right even where segyio takes it as signed."""
    return 0 < value <= LARGEST_SIGNED_SHORT


@contextmanager
def _opened(path: Path, form: str, order: str, ignore_geometry: bool) -> Iterator[Any]:
    """Yield the file as segyio opens it, or None if segyio fails."""
    opener = segyio.su.open if form == "su" else segyio.open
    endian = "big" if order == ">" else "little"
    with _plain_name(path) as name:
        try:
            file = opener(name, endian=endian, ignore_geometry=ignore_geometry)
        except (OSError, RuntimeError, ValueError, IndexError, KeyError, MemoryError):
            yield None
        else:
            with file:
                yield file


@contextmanager
def _plain_name(path: Path) -> Iterator[str]:
    """Yield a name of the file in UTF-8, the only kind that segyio takes; if need be, a link."""
    if os.fsencode(path).decode(errors="replace") == str(path):
        yield str(path)
        return
    with tempfile.TemporaryDirectory() as folder:
        link = Path(folder, "link")
        link.symlink_to(path.resolve())
        yield str(link)
