"""Method `wiener`: the best linear estimate, given each patch's own slowness spectrum."""

from dataclasses import dataclass, replace

import numpy as np

from seisinterp.binning import typical_spacing
from seisinterp.checks import check_count, check_positive
from seisinterp.gather import Array, Gather, Result
from seisinterp.moveout.curves import Curves
from seisinterp.moveout.picking import Velocity, as_picks, dominant_period
from seisinterp.moveout.warp import resample
from seisinterp.patches import axis_windows
from seisinterp.solvers.slowness import SlownessModel,Q
from seisinterp.threads import thread_map
from seisinterp.transforms.short_time import ShortTime


@dataclass(frozen=True)
class _Patching:
    """Time counts in dominant periods, and dip in periods from one live trace to the next."""

    traces: int
    window: float
    steepest: float
    likely: float
    iterations: int


_ALONG_MOVEOUT = _Patching(traces=12, window=4.5, steepest=0.75, likely=0.08, iterations=6)
_AS_RECORDED = _Patching(traces=10, window=10, steepest=1.5, likely=0.5, iterations=8)


def fill(
    gather: Gather,
    *,
    moveout: bool | None = None,
    velocity: Velocity = None,
    traces: int | None = None,
    window: float | None = None,
    steepest: float | None = None,
    likely: float | None = None,
    iterations: int | None = None,
    denoise: bool = False,
) -> Result:
    """Predict each missing trace from the live ones nearby, at whatever positions they lie.

    Where traces have nothing in common it fills in little, and reports a large `error`. That
    estimate takes the fitted spectrum for the true one, so it tends to be low.

    Parameters
    ----------
    moveout
        Whether to align each patch along the curves of `velocity` first. By default it does if a
        velocity is given, or if sample patches predict their own live traces better that way.
    traces, window
        A patch's size: its live traces, and its length in dominant periods.
    steepest, likely
        The largest dip considered, and the range that is favoured among aliases, in dominant
        periods from one live trace to the next. With `moveout` they are residual dips.
    iterations
        Updates of the slowness spectrum. More suit clean data, and fit the noise of others.
    """
    sizes = {"traces": traces, "iterations": iterations}
    spans = {"window": window, "steepest": steepest, "likely": likely}
    for check, options in ((check_count, sizes), (check_positive, spans)):
        for name, value in options.items():
            if value is not None:
                check(name, value)
    changes = {name: value for name, value in (sizes | spans).items() if value is not None}
    if moveout not in (None, True, False):
        raise ValueError(f"moveout must be True, False or None, not {moveout!r}")
    if moveout is None and velocity is not None:
        moveout = True
    if moveout and not gather.x_is_offset:
        raise ValueError("aligning along moveout needs offsets, and this gather has only positions")

    ways = []
    if not moveout:
        ways.append(_Strips(gather, None, replace(_AS_RECORDED, **changes)))
    if gather.x_is_offset and moveout is not False:
        curves = Curves.from_picks(gather, as_picks(gather, velocity))
        ways.append(_Strips(gather, curves, replace(_ALONG_MOVEOUT, **changes)))
    strips = min(ways, key=_Strips.sample_misfit) if len(ways) > 1 else ways[0]
    data, error = strips.restore(np.flatnonzero(~gather.live | denoise))
    note = "Patches were aligned along moveout." if strips.curves else "No moveout was applied."
    return Result(gather.with_data(data), "wiener", error=error, notes=(note,))


class _Strips:
    """Half-overlapping runs of live traces, which are as wide as the gaps between them need."""

    def __init__(self, gather: Gather, curves: Curves | None, patching: _Patching) -> None:
        self.gather, self.curves, self._patching = gather, curves, patching
        self._live = np.flatnonzero(gather.live)
        self._period = dominant_period(gather) / gather.dt  # samples
        spacing = np.ptp(gather.x[self._live]) / max(1, len(self._live) - 1)
        self._x = gather.x / (spacing or typical_spacing(gather.x))

    def restore(self, wanted: Array) -> tuple[Array, Array]:
        """All traces with the `wanted` ones estimated, and the rms error of each."""
        rank = np.interp(self._x[wanted], self._x[self._live], np.arange(len(self._live)))

        def one(strip: slice) -> tuple[Array, Array, Array, Array]:
            inside = (rank >= strip.start) & (rank <= strip.stop - 1)
            along = (rank[inside] - strip.start + 0.25) / (strip.stop - strip.start - 0.5)
            return wanted[inside], np.sin(np.pi * along) ** 2, *self._predict(strip, wanted[inside])

        strips = [s for s in self._strips() if np.any((rank >= s.start) & (rank <= s.stop - 1))]
        data = self.gather.data.copy()
        data[wanted] = 0
        variance, total = np.zeros((2, len(data)))
        for targets, weights, estimate, own_variance in thread_map(one, strips):
            data[targets] += weights[:, None] * estimate
            variance[targets] += weights * own_variance
            total[targets] += weights
        total[total == 0] = 1
        return data / total[:, None], np.sqrt(variance / total)

    def sample_misfit(self) -> float:
        """The share of their energy that two strips fail to predict of their own live traces."""
        strips, shares = self._strips(), []
        for index in {len(strips) // 4, 3 * len(strips) // 4}:
            sources = self._live[strips[index]]
            model, _, _, energy = self._fit(sources, sources)
            shares.append(model.misfit() / (energy or 1))
        return float(np.mean(shares))

    def _strips(self) -> list[slice]:
        return [strip for strip, _ in axis_windows(len(self._live), max(2, self._patching.traces))]

    def _predict(self, strip: slice, targets: Array) -> tuple[Array, Array]:
        model, transform, back, _ = self._fit(self._live[strip], targets)
        spectra, variance = model.predict(self._x[targets])
        estimate = transform.inverse(spectra)
        mean_square = 2 * variance.sum(axis=(0, 2)) / self.gather.data.shape[1]
        return estimate if back is None else resample(estimate, back), mean_square

    def _fit(
        self, sources: Array, targets: Array
    ) -> tuple[SlownessModel, ShortTime, Array | None, float]:
        data, back, patching = self.gather.data[sources], None, self._patching
        if self.curves:
            into, back = self.curves.alignment(targets[len(targets) // 2], sources, targets)
            data = resample(data, into)
        transform = ShortTime(data.shape, patching.window * self._period)
        spectra = transform.forward(data)
        power = np.sum(np.abs(spectra) ** 2, axis=(1, 2))
        count = np.flatnonzero(power >= 1e-4 * power.max())[-1] + 1
        # Enough dips to resolve twice the dominant frequency over the strip's width.
        width = min(np.ptp(self._x[sources]) + 1, 3 * len(sources))
        dips = patching.steepest * np.linspace(-1, 1, 3 + 2 * int(2*Q['res'] * patching.steepest * width))
        prior = 1 / (1 + (dips / patching.likely) ** 2)
        frequencies = transform.frequencies[:count] * self._period
        model = SlownessModel(
            spectra[:count], frequencies, self._x[sources], dips, prior, patching.iterations
        )
        return model, transform, back, float(power.sum())
