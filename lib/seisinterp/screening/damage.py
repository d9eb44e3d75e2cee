"""Find samples that are certainly no signal: null values, constants and isolated spikes.

Recorders and programs make these faults, and the ground does not. So they alone count in samples.
"""

import numpy as np
from scipy.ndimage import binary_opening, rank_filter

from seisinterp.gather import Array
from seisinterp.screening.decay import decay_in
from seisinterp.screening.levels import without_levels
from seisinterp.screening.neighbours import NEIGHBOURS, beside

_FLAT_RUN = 16  # equal samples; rounding makes shorter runs
_NEAR_THE_CLIP = 0.5  # of the peak; a clipped trace has other samples beyond it, on their way there

_WIDEST_SPIKE = 2  # samples; whatever has passed an anti-alias filter is wider
_SURROUNDINGS = 11  # samples about a spike, itself included; a wavelet has other large ones there
_ALONE = 4.0  # times its surroundings; the sharpest pulse that sampling allows reaches 3 to 4
_ALONE_AT_SOURCE = 20.0  # the same beside the source, where the pulse may be that sharp
_ABOVE_USUAL = 3.3  # times the usual sharpness of a peak; data aliased in time need this bar
_AT_SOURCE = 3.0  # times: an expected rise that shows a trace to be beside the source
_ABOVE_NEIGHBOURS = 1.5  # times their peak; in a reflectivity series every trace has such spikes


def null_samples(data: Array, levels: Array) -> Array:
    """Return a mask of the samples of `data` (trace, time) that are a filler for no value.

    That is all of a constant trace, and runs of one value that hold most of a trace's energy about
    its entry in `levels` (trace, 1).
    """
    is_constant = (data.max(axis=1) == data.min(axis=1)) & (data[:, 0] != 0)
    nulls = np.zeros(data.shape, dtype=bool)
    repeats = (np.diff(data) == 0) & (data[:, 1:] != 0)
    may_have_a_run = repeats.sum(axis=1) >= _FLAT_RUN - 1
    for row in np.flatnonzero(may_have_a_run & ~is_constant):
        trace = without_levels(data[[row]], levels[[row]])[0].astype(float)
        nulls[row] = _null_runs(trace, repeats[row])
    if np.all(nulls.any(axis=1) | is_constant):  # then that is what these data are like
        nulls[:] = False
    nulls[is_constant] = True
    return nulls


def spike_samples(data: Array, x: Array, x_is_offset: bool) -> Array:
    """Return a mask of the spikes in `data` (trace, time), about zero and at ascending `x`.

    A spike stands above the neighbouring traces, and far above the samples around it.
    """
    spikes = np.zeros(data.shape, dtype=bool)
    if len(data) <= NEIGHBOURS:
        return spikes
    sizes = np.abs(data)
    peaks = sizes.max(axis=1).astype(float)
    least_size = _ABOVE_NEIGHBOURS * beside(peaks[:, None]).stronger[:, 0]

    is_at_source = decay_in(data, x, x_is_offset).rise > _AT_SOURCE
    usual_sharpness = np.median(_sharpness_of_peaks(sizes))
    least_sharpness = np.where(is_at_source, _ALONE_AT_SOURCE, _ALONE)
    least_sharpness = np.maximum(least_sharpness, _ABOVE_USUAL * usual_sharpness)

    for row in np.flatnonzero(peaks > least_size):
        # The largest sample nearby that cannot be part of the spike.
        surroundings = rank_filter(sizes[row], -1 - _WIDEST_SPIKE, _SURROUNDINGS, mode="mirror")
        sharpness = np.full(len(surroundings), least_sharpness[row])
        # The record may start or stop in the middle of a wavelet, and leave only its last samples.
        sharpness[:_WIDEST_SPIKE] = max(least_sharpness[row], _ALONE_AT_SOURCE)
        sharpness[-_WIDEST_SPIKE:] = max(least_sharpness[row], _ALONE_AT_SOURCE)
        spikes[row] = sizes[row] > np.maximum(sharpness * surroundings, least_size[row])
    return spikes


def _sharpness_of_peaks(sizes: Array) -> Array:
    """How many times each trace's largest of `sizes` (trace, time) exceeds its surroundings."""
    margin = _SURROUNDINGS // 2
    padded = np.pad(sizes, ((0, 0), (margin, margin)), mode="reflect")
    about_peak = sizes.argmax(axis=1)[:, None] + np.arange(_SURROUNDINGS)
    ordered = np.sort(np.take_along_axis(padded, about_peak, axis=1)).astype(float)
    surroundings = ordered[:, -1 - _WIDEST_SPIKE]
    return ordered[:, -1] / np.where(surroundings > 0, surroundings, np.inf)


def _null_runs(trace: Array, repeats: Array) -> Array:
    """The null samples of one `trace`; `repeats` says which samples equal the next."""
    long_runs = binary_opening(repeats, np.ones(_FLAT_RUN - 1))
    is_flat = np.append(long_runs, False) | np.append(False, long_runs)
    flat = np.abs(trace[is_flat])
    others = np.abs(trace[~is_flat])
    if np.sum(flat**2) <= np.sum(others**2):
        return np.zeros_like(is_flat)
    other_peak = others.max(initial=0)
    is_clipped = _NEAR_THE_CLIP * flat.max() < other_peak < flat.max() / _NEAR_THE_CLIP
    if is_clipped:
        return np.zeros_like(is_flat)
    return is_flat
