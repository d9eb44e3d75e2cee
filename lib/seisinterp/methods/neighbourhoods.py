"""Overlapping patches of traces at their true positions, for `alft` and `radon`."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from seisinterp.binning import mean_step
from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Array
from seisinterp.patches import axis_windows
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map
from seisinterp.transforms.short_time import ShortTime

_FEWEST = 2  # live positions along an axis of a patch; then every gap lies within some patch
_TAPER_OVERHANG = 0.25  # steps beyond a patch's ends, so that its outer traces keep some weight


class Patch(NamedTuple):
    """Neighbouring live traces in short time windows, and where others are wanted.

    Positions are across the gathers and along them. Their unit is the mean step from one live
    gather, or live position, to the next. Each window is scaled to a peak of one.
    """

    spectra: Array  # (frequency, window, source)
    frequencies: Array  # cycles a dominant period
    sources: Array  # (2, source)
    targets: Array  # (2, target)

    @property
    def widths(self) -> Array:
        """How far the sources and targets spread along each axis, (2,)."""
        return np.ptp(np.hstack([self.sources, self.targets]), axis=1)


class _Members(NamedTuple):
    sources: Array  # indices of traces
    rows: Array  # indices among the wanted traces
    weights: Array  # of those rows, falling towards the patch's edges
    steps: Array  # (2, 1), the units of the patch's positions


def in_neighbourhoods(
    predict: Callable[[Patch], Array],
    scatter: Scatter,
    *,
    gathers: int,
    traces: int,
    window: float,
    denoise: bool,
) -> Scatter:
    """Return `scatter` with a blend of `predict(patch)` on its dead traces, or all to `denoise`.

    A patch has about so many live `traces` from so many live `gathers`, and so is as wide as its
    gaps need. Its time windows are `window` dominant periods long. `predict` returns the spectra
    (frequency, window, target). Patches that hold no wanted trace cost nothing.
    """
    check_count("gathers", gathers, _FEWEST)
    check_count("traces", traces, _FEWEST)
    check_positive("window", window)
    wanted = np.flatnonzero(~scatter.live | denoise)
    period = scatter.period
    short_time = ShortTime(scatter.data.shape, window * period)
    positions = np.array([scatter.y, scatter.x])

    def restore(members: _Members) -> Array:
        spectra = short_time.forward(scatter.data[members.sources]).swapaxes(1, 2)
        peaks = np.abs(spectra).max(axis=(0, 2), keepdims=True)
        patch = Patch(
            np.ascontiguousarray(spectra / np.maximum(peaks, np.finfo(np.float32).tiny)),
            short_time.frequencies * period,
            positions[:, members.sources] / members.steps,
            positions[:, wanted[members.rows]] / members.steps,
        )
        return short_time.inverse((peaks * predict(patch)).swapaxes(1, 2))

    patches = list(_cut(scatter, wanted, gathers, traces))
    blend = np.zeros((len(wanted), scatter.data.shape[1]), dtype=np.float32)
    total = np.zeros(len(wanted), dtype=np.float32)
    for members, estimate in zip(patches, thread_map(restore, patches), strict=True):
        blend[members.rows] += members.weights[:, None] * estimate
        total[members.rows] += members.weights
    data = scatter.data.copy()
    data[wanted] = blend / total[:, None]
    return scatter.with_data(data)


def symmetric_grid(limits: tuple[float, float], counts: Array) -> Array:
    """Return zero and so many values on either side, up to the `limits`, as (2, across, along)."""
    axes = [
        np.arange(-count, count + 1) * limit / max(count, 1)
        for limit, count in zip(limits, counts, strict=True)
    ]
    return np.array(np.meshgrid(*axes, indexing="ij"))


def _cut(scatter: Scatter, wanted: Array, gathers: int, traces: int) -> Iterator[_Members]:
    """Bands of live gathers, each cut into runs of live positions."""
    live = np.flatnonzero(scatter.live)
    lines = np.unique(scatter.y[live])
    for band, across in _runs(lines, gathers, scatter.y[wanted]):
        sources = live[np.isin(scatter.y[live], band)]
        columns = np.unique(scatter.nodes[sources])
        steps = np.array([[mean_step(lines, scatter.y)], [mean_step(columns, scatter.nodes)]])
        width = max(round(traces * len(columns) / len(sources)), _FEWEST)
        for run, along in _runs(columns, width, scatter.nodes[wanted]):
            weights = across * along
            rows = np.flatnonzero(weights)
            if len(rows):
                inside = np.isin(scatter.nodes[sources], run)
                yield _Members(sources[inside], rows, weights[rows], steps)


def _runs(live: Array, size: int, wanted: Array) -> Iterator[tuple[Array, Array]]:
    """Runs of `size` of the ascending `live` positions, each with its taper at those `wanted`."""
    ranks = np.interp(wanted, live, np.arange(len(live)))
    for run, _ in axis_windows(len(live), size):
        places = ranks - run.start
        last = run.stop - run.start - 1
        taper = np.sin(np.pi * (places + _TAPER_OVERHANG) / (last + 2 * _TAPER_OVERHANG)) ** 2
        yield live[run], np.where((places >= 0) & (places <= last), taper, 0)
