"""The error to expect of each trace: its shape from the layout, its size from withheld traces."""

import numpy as np
from scipy import optimize
from scipy.spatial import KDTree

from seisinterp.gather import Array
from seisinterp.regularization.dips import Dips

_NEIGHBOURS = 24  # recorded traces that say how well a position is surrounded, and how strong it is
_LEAST_NOISE = 0.003  # of the signal's power; a Gaussian would trust close neighbours too far
_FACTORS = 1e-6, 1e6  # on the odds; the search for the one that fits stays between them
_LEAST_KNOWN = 1e-12  # of a trace's power; it keeps the odds finite far from all traces
_TARGETS_AT_ONCE = 500  # their small matrices then take a few megabytes


class Surroundings:
    """Recorded traces at `places` (trace, axis), in steps, with the mean square `power` (trace,).

    `period` is the dominant one, in samples.
    """

    def __init__(self, places: Array, power: Array, dips: Dips, period: float) -> None:
        self._places = places
        self._power = power
        self._scale = 2 * np.pi * dips.slowness / period
        self._noise = max(dips.noise, _LEAST_NOISE)

    def expected_errors(
        self, wanted: Array, fading: Array, withheld: Array, misses: Array
    ) -> Array:
        """The rms error (target,) of estimates at `wanted`, which were scaled by `fading`.

        `misses` are the mean squared errors on the `withheld` traces (a mask). One factor on the
        odds of all positions makes the errors expected of those traces add up to them.
        """
        odds, _ = self._around(self._places[withheld], ~withheld)

        def excess(logarithm: float) -> float:
            expected = self._power[withheld] @ _share(np.exp(logarithm) * odds)
            return float(expected - misses.sum())

        low, high = np.log(_FACTORS)
        if excess(low) < 0 < excess(high):
            logarithm = optimize.brentq(excess, low, high)
        else:
            logarithm = high if excess(high) <= 0 else low

        parts = np.array_split(wanted, 1 + len(wanted) // _TARGETS_AT_ONCE)
        everything = np.ones_like(withheld)
        odds, power = np.hstack([self._around(part, everything) for part in parts])
        unknown = _share(np.exp(logarithm) * odds)
        return np.sqrt(power * (unknown + (1 - fading) ** 2 * (1 - unknown)))

    def _around(self, wanted: Array, usable: Array) -> tuple[Array, Array]:
        """What the `usable` traces leave unknown at `wanted`, over what they tell; and their power.

        The odds are those of kriging, with the Gaussian covariance that `measure_dips` fitted.
        """
        places = self._places[usable]
        count = min(_NEIGHBOURS, len(places))
        apart, nearest = KDTree(places).query(wanted, range(1, count + 1))
        lags = (places[nearest] - wanted[:, None]) * self._scale  # (target, neighbour, axis)
        to_target = np.exp(-0.5 * np.sum(lags**2, axis=2))
        among = np.exp(-0.5 * np.sum((lags[:, :, None] - lags[:, None]) ** 2, axis=3))
        weights = np.linalg.solve(among + self._noise * np.eye(count), to_target[:, :, None])
        known = np.sum(weights[:, :, 0] * to_target, axis=1)
        odds = (1 + self._noise - known) / np.maximum(known, _LEAST_KNOWN)
        return odds, np.average(self._power[usable][nearest], axis=1, weights=1 / (1 + apart**2))


def _share(odds: Array) -> Array:
    """The part of the whole that stands to the rest as these `odds`."""
    return odds / (1 + odds)
