"""The most noise that a trace can hold, and so the most that may be taken from it.

A filter cannot tell noise from signal that is unlike on neighbouring traces: aliased ground roll,
statics, a fault. But the record itself bounds its noise, in two ways that no filter enters:

1. Ambient noise goes on all the time, so there is no more of it than the trace's quietest stretch
   holds; as a rule that lies before the first arrivals. Gain can raise it later in the record,
   which shows as a level that lasts to the end on most traces.
2. What a trace shares with either neighbour, at some delay, is not random.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, uniform_filter1d

from seisinterp.denoising.noise import SHORTEST_PERIOD
from seisinterp.gather import Array
from seisinterp.sampling import period_in_samples, unit_traces
from seisinterp.scatter import Scatter
from seisinterp.screening.levels import is_muted
from seisinterp.transforms.short_time import ShortTime

# The first limit.
_QUIET_WINDOW = 3  # periods; it fits before the first arrivals of all but the nearest traces
_QUIET_MARGIN = 10.0  # times; the quietest window of pure noise has a quarter of its power
_QUIET_TRACES = 5  # their median is steadier than one trace's quietest window
_SILENT = 1e-9  # of the peak; a model's wavelets fade below it, where a mute ends abruptly
_MOST_TRACES = 25  # per cent of the traces lie below the level that "most" have
_LASTING_MARGIN = 4.0  # times that level, which is a low one of many windows and traces
_DECAYING = 0.5  # of the power, from the third quarter of the record to the last

# The second limit.
_LONG_WINDOW = 12  # periods; in shorter ones, neighbouring noise correlates by chance
_LONGEST_DELAY = 1.5  # periods from a trace to the next; more lags let more noise match by chance
_BAND = 4  # times the dominant frequency; little is shared above it
_LAGS_A_PERIOD = 40  # finer lags would raise no correlation by a thousandth
_SHARED_MARGIN = 2.5  # times; some noise is shared by chance

_POWER_WINDOW = _LONG_WINDOW / 2  # periods; as far as those long windows lie apart
_TINY = np.finfo(np.float32).tiny


def within_limits(noise: Array, traces: Scatter, strength: float) -> Array:
    """Return `noise` (trace, time), turned down where it is more than the live `traces` can hold.

    `strength` scales the allowed amplitude. A dead trace has the limit of the nearest live one.
    """
    if not traces.data.any():
        return noise
    period = max(period_in_samples(unit_traces(traces.data[traces.live])), SHORTEST_PERIOD)
    limited = noise.copy()
    for members in traces.gathers:
        live = traces.live[members]
        if not live.any():
            continue
        data = traces.data[members[live]]
        limit = np.minimum(_ambient(data, period), _unshared(data, period)) * strength**2
        limit = limit[_nearest_live(traces.x[members], live)]
        # Far above the limit the filter has taken signal, and this share then falls towards zero.
        power = _local_power(noise[members], _POWER_WINDOW * period)
        limited[members] *= limit / np.maximum(np.maximum(power, limit), _TINY)
    return limited


def _nearest_live(x: Array, live: Array) -> Array:
    """For each trace at ascending `x`, the nearest live one, counted among the live ones."""
    numbers = np.arange(live.sum())
    nearest = np.interp(x, x[live], numbers)
    nearest[live] = numbers  # of two live traces at one position, each keeps to itself
    return np.rint(nearest).astype(int)


def _ambient(data: Array, period: float) -> Array:
    """The first limit on the power (trace, time) of the noise in a gather's `data`."""
    width = round(_QUIET_WINDOW * period)
    power = _local_power(data, width)
    power[_touches_a_mute(data, width)] = np.inf

    quietest = power.min(axis=1)
    quietest = np.maximum(quietest, median_filter(quietest, _QUIET_TRACES, mode="mirror"))
    return np.maximum(_QUIET_MARGIN * quietest[:, None], _LASTING_MARGIN * _lasting(power))


def _touches_a_mute(data: Array, width: int) -> Array:
    """Which windows of `width` samples say nothing of the noise; (trace, time).

    The silence between a model's events is no mute: it does show that there is no noise.
    """
    sizes = np.abs(data)
    faintest = np.min(sizes, axis=1, initial=np.inf, where=sizes > 0)
    has_mutes = faintest > _SILENT * sizes.max(axis=1)
    touches = maximum_filter1d(is_muted(data), width) & has_mutes[:, None]
    touches[touches.all(axis=1)] = False  # a trace must keep some window to be measured in
    return touches


def _lasting(power: Array) -> Array:
    """The `power` (time,) that most traces keep up to the end; none, if it dies away there."""
    level = np.percentile(power, _MOST_TRACES, axis=0, method="lower")
    quarters = np.array_split(np.flatnonzero(np.isfinite(level)), 4)
    third, last = quarters[2:]
    if not len(last) or np.median(level[last]) < _DECAYING * np.median(level[third]):
        return np.zeros_like(level)
    least_from_then_on = np.minimum.accumulate(level[::-1])[::-1]
    return np.minimum(least_from_then_on, least_from_then_on[last[0]])


def _unshared(data: Array, period: float) -> Array:
    """The second limit: the power (trace, time) that neither neighbour predicts."""
    if len(data) < 2:
        return np.full(data.shape, np.inf, dtype=np.float32)
    transform = ShortTime(data.shape, _LONG_WINDOW * period)
    pairs = _best_correlations(data, transform, period)

    padded = np.pad(pairs, ((1, 1), (0, 0)))  # the outer traces have one neighbour only
    with_better_neighbour = np.maximum(padded[:-1], padded[1:])
    share_by_window = 1 - np.clip(with_better_neighbour, 0, 1) ** 2
    times = np.arange(data.shape[1])
    share = np.array(
        [np.interp(times, transform.centres, row) for row in share_by_window], dtype=np.float32
    )
    return _SHARED_MARGIN * share * _local_power(data, _POWER_WINDOW * period)


def _best_correlations(data: Array, transform: ShortTime, period: float) -> Array:
    """The correlation of each trace with the next at its best delay; (trace − 1, window)."""
    spectra = transform.forward(data)
    spectra[0] = 0  # a constant would correlate at every delay
    norms = np.linalg.norm(spectra, axis=0) + _TINY
    in_band = transform.frequencies <= _BAND / period
    unit_spectra = spectra[in_band] / norms
    cross_spectra = unit_spectra[:, 1:] * unit_spectra[:, :-1].conj()

    lags = np.arange(-_LONGEST_DELAY, _LONGEST_DELAY, 1 / _LAGS_A_PERIOD) * period
    phase_shifts = np.exp(2j * np.pi * np.outer(lags, transform.frequencies[in_band]))
    by_lag = np.tensordot(phase_shifts.astype(np.complex64), cross_spectra, 1).real
    return by_lag.max(axis=0)


def _local_power(data: Array, width: float) -> Array:
    """The mean square over `width` samples about each sample."""
    power = uniform_filter1d(np.square(data, dtype=float), max(round(width), 1))
    return np.abs(power).astype(np.float32)  # rounding can leave a running mean just below zero
