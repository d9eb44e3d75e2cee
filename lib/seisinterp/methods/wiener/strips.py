"""Cut gathers into patches of live traces, and predict their other traces patch by patch."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array
from seisinterp.methods.wiener.patching import Patching, slownesses
from seisinterp.methods.wiener.slowness import SlownessModel
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.warp import resample
from seisinterp.patches import axis_windows
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map
from seisinterp.transforms.short_time import ShortTime

_MOST_TRACES_A_GATHER = 6.5  # in a patch of a volume; wider ones align badly along moveout


class Restored(NamedTuple):
    """For each wanted trace: its estimate, its rms error, and whether any patch held it."""

    data: Array
    error: Array
    reached: Array


class _Job(NamedTuple):
    sources: Array  # ascending along
    targets: Array
    weights: Array  # of the targets, which fall towards the edges
    steps: Array  # (axis, 1): from one live gather, and one live node, to the next


class Strips:
    """Overlapping bands of live gathers, each cut into overlapping runs of live traces.

    A patch is thus as wide as the gaps in it need. With `moveout` it is aligned first.
    `period` is the dominant one, in samples.
    """

    def __init__(
        self, traces: Scatter, period: float, moveout: LineMoveout | None, patching: Patching
    ) -> None:
        self._traces, self._period, self._patching = traces, period, patching
        self.moveout = moveout
        if patching.gathers == 1:  # then no position has to be shared
            self._traces = replace(traces, nodes=traces.x)

    def restore(self, wanted: Array, with_error: bool = False) -> Restored:
        """Estimate the `wanted` traces, which are given as ascending indices."""
        data = np.zeros((len(wanted), self._traces.data.shape[1]), dtype=np.float32)
        variance, total = np.zeros((2, len(wanted)), dtype=np.float32)
        jobs = list(self._jobs(wanted))
        outcomes = thread_map(lambda job: self._predict(job, with_error), jobs)
        for job, (estimate, own_variance) in zip(jobs, outcomes, strict=True):
            rows = wanted.searchsorted(job.targets)
            data[rows] += job.weights[:, None] * estimate
            variance[rows] += job.weights * own_variance
            total[rows] += job.weights
        reached = total > 0
        total[~reached] = 1
        data /= total[:, None]
        return Restored(data, np.sqrt(variance / total), reached)

    def sample_misfit(self, patches: int = 3) -> float:
        """How badly so many `patches` predict withheld traces: the mean error in dB."""
        jobs, trials = list(self._jobs(np.flatnonzero(self._traces.live))), []
        for index in {int(len(jobs) * (number + 0.5) / patches) for number in range(patches)}:
            sources = jobs[index].sources
            if len(sources) > 2:
                hidden = sources[1:-1:3]
                kept = sources[~np.isin(sources, hidden)]
                trials.append(jobs[index]._replace(sources=kept, targets=hidden))

        def decibels(job: _Job) -> float:
            truth = self._traces.data[job.targets]
            errors = np.sum((self._predict(job)[0] - truth) ** 2, axis=1)
            return np.mean(10 * np.log10((errors + 1e-30) / (np.sum(truth**2, axis=1) + 1e-30)))

        return float(sum(thread_map(decibels, trials)) / max(len(trials), 1))

    def _jobs(self, wanted: Array) -> Iterator[_Job]:
        traces, patching = self._traces, self._patching
        live = np.flatnonzero(traces.live)
        lines = np.unique(traces.y[live])
        if patching.gathers == 1:
            wanted = wanted[np.isin(traces.y[wanted], lines)]
        source_ranks, target_ranks = (_ranks(traces.y[each], lines) for each in (live, wanted))
        for band, _ in axis_windows(len(lines), patching.gathers):
            targets = _within(target_ranks, band)
            if targets.start < targets.stop:
                across = _taper(target_ranks[targets], band)
                sources = live[_within(source_ranks, band)]
                yield from self._runs(sources, wanted[targets], across, lines[band])

    def _runs(self, sources: Array, targets: Array, across: Array, lines: Array) -> Iterator[_Job]:
        """The patches of the band of gathers at `lines`."""
        nodes, patching = self._traces.nodes, self._patching
        sources = sources[np.argsort(nodes[sources], kind="stable")]
        columns, starts = np.unique(nodes[sources], return_index=True)
        starts = np.append(starts, len(sources))
        everywhere = np.concatenate([sources, targets])
        steps = np.array(
            [[_step(lines, self._traces.y[everywhere])], [_step(columns, nodes[everywhere])]]
        )
        size: float = patching.traces
        if len(lines) > 1:
            size = min(size, _MOST_TRACES_A_GATHER * len(lines))
        width = max(2, round(size * len(columns) / len(sources)))
        ranks = _ranks(nodes[targets], columns)
        for run, _ in axis_windows(len(columns), width, patching.overlap):
            inside = (ranks >= run.start) & (ranks <= run.stop - 1)
            if inside.any():
                own = sources[starts[run.start] : starts[run.stop]]
                weights = across[inside] * _taper(ranks[inside], run)
                yield _Job(own, targets[inside], weights.astype(np.float32), steps)

    def _predict(self, job: _Job, with_error: bool = False) -> tuple[Array, Array | float]:
        """The targets (trace, time), and their mean square errors."""
        both, count = np.concatenate([job.sources, job.targets]), len(job.sources)
        places = np.array([self._traces.y[both], self._traces.nodes[both]]) / job.steps
        data, back = self._aligned(both, count)
        gains = self._gains(data, places) if self._patching.balance else None
        transform = ShortTime(data.shape, self._patching.window * self._period)
        spectra = transform.forward(data if gains is None else data / gains[:count])
        model = self._fit(spectra, transform.frequencies[1], places)
        spectra, variance = model.predict(places[:, count:], with_error)
        estimate = transform.inverse(spectra)
        mean_square = 0.0 if variance is None else 2 * variance.sum(axis=(0, 2)) / data.shape[1]
        if gains is not None:
            estimate *= gains[count:]
            mean_square *= np.mean(gains[count:] ** 2, axis=1)
        return estimate if back is None else resample(estimate, back), mean_square

    def _aligned(self, both: Array, count: int) -> tuple[Array, Array | None]:
        """The first `count` traces moved onto the middle one of the others, and the way back."""
        data = self._traces.data[both[:count]]
        if self.moveout is None:
            return data, None
        sources, targets = np.arange(count), np.arange(count, len(both))
        middle = targets[self._traces.x[both[count:]].argsort(kind="stable")[len(targets) // 2]]
        into, back = self.moveout.curves(both).alignment(middle, sources, targets)
        return resample(data, into), back

    def _gains(self, data: Array, places: Array) -> Array:
        """The amplitude of the sources' `data`, smoothed in time and space, at all `places`."""
        width = 2 * int(2 * self._period) + 1
        power = np.abs(uniform_filter1d(uniform_filter1d(data**2, width), width))
        level = np.log(power + np.float32(0.01 * power.mean() + 1e-20)) / 2
        squares = np.sum((places[:, :, None] - places[:, None, : len(data)]) ** 2, axis=0)
        nearness = np.exp(-0.3 * np.minimum(squares - squares.min(axis=1, keepdims=True), 100))
        return np.exp((nearness / nearness.sum(axis=1, keepdims=True)).astype("f4") @ level)

    def _fit(self, spectra: Array, step: float, places: Array) -> SlownessModel:
        """`places` are those of the sources, whose `spectra` lie `step` apart, and the targets."""
        patching, sources = self._patching, places[:, : spectra.shape[1]]
        widths = np.minimum(sources.max(axis=1) - sources.min(axis=1) + 1, 3 * spectra.shape[1])
        across = round(widths[0]) if np.ptp(places[0]) else 0
        axes, prior = slownesses(patching, across, round(widths[1]))
        model = SlownessModel(spectra, step * self._period, sources, axes, prior)
        model.fit(patching.iterations, patching.blur)
        return model


def _step(live: Array, positions: Array) -> float:
    """The mean distance between the ascending `live` ones of `positions`."""
    return (live[-1] - live[0]) / (len(live) - 1) if len(live) > 1 else typical_spacing(positions)


def _ranks(positions: Array, live: Array) -> Array:
    """Where `positions` fall among the ascending `live` ones, as fractional indices."""
    return np.interp(positions, live, np.arange(len(live)))


def _within(ranks: Array, window: slice) -> slice:
    """Which of the ascending `ranks` lie in the `window`."""
    return slice(ranks.searchsorted(window.start), ranks.searchsorted(window.stop - 1, "right"))


def _taper(ranks: Array, window: slice) -> Array:
    return np.sin(np.pi * (ranks - window.start + 0.25) / (window.stop - window.start - 0.5)) ** 2
