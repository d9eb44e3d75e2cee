"""`regularize`: check the arguments, estimate each patch, and blend them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.forecast import forecast
from seisinterp.gather import Array, Gather, check_sampling, checked_live, checked_samples
from seisinterp.interpolation.slips import warn_of_units
from seisinterp.moveout.picking import Velocity, as_picks
from seisinterp.moveout.picks import Picks
from seisinterp.notices import collecting, notify
from seisinterp.regularization.axes import OFFSETS, Positions, as_tables
from seisinterp.regularization.patch import estimate_patch
from seisinterp.regularization.planning import Patch, plan
from seisinterp.regularization.traces import Estimate, Recorded
from seisinterp.score import rms
from seisinterp.threads import thread_map

_LEAST_USEFUL_SNR = 0.5  # dB; empty traces score 0, and a fit to noise a little more by chance


@dataclass(frozen=True, eq=False)
class Regularized:
    """The traces that `regularize` returns, and what is known of their quality.

    Attributes
    ----------
    data : (target, time)
        A trace for each target, in their order.
    method
        "auto" or "mwni"; both, if the patches differ; or "none" if nothing was estimated.
    expected_snr
        Forecast of the score on the new traces, dB, against what would have been recorded there,
        noise included. None if there is no new trace.
    error : (target,)
        Expected root-mean-square error of each trace in the units of the data; zero on those that
        were recorded.
    notes
        What was chosen, as sentences.
    """

    data: Array
    method: str
    expected_snr: float | None
    error: Array
    notes: tuple[str, ...]


def regularize(
    data: ArrayLike,
    dt: float,
    positions: Positions,
    targets: Positions,
    velocity: Velocity = None,
    *,
    t0: float = 0.0,
) -> Regularized:
    """Estimate the traces at `targets` from those recorded at `positions`, in one to four axes.

    No trace is binned. Traces on one line, or on a grid of two axes, go to method `auto`. All
    others are fitted by minimum weighted norm where they lie, in overlapping patches. A target at
    the position of a recorded trace gets that trace.

    Parameters
    ----------
    data : (trace, time)
        The recorded traces, in any order. Those that are zero, masked or not finite are dead, and
        those that share a position are averaged.
    dt
        Sample interval, s.
    positions, targets
        Each maps the same names to arrays in metres, with a value for each trace. The names are
        "x" and "y" for the midpoint, and "offset" (signed) or "offset_x" and "offset_y".
    velocity
        For the moveout: m/s, or rows of (time in s, velocity). Without it, velocities are picked,
        and used if they help.
    t0
        Time of the first sample, s.

    Returns
    -------
    Regularized
        The traces as `data` (target, time), the forecast `expected_snr` in dB, and the rms `error`
        to expect of each trace.

    Examples
    --------
    >>> import numpy as np
    >>> from seisinterp import regularize
    >>> from seisinterp.synthetic.events import plane_waves
    >>> recorded = np.random.default_rng(0).uniform(0, 500, 40)
    >>> data = plane_waves(recorded, [2e-4], [0.3]).data
    >>> result = regularize(data, 0.004, {"x": recorded}, {"x": np.arange(0, 501, 25)})
    >>> result.data.shape, result.method, result.expected_snr > 15
    ((21, 256), 'auto', True)
    """
    names, places, wanted = as_tables(positions, targets)
    traces = _live_traces(data, dt, t0, names, places)
    picks = checked_picks(velocity, traces)
    level = np.sqrt(np.mean(rms(traces.data) ** 2))

    def estimate(patch: Patch) -> tuple[Estimate, list[str]]:
        count = len(patch.targets)
        if not len(patch.sources):
            return Estimate(np.zeros((count, 1)), np.full(count, level), ""), []
        with collecting() as messages:  # each patch would repeat them
            part = estimate_patch(traces.select(patch.sources), wanted[patch.targets], picks)
        return part, messages

    output = np.zeros((len(wanted), traces.data.shape[1]), dtype=np.float32)
    error = np.zeros(len(wanted), dtype=np.float32)
    methods = set()
    notes: list[str] = []
    warnings: list[str] = []
    patches = plan(names, traces.places, wanted)
    for patch, (part, messages) in zip(patches, thread_map(estimate, patches), strict=True):
        output[patch.targets] += patch.weights[:, None] * part.data
        error[patch.targets] += patch.weights * part.error
        methods.add(part.method)
        notes += part.notes
        warnings += messages

    is_new = error > 0
    expected_snr = forecast(output[is_new], error[is_new]) if is_new.any() else None
    _warn(warnings, expected_snr)
    method = " and ".join(sorted(methods - {""})) or "none"
    return Regularized(output, method, expected_snr, error, tuple(dict.fromkeys(notes)))


def checked_picks(velocity: Velocity, traces: Recorded) -> Picks | None:
    """The picks that `velocity` stands for, with a warning if it does not suit the `traces`."""
    if velocity is None:
        return None
    gather = Gather(traces.data[:1], traces.dt, [np.median(traces.offsets)], traces.t0)
    picks = as_picks(gather, velocity)
    if {*traces.names} & {*OFFSETS}:
        warn_of_units(gather, velocity)
    else:
        notify("no axis is an offset, so the velocity is not used")
    return picks


def _warn(messages: list[str], expected_snr: float | None) -> None:
    """Give each of the patches' `messages` once, and say so if the result is useless."""
    for message in dict.fromkeys(messages):
        notify(message)
    if expected_snr is not None and expected_snr < _LEAST_USEFUL_SNR:
        notify(
            "the new traces are expected to be no better than empty ones; look at the units of "
            "the positions, and at whether the targets lie among them"
        )


def _live_traces(
    data: ArrayLike, dt: float, t0: float, names: tuple[str, ...], places: Array
) -> Recorded:
    """The live traces of `data`, one at each position, once the arguments are checked."""
    if np.ndim(data) != 2 or np.shape(data)[0] != len(places):
        raise ValueError(
            f"data must be (trace, time), with a trace for each of the {len(places)} positions, "
            f"but has shape {np.shape(data)}; reshape a cube, or transpose it if time comes first"
        )
    check_sampling(dt, t0)
    samples = checked_samples(data, ("trace", "time"))
    live = checked_live(None, samples, data)
    if not live.any():
        raise ValueError("data has no live traces: each is zero, masked or not finite")
    return Recorded(samples, float(dt), float(t0), names, places).select(live).merged()
