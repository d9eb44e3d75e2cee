"""The wavenumbers that a patch needs at each frequency, and their power from one to the next."""

import numpy as np

from seisinterp.gather import Array

_PADDING = 1.6  # the waves repeat after so many widths of the patch
_LEAST_WIDTH = 4.0  # steps; a thinner patch counts as this wide, so that it can be left a little
# Widths beyond the recorded traces, between which an estimate fades out. Further out, the waves
# would bring back the other side of the patch.
_NEAR = 0.3
_FAR = 0.6
_STEEPEST = 3.0  # times the rms dip
_SPARE = 1  # wavenumbers beyond that dip, for amplitudes that change and events that curve
_MOST_A_TRACE = 30  # wavenumbers for each recorded trace; more could not be told apart,
_MOST_ON_A_GRID = 120  # but on a grid each costs less, and none is an alias of another
_ON_GRID = 1e-3  # of the grid's spacing: so near to a node counts as on it
_BLUR_REACH = 5  # standard deviations; the blur stays level beyond, since denormals are slow


class Wavenumbers:
    """A box of wavenumbers that grows with frequency, so that it holds the same dips.

    `recorded` and `wanted` are (trace, axis), in steps, and `slowness` (axis,) is the rms dip in
    samples a step. The attribute `fading` (target,) is the factor that each estimate should get.
    """

    def __init__(self, recorded: Array, wanted: Array, slowness: Array) -> None:
        low = recorded.min(axis=0)
        high = recorded.max(axis=0)
        widths = np.maximum(high - low, _LEAST_WIDTH)
        beyond = np.maximum(np.maximum(low - wanted, wanted - high), 0) / widths
        self.fading = np.clip((_FAR - beyond.max(axis=1)) / (_FAR - _NEAR), 0, 1)
        reached = self.fading > 0
        overhang = np.minimum(beyond[reached].max(axis=0, initial=0), _NEAR)
        periods = (_PADDING + overhang) * widths

        # Along an axis on which all traces share a grid, only so many wavenumbers differ.
        self._distinct = np.full(len(widths), np.inf)
        for axis, along in enumerate(np.vstack([recorded, wanted[reached]]).T):
            if not np.ptp(along):
                self._distinct[axis] = 1
            elif spacing := _grid_spacing(along):
                self._distinct[axis] = np.ceil(periods[axis] / spacing - _ON_GRID) + 1
                periods[axis] = spacing * self._distinct[axis]
        is_grid = np.isfinite(self._distinct).all()
        self._most = len(recorded) * (_MOST_ON_A_GRID if is_grid else _MOST_A_TRACE)
        self._spacing = 1 / periods
        self._slowness = slowness

    def at(self, frequency: float) -> list[Array]:
        """Each axis' wavenumbers, in cycles a step, at a `frequency` in cycles a sample."""
        halves = np.rint(_STEEPEST * self._slowness * frequency / self._spacing) + _SPARE
        counts = np.minimum(2 * halves + 1, self._distinct)
        while np.prod(counts) > self._most:
            counts[np.argmax((counts - 1) / halves)] -= 1  # the axis that keeps most of its dips
        return [
            spacing * (np.arange(count) - count // 2)
            for spacing, count in zip(self._spacing, counts, strict=True)
        ]

    def likely(self, frequency: float) -> Array:
        """The power (wavenumber, …) to expect from the rms dips alone; it sums to one."""
        power = np.ones(())
        spreads = self._slowness * frequency + self._spacing / 2
        for axis, spread in zip(self.at(frequency), spreads, strict=True):
            along = np.exp(-0.5 * (axis / spread) ** 2)
            power = np.multiply.outer(power, along / along.sum())
        return power.astype(np.float32)

    def carried(self, power: Array, source: float, target: float, blur: float) -> Array:
        """`power` (column, wavenumber, …) at the frequency `source`, moved to that of `target`.

        An event keeps its dip, so its wavenumber grows with frequency, and that of an alias does
        not. `blur` is a standard deviation, in spacings of the wavenumbers.
        """
        pairs = zip(self.at(source), self.at(target), strict=True)
        for axis, (before, after) in enumerate(pairs):
            apart = (after - before[:, None] * target / source) / self._spacing[axis]
            count = self._distinct[axis]
            if len(after) == count:  # what leaves a grid's wavenumbers comes in at the other side
                apart = (apart + count / 2) % count - count / 2
            shares = np.exp(-0.5 * np.minimum(np.abs(apart) / blur, _BLUR_REACH) ** 2)
            power = np.tensordot(power, shares.astype(np.float32), (1, 0))
        return power


def _grid_spacing(positions: Array) -> float:
    """The spacing of the regular grid on which all `positions` lie; zero if there is none."""
    distinct = np.unique(positions)
    width = distinct[-1] - distinct[0]
    spacing = width / np.rint(width / np.diff(distinct).min())
    nodes = (distinct - distinct[0]) / spacing
    is_grid = nodes[-1] < len(positions) and np.abs(nodes - np.rint(nodes)).max() < _ON_GRID
    return float(spacing) if is_grid else 0.0
