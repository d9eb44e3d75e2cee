"""Cut a gather into strips of live traces, and predict its other traces strip by strip."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from seisinterp.binning import typical_spacing
from seisinterp.gather import Array, Gather
from seisinterp.methods.wiener.slowness import SlownessModel
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import dominant_period
from seisinterp.moveout.warp import resample
from seisinterp.patches import axis_windows
from seisinterp.threads import thread_map
from seisinterp.transforms.short_time import ShortTime


@dataclass(frozen=True)
class Patching:
    """The options of method `wiener`, which explains them."""

    traces: int
    window: float
    steepest: float
    likely: float
    iterations: int
    balance: bool = False


class Strips:
    """Half-overlapping runs of live traces, which are as wide as the gaps between them need.

    `gather` ascends in `x`. With `curves`, each strip is aligned along them first.
    """

    def __init__(self, gather: Gather, curves: Curves | None, patching: Patching) -> None:
        self.curves, self._data, self._patching = curves, gather.data, patching
        self._live = live = np.flatnonzero(gather.live)
        self._period = dominant_period(gather) / gather.dt  # samples
        spacing = np.ptp(gather.x[live]) / max(1, len(live) - 1)
        self._x = gather.x / (spacing or typical_spacing(gather.x))
        self._strips = [strip for strip, _ in axis_windows(len(live), max(2, patching.traces))]

    def restore(self, wanted: Array) -> tuple[Array, Array]:
        """All traces, with the `wanted` ones estimated, and the rms error of each."""
        rank = np.interp(self._x[wanted], self._x[self._live], np.arange(len(self._live)))
        jobs = []
        for strip in self._strips:
            inside = (rank >= strip.start) & (rank <= strip.stop - 1)
            along = (rank[inside] - strip.start + 0.25) / (strip.stop - strip.start - 0.5)
            if inside.any():
                jobs.append((self._live[strip], wanted[inside], np.sin(np.pi * along) ** 2))

        data = self._data.copy()
        data[wanted] = 0
        variance, total = np.zeros((2, len(data)), dtype=np.float32)
        outcomes = thread_map(lambda job: self._predict(*job[:2]), jobs)
        for (_, targets, weights), (estimate, own_variance) in zip(jobs, outcomes, strict=True):
            data[targets] += weights[:, None] * estimate
            variance[targets] += weights * own_variance
            total[targets] += weights
        total[total == 0] = 1
        return data / total[:, None], np.sqrt(variance / total)

    def sample_misfit(self) -> float:
        """The share of their energy that two strips fail to predict of their own live traces."""
        shares = []
        for index in {len(self._strips) // 4, 3 * len(self._strips) // 4}:
            sources = self._live[self._strips[index]]
            data, _ = self._aligned(sources, sources)
            shares.append(self._fit(data, sources)[0].misfit())
        return float(np.mean(shares))

    def _predict(self, sources: Array, targets: Array) -> tuple[Array, Array]:
        data, back = self._aligned(sources, targets)
        gains = self._gains(data, sources, np.concatenate([sources, targets]))
        source_gain, target_gain = np.split(gains, [len(sources)])
        model, transform = self._fit(data / source_gain, sources)
        spectra, variance = model.predict(self._x[targets])
        estimate = transform.inverse(spectra) * target_gain
        mean_square = (
            2 * variance.sum(axis=(0, 2)) / data.shape[1] * np.mean(target_gain**2, axis=1)
        )
        return estimate if back is None else resample(estimate, back), mean_square

    def _aligned(self, sources: Array, targets: Array) -> tuple[Array, Array | None]:
        """The sources moved onto the middle target, and the positions that lead back."""
        if self.curves is None:
            return self._data[sources], None
        into, back = self.curves.alignment(targets[len(targets) // 2], sources, targets)
        return resample(self._data[sources], into), back

    def _gains(self, data: Array, sources: Array, traces: Array) -> Array:
        """The amplitude of `data`, smoothed in time and across, at each of `traces`."""
        if not self._patching.balance:
            return np.ones((len(traces), 1), dtype=np.float32)
        width = 2 * int(2 * self._period) + 1
        power = np.abs(uniform_filter1d(uniform_filter1d(data**2, width), width))
        level = np.log(power + np.float32(0.01 * power.mean() + 1e-20)) / 2
        distance = np.abs(self._x[traces, None] - self._x[sources])
        nearness = np.exp(-0.3 * (distance**2 - distance.min(axis=1, keepdims=True) ** 2))
        return np.exp(nearness / nearness.sum(axis=1, keepdims=True) @ level).astype(np.float32)

    def _fit(self, data: Array, sources: Array) -> tuple[SlownessModel, ShortTime]:
        patching, x = self._patching, self._x[sources]
        transform = ShortTime(data.shape, patching.window * self._period)
        spectra = transform.forward(data)
        power = np.sum(np.abs(spectra) ** 2, axis=(1, 2))
        count = np.flatnonzero(power >= 1e-4 * power.max())[-1] + 1
        # Enough dips to resolve, over the strip's width, well above the dominant frequency.
        steps = 1 + int(5 * patching.steepest * min(np.ptp(x) + 1, 3 * len(x)))
        dips = patching.steepest * np.linspace(-1, 1, 2 * steps + 1)
        prior = 1 / (1 + (dips / patching.likely) ** 2)
        frequencies = transform.frequencies[:count] * self._period
        model = SlownessModel(spectra[:count], frequencies, x, dips, prior, patching.iterations)
        return model, transform
