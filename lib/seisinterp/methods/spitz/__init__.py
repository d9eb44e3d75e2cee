"""Method `spitz`: f-x prediction filters borrowed from lower, unaliased frequencies.

Spitz (1991), Seismic trace interpolation in the F-X domain, Geophysics 56, 785–794.
`printed.py` is the method as the slope letter's scripts run it, and `windowed.py` our default.
The filters are in `prediction.py`, and the windows in `seisinterp/fx_windows.py`.
"""

from math import inf
from typing import Literal

from seisinterp.checks import check_choice, check_count, check_positive
from seisinterp.fx_windows import SMALLEST_PATCH
from seisinterp.gather import Array, Gather
from seisinterp.methods.spitz.printed import restore_as_printed
from seisinterp.methods.spitz.windowed import restore_in_windows
from seisinterp.patches import check_patch

_PRINTED_PREWHITENING = 0.01  # of the mean diagonal element; more is steadier, but weakens events


def fill(
    gather: Gather,
    *,
    order: int = 3,
    patch: tuple[int, int] | None = None,
    algorithm: Literal["windowed", "printed"] = "windowed",
    prewhitening: float | None = None,
    highest: float | None = None,
    lowest: float | None = None,
) -> Array:
    """Fill the gaps with the values that f-x filters predict best, window by window.

    This is the method of Spitz (1991). It returns all traces, (trace, time).

    A plane wave turns by the same phase from one trace to the next at frequency f as over k
    traces at f/k. So where every k-th trace is live, the live traces at f/k give the filter for
    all traces at f. Other patterns are filled from low frequencies upwards, each band with the
    filters of the bands already filled.

    It fails where the data hold nothing at f/k, where events are steep enough to leave a window
    through its top or bottom, and in gaps much wider than the filter.

    Parameters
    ----------
    order
        Prediction coefficients in a filter, which is the most dips that it can hold.
    patch
        Traces and samples in a window. By default a small and a large one are both tried, and
        each counts most where its prediction error is least.
    algorithm
        "printed" is the method as the slope letter's scripts run it: with no windows, and for
        regular gaps only.
    prewhitening, highest, lowest
        For the printed method: its damping, by default 0.01, and the band that it fills, Hz.
    """
    check_count("order", order)
    check_choice("algorithm", algorithm, ("windowed", "printed"))
    printed_options = {"prewhitening": prewhitening, "highest": highest, "lowest": lowest}
    given = {name: value for name, value in printed_options.items() if value is not None}
    if algorithm == "windowed":
        if given:
            raise ValueError("prewhitening, highest and lowest are options of algorithm='printed'")
        if patch is not None:
            check_patch(patch, SMALLEST_PATCH)
        return restore_in_windows(gather, order, patch)

    if patch is not None:
        raise ValueError("algorithm='printed' takes the whole gather; leave patch out")
    for name, value in given.items():
        check_positive(name, value)
    if prewhitening is None:
        prewhitening = _PRINTED_PREWHITENING
    if lowest is None:
        lowest = 0
    if highest is None:
        highest = inf
    if lowest >= highest:
        raise ValueError(f"lowest must lie below highest, not at {lowest:g} Hz")
    return restore_as_printed(gather, order, prewhitening, (lowest, highest))
