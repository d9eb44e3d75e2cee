"""Method `pyramid`: one prediction-error filter for all the frequencies of a patch.

Guitton and Claerbout, Theory and practice of interpolation in the pyramid domain, Stanford
Exploration Project report 139, whose equation numbers these are.

To follow the paper, read `transforms/pyramid.py` (equations 1 to 12), `filters.py` and then
`printed.py`. Our changes stand apart:

- `widening.py` is the default loop, which calls `direct_fit.py` and `covariance.py`. Both loops
  solve their small systems with `hermitian.py`.
- `sampling.py` chooses δu.
- `line.py` lays out the patches of a gather, and `plane.py` those of a volume. `patching.py` runs
  a loop on each.
"""

from collections.abc import Sequence
from typing import Literal

from seisinterp.checks import check_choice, check_count, check_positive
from seisinterp.gather import Array, Gather
from seisinterp.methods.pyramid.line import restore_gather
from seisinterp.methods.pyramid.plane import restore_volume
from seisinterp.volume import Volume

# The defaults of each algorithm. A longer filter holds more dips, and more iterations carry it
# more safely into the aliased band; both cost time.
_ORDER = {"widening": 24, "printed": 12}
_ITERATIONS = {"widening": 5, "printed": 15}
_ITERATIONS_IN_A_VOLUME = 9


def fill(
    gather: Gather | Volume,
    *,
    du: float | None = None,
    order: int | None = None,
    iterations: int | None = None,
    patch: Sequence[int] | None = None,
    algorithm: Literal["widening", "printed"] = "widening",
    room: int | None = None,
    denoise: bool = False,
) -> Array:
    """Fill the gaps of each patch with plane waves whose dips are the same at all frequencies.

    This is the method of Guitton and Claerbout, Stanford Exploration Project report 139. It returns
    the estimate of all traces, in the shape of the data.

    It fails where events curve or disperse within a patch, and where no signal lies below the
    first aliased frequency; with regular gaps, nearly parallel events cost accuracy. Gaps wider
    than a patch stay empty. To add traces, pass the gather through `binning.refine` first,
    halving the spacing once for each call.

    Parameters
    ----------
    du
        Bin size δu in the pyramid, m/s. By default a sixth of equation 11's limit for the
        steepest dip found, or a quarter of it for the printed loop.
    order
        Prediction coefficients in the filter: by default 24, or 12 for the printed loop.
    iterations
        How often the filter is estimated: by default 5 times, 9 in a volume, or 15
        for the printed loop.
    patch
        Traces and samples in a patch. By default a small and a large one are both tried, and
        each counts most where it best predicts the live traces from one another. In a volume
        there is one size, and the number of gathers may stand in front.
    algorithm
        "printed" is the paper's loop. Ours, "widening", learns the filter from low frequencies
        first and allows for noise, so it needs fewer iterations and no room. The printed loop has
        no 3-D form, and takes a volume gather by gather.
    room
        For the printed loop: how many trace intervals before each patch x = 0 lies. By default
        0.6 of the patch's width. With none the loop fails.
    denoise
        Work on patches without gaps too.
    """
    check_choice("algorithm", algorithm, ("widening", "printed"))
    if order is None:
        order = _ORDER[algorithm]
    if iterations is None:
        is_volume = isinstance(gather, Volume)
        iterations = _ITERATIONS_IN_A_VOLUME if is_volume else _ITERATIONS[algorithm]
    check_count("order", order)
    check_count("iterations", iterations)
    if room is not None:
        check_count("room", room, least=0)
    if du is not None:
        check_positive("du", du)

    if isinstance(gather, Volume):
        return restore_volume(gather, du, order, iterations, patch, denoise)
    is_printed = algorithm == "printed"
    return restore_gather(gather, du, order, iterations, patch, is_printed, room, denoise)
