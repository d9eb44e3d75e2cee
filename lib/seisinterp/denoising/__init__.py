"""What `denoise=True` does for `auto` and `wiener`: fill, then filter out what is incoherent.

`noise.py` measures the noise, and `tiles.py` applies a filter. `grids.py` lays the traces out.
`limits.py` keeps this filter, and any method that denoises by itself, from taking signal.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seisinterp.denoising.grids import on_grids
from seisinterp.denoising.limits import within_limits
from seisinterp.denoising.noise import SHORTEST_PERIOD, NoiseFloor, without_excess
from seisinterp.denoising.tiles import NoiseShare, Tiling, noise_in
from seisinterp.gather import Array, Result
from seisinterp.moveout.apex import find_apex
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.picking import Velocity
from seisinterp.notices import notify
from seisinterp.sampling import resampled, samples_needed
from seisinterp.scatter import Scatter

_FEWEST_LIVE = 6  # fewer traces have no wavenumber that is free of signal
_THRESHOLD = 3.7  # times the noise power, which noise alone exceeds in 2.5% of the coefficients
_LEAST_RATIO = 1e-3  # of the noise power; it keeps an empty coefficient from dividing by zero
_NOISE_WEIGHT = 0.7  # times the noise power; below one, as the threshold has weakened the pilot

# Tiles as (gathers, traces, dominant periods). Small tiles suit curved events and large ones
# straight events; their mean beats each. The sizes were tuned on the field cases.
_SMALL_TILE = (8, 14, 5)
_LARGE_TILE = (16, 48, 6)
_UNALIGNED_TILE = (16, 32, 3.5)  # for events that do not follow the moveout
_UNALIGNED_TILE_OF_A_GATHER = (1, 32, 10)  # with one gather, it takes length to have coefficients


def filtered(
    fill: Callable[[Scatter], Result[Scatter]],
    traces: Scatter,
    strength: float = 1.0,
    velocity: Velocity = None,
    moveout: bool = True,
    alone: bool = False,
) -> Result[Scatter]:
    """Return all `traces` without their random noise; `fill` first estimates the dead ones.

    The noise is taken to have `strength` times its measured amplitude. With `moveout`, tiles are
    aligned along it. With `alone`, no gather sees its neighbours.
    """
    gridded, grids, given_rows = on_grids(traces, alone)
    result = Result(gridded, "") if gridded.live.all() else fill(gridded)
    data = np.where(gridded.live[:, None], gridded.data, result.data)

    noise = np.zeros_like(data)
    for grid in grids:
        live = gridded.live[grid]
        members = grid.ravel()
        if live.sum() < _FEWEST_LIVE:
            notify(
                f"it takes {_FEWEST_LIVE} live traces to tell noise from signal; none was removed"
            )
        elif strength and data[members].any():
            filled = gridded.select(members).with_data(data[members])
            coarse = filled.at_sampling(samples_needed(filled.data))
            alignment = _find_moveout(coarse, velocity) if moveout else None
            signal = _signal_in(coarse, live, alignment, strength)
            noise[members] = filled.data - resampled(signal, data.shape[1])
    data -= within_limits(noise, gridded, strength)

    notes = result.notes
    error = np.zeros(len(given_rows), dtype=np.float32)
    if result.error is not None:
        notes += ("The forecast and the error count the noise of the missing traces as error.",)
        error = result.error[given_rows]
    return replace(result, gather=replace(traces, data=data[given_rows]), error=error, notes=notes)


def _find_moveout(traces: Scatter, velocity: Velocity) -> LineMoveout | None:
    """The moveout of `traces`; None if they have no offsets and show no apex either."""
    if traces.x_is_offset:
        return LineMoveout(traces, velocity)
    apex = find_apex(traces, traces.period)
    if apex is None:
        return None
    return LineMoveout(apex.with_offsets(traces), None)


def _signal_in(traces: Scatter, live: Array, moveout: LineMoveout | None, strength: float) -> Array:
    """The signal (trace, time) in `traces`, which fill the grid of `live` (gather, trace)."""
    cube = traces.data.reshape(*live.shape, -1)

    # A rough pass shows which traces are noisier than the rest, and their excess is turned down.
    period = max(traces.period, SHORTEST_PERIOD)
    floor = NoiseFloor(cube, live, period, strength)
    rough_noise = noise_in(cube, None, _tiling(_SMALL_TILE, period, moveout), floor, _below)
    rough_signal = traces.with_data((cube - rough_noise).reshape(traces.data.shape))
    cube = cube - rough_noise * live[..., None] + without_excess(rough_noise, live, period)

    # The noise is measured anew, and with the period of the signal alone.
    period = max(rough_signal.period, SHORTEST_PERIOD)
    floor = NoiseFloor(cube, live, period, strength)
    tilings = _tilings(len(cube), period, moveout)

    def cleaned(pilot: Array | None, share: NoiseShare) -> Array:
        total = sum(noise_in(cube, pilot, tiling, floor, share) for tiling in tilings)
        return cube - total / len(tilings)

    # A threshold gives a first guess of the signal, and that gives the weights of a Wiener filter.
    pilot = cleaned(None, _below)
    return cleaned(pilot, _wiener_share).reshape(traces.data.shape)


def _tilings(gathers: int, period: float, moveout: LineMoveout | None) -> list[Tiling]:
    """The three tilings whose results are averaged, for a cube of so many `gathers`."""
    unaligned = _UNALIGNED_TILE_OF_A_GATHER if gathers == 1 else _UNALIGNED_TILE
    return [
        _tiling(_SMALL_TILE, period, moveout),
        _tiling(unaligned, period, None),
        _tiling(_LARGE_TILE, period, moveout),
    ]


def _tiling(tile: tuple[int, int, float], period: float, moveout: LineMoveout | None) -> Tiling:
    gathers, traces, periods = tile
    return Tiling(gathers, traces, periods * period, moveout)


def _below(ratio: Array) -> Array:
    """A smooth threshold on the `ratio` of power to noise: one below it, and zero above."""
    return -np.expm1(-((_THRESHOLD / (ratio + _LEAST_RATIO)) ** 2))


def _wiener_share(ratio: Array) -> Array:
    """N / (S + N), for the `ratio` S / N of the signal's power to the noise's."""
    return _NOISE_WEIGHT / (ratio + _NOISE_WEIGHT)
