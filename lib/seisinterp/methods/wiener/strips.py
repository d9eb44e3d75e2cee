"""Cut gathers into patches of live traces, and predict their other traces patch by patch."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from seisinterp.binning import mean_step
from seisinterp.gather import Array
from seisinterp.methods.wiener.balancing import gains_for
from seisinterp.methods.wiener.patching import Patching, slownesses
from seisinterp.methods.wiener.slowness import SlownessModel
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.warp import resample
from seisinterp.patches import axis_windows
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map
from seisinterp.transforms.short_time import ShortTime

_MOST_TRACES_A_GATHER = 6.5  # in a patch of a volume; wider ones align badly along moveout
# A wider patch gets a finer list of dips. This bounds that list where a few traces lie far apart.
_MOST_STEPS_A_TRACE = 3
_SAMPLE_STRIDE = 3  # a sample patch hides every third trace, so each keeps both its neighbours
_TAPER_MARGIN = 0.25  # steps beyond a patch at which its taper is zero, so that its ends count too
_TINY_ENERGY = 1e-30  # keeps ratios defined where traces are silent


class TraceEstimates(NamedTuple):
    """What is known of the wanted traces."""

    data: Array  # (trace, time)
    error: Array  # (trace,): the expected rms error, or zero if that was not asked for
    reached: Array  # (trace,): a mask of those that there were live traces to estimate from


class _PatchTraces(NamedTuple):
    """The traces of one patch, as indices."""

    sources: Array  # the live ones, ascending along
    targets: Array
    weights: Array  # of the targets, which fall towards the edges
    steps: Array  # (axis, 1): from one live gather, and one live node, to the next


class Strips:
    """Overlapping strips of live gathers, each cut into overlapping runs of live traces.

    A patch is thus as wide as the gaps in it need. With `moveout` it is aligned first.
    `period` is the dominant one, in samples.
    """

    def __init__(
        self, traces: Scatter, period: float, moveout: LineMoveout | None, patching: Patching
    ) -> None:
        if patching.gathers == 1:  # then no position has to be shared
            traces = replace(traces, nodes=traces.x)
        self._traces = traces
        self._period = period
        self._patching = patching
        self.moveout = moveout

    def restore(self, wanted: Array, with_error: bool = False) -> TraceEstimates:
        """Estimate the `wanted` traces, which are given as ascending indices."""
        data = np.zeros((len(wanted), self._traces.data.shape[1]), dtype=np.float32)
        variance = np.zeros(len(wanted), dtype=np.float32)
        total_weight = np.zeros(len(wanted), dtype=np.float32)
        patches = list(self._patches(wanted))
        predictions = thread_map(partial(self._predict, with_error=with_error), patches)
        for patch, (estimate, mean_square_error) in zip(patches, predictions, strict=True):
            rows = wanted.searchsorted(patch.targets)
            data[rows] += patch.weights[:, None] * estimate
            variance[rows] += patch.weights * mean_square_error
            total_weight[rows] += patch.weights
        reached = total_weight > 0
        total_weight[~reached] = 1
        data /= total_weight[:, None]
        return TraceEstimates(data, np.sqrt(variance / total_weight), reached)

    def sample_misfit(self, patch_count: int) -> float:
        """How badly so many patches, evenly spread, predict withheld traces: the mean in dB."""
        patches = list(self._patches(np.flatnonzero(self._traces.live)))
        indices = {int(len(patches) * (n + 0.5) / patch_count) for n in range(patch_count)}
        trials = []
        for index in indices:
            sources = patches[index].sources
            hidden = sources[1:-1:_SAMPLE_STRIDE]
            if len(hidden):
                kept = sources[~np.isin(sources, hidden)]
                trials.append(patches[index]._replace(sources=kept, targets=hidden))
        if not trials:
            return 0.0
        return float(sum(thread_map(self._misfit, trials)) / len(trials))

    def _misfit(self, patch: _PatchTraces) -> float:
        """The mean, in dB, of the relative errors of a patch whose targets are live."""
        truth = self._traces.data[patch.targets]
        estimate, _ = self._predict(patch, with_error=False)
        errors = np.sum((estimate - truth) ** 2, axis=1) + _TINY_ENERGY
        energies = np.sum(truth**2, axis=1) + _TINY_ENERGY
        return np.mean(10 * np.log10(errors / energies))

    def _patches(self, wanted: Array) -> Iterator[_PatchTraces]:
        """All patches that hold any of the `wanted` traces."""
        y = self._traces.y
        live = np.flatnonzero(self._traces.live)
        lines = np.unique(y[live])
        if self._patching.gathers == 1:  # then a gather with no live trace is out of reach
            wanted = wanted[np.isin(y[wanted], lines)]
        source_ranks = _ranks(y[live], lines)
        target_ranks = _ranks(y[wanted], lines)
        for strip, _ in axis_windows(len(lines), self._patching.gathers):
            inside = _within(target_ranks, strip)
            targets = wanted[inside]
            if len(targets):
                sources = live[_within(source_ranks, strip)]
                weights = _taper(target_ranks[inside], strip)
                yield from self._patches_of_strip(sources, targets, weights, lines[strip])

    def _patches_of_strip(
        self, sources: Array, targets: Array, weights_across: Array, lines: Array
    ) -> Iterator[_PatchTraces]:
        """The patches of the strip whose live gathers lie at `lines`."""
        nodes = self._traces.nodes
        sources = sources[np.argsort(nodes[sources], kind="stable")]
        columns, column_starts = np.unique(nodes[sources], return_index=True)
        column_starts = np.append(column_starts, len(sources))
        members = np.concatenate([sources, targets])
        step_across = mean_step(lines, self._traces.y[members])
        step_along = mean_step(columns, nodes[members])
        steps = np.array([[step_across], [step_along]])

        traces_a_patch: float = self._patching.traces
        if len(lines) > 1:
            traces_a_patch = min(traces_a_patch, _MOST_TRACES_A_GATHER * len(lines))
        columns_a_patch = max(2, round(traces_a_patch * len(columns) / len(sources)))

        ranks = _ranks(nodes[targets], columns)
        for run, _ in axis_windows(len(columns), columns_a_patch, self._patching.overlap):
            inside = (ranks >= run.start) & (ranks <= run.stop - 1)
            if inside.any():
                run_sources = sources[column_starts[run.start] : column_starts[run.stop]]
                weights = weights_across[inside] * _taper(ranks[inside], run)
                yield _PatchTraces(run_sources, targets[inside], weights.astype(np.float32), steps)

    def _predict(self, patch: _PatchTraces, with_error: bool) -> tuple[Array, Array | float]:
        """The targets (trace, time), and their mean square errors, which are 0 unless asked for."""
        source_count = len(patch.sources)
        members = np.concatenate([patch.sources, patch.targets])
        places = np.array([self._traces.y[members], self._traces.nodes[members]]) / patch.steps

        data = self._traces.data[patch.sources]
        if self.moveout:
            way_in, way_back = self._alignment(self.moveout, patch)
            data = resample(data, way_in)
        if self._patching.balance:
            gains = gains_for(data, places, self._period)
            data = data / gains[:source_count]

        estimate, mean_square_error = self._predict_by_windows(data, places, with_error)

        if self._patching.balance:
            target_gains = gains[source_count:]
            estimate *= target_gains
            mean_square_error *= np.mean(target_gains**2, axis=1)
        if self.moveout:
            estimate = resample(estimate, way_back)
        return estimate, mean_square_error

    def _alignment(self, moveout: LineMoveout, patch: _PatchTraces) -> tuple[Array, Array]:
        """Positions that move the sources onto the middle target, and from there to each target."""
        members = np.concatenate([patch.sources, patch.targets])
        source_rows = np.arange(len(patch.sources))
        target_rows = np.arange(len(patch.sources), len(members))
        by_offset = self._traces.x[patch.targets].argsort(kind="stable")
        middle_row = target_rows[by_offset[len(by_offset) // 2]]
        return moveout.curves(members).alignment(middle_row, source_rows, target_rows)

    def _predict_by_windows(
        self, data: Array, places: Array, with_error: bool
    ) -> tuple[Array, Array | float]:
        """`_predict`, from the sources' prepared `data`; their `places` precede the targets'."""
        source_count, samples = data.shape
        transform = ShortTime(data.shape, self._patching.window * self._period)
        frequency_step = transform.frequencies[1] * self._period  # cycles a period
        axes, prior = slownesses(self._patching, *_widths(places, source_count))
        model = SlownessModel(
            transform.forward(data), frequency_step, places[:, :source_count], axes, prior
        )
        model.fit(self._patching.iterations, self._patching.blur)
        spectra, variance = model.predict(places[:, source_count:], with_error)
        estimate = transform.inverse(spectra)
        if variance is None:
            return estimate, 0.0
        # The negative frequencies hold as much again.
        return estimate, 2 * variance.sum(axis=(0, 2)) / samples


def _widths(places: Array, source_count: int) -> tuple[int, int]:
    """How many steps the sources span across and along; 0 across if all `places` share a gather."""
    sources = places[:, :source_count]
    spans = sources.max(axis=1) - sources.min(axis=1) + 1
    across, along = np.minimum(spans, _MOST_STEPS_A_TRACE * source_count)
    if np.ptp(places[0]) == 0:
        return 0, round(along)
    return round(across), round(along)


def _ranks(positions: Array, live: Array) -> Array:
    """Where `positions` fall among the ascending `live` ones, as fractional indices."""
    return np.interp(positions, live, np.arange(len(live)))


def _within(ranks: Array, window: slice) -> slice:
    """Which of the ascending `ranks` lie in the `window`."""
    return slice(ranks.searchsorted(window.start), ranks.searchsorted(window.stop - 1, "right"))


def _taper(ranks: Array, window: slice) -> Array:
    """Weights that are highest for the `ranks` in the middle of the `window`."""
    length = window.stop - window.start - 1 + 2 * _TAPER_MARGIN
    return np.sin(np.pi * (ranks - window.start + _TAPER_MARGIN) / length) ** 2
