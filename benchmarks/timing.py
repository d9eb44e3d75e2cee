"""Measure one piece of work against a reference in the same run, and hold it to a limit."""

import time
from collections.abc import Callable

import numpy as np
from scipy import fft

Work = Callable[[], object]

_UNIT_INPUT = np.random.default_rng(0).standard_normal((256, 1024), dtype=np.float32)
_UNIT_REPEATS = 10  # one round trip is too short to be timed alone


def cpu_time(work: Work, repeats: int = 1) -> float:
    """The least CPU time of `repeats` calls, s."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def round_trip() -> object:
    """The unit of time: an rfft2 and irfft2 of 256 × 1024 float32."""
    return fft.irfft2(fft.rfft2(_UNIT_INPUT))


def ratio(work: Work, reference: Work, repeats: int, reference_repeats: int = 1) -> float:
    """The warm CPU time of `work` over that of the `reference`; the median of `repeats`.

    The two take turns, because a shared machine's speed drifts.
    """
    work()
    reference()
    ratios = [cpu_time(work) / cpu_time(reference, reference_repeats) for _ in range(repeats)]
    return float(np.median(ratios))


def units(work: Work, repeats: int) -> float:
    """The warm CPU time of `work`, in FFT round trips."""
    return ratio(work, round_trip, repeats, _UNIT_REPEATS)


class Limits:
    """Prints rows of a table that end in a value and its limit, and remembers the misses."""

    def __init__(self) -> None:
        self.missed: list[str] = []

    def at_most(self, label: str, value: float, limit: float) -> None:
        """Print a row whose `value` must not exceed the `limit`."""
        self._row(label, value, f"at most {round(limit, 2):g}", is_met=value <= limit)

    def at_least(self, label: str, value: float, limit: float) -> None:
        """Print a row whose `value` must reach the `limit`."""
        self._row(label, value, f"at least {round(limit, 2):g}", is_met=value >= limit)

    def status(self) -> int:
        """Name the misses, and return the exit status: 1 if there are any."""
        if not self.missed:
            return 0
        print(f"\nMissed: {'; '.join(self.missed)}")
        return 1

    def _row(self, label: str, value: float, limit: str, is_met: bool) -> None:
        if not is_met:
            self.missed.append(label)
            limit += ", MISSED"
        print(f"| {label} | {value:.{0 if value >= 100 else 1}f} | {limit} |", flush=True)
