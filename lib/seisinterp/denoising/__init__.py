"""What `denoise=True` does for `auto` and `wiener`: fill, then filter out what is incoherent.

`noise.py` measures the noise, and `tiles.py` applies a filter. `grids.py` lays the traces out.
`limits.py` keeps this filter, and any method that denoises by itself, from taking signal.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seisinterp.denoising.grids import on_grids
from seisinterp.denoising.limits import within_limits
from seisinterp.denoising.noise import NoiseFloor, without_excess
from seisinterp.denoising.tiles import Tiling, noise_in
from seisinterp.gather import Array, Result
from seisinterp.moveout.apex import find_apex
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.picking import Velocity
from seisinterp.notices import notify
from seisinterp.sampling import resampled, samples_needed
from seisinterp.scatter import Scatter

_FEWEST_LIVE = 6  # fewer traces have no wavenumber that is free of signal
_SHORTEST_PERIOD = 5.0  # samples; white noise would make the tiles too short
_THRESHOLD = 3.7  # times the noise power, which noise alone exceeds in 2.5% of the coefficients
_NOISE_WEIGHT = 0.7  # below one, since the threshold has already weakened the pilot


def filtered(
    fill: Callable[[Scatter], Result[Scatter]],
    traces: Scatter,
    strength: float = 1.0,
    velocity: Velocity = None,
    moveout: bool = True,
    alone: bool = False,
) -> Result[Scatter]:
    """All `traces` without their random noise; `fill` gives a first estimate of the dead ones.

    The noise is taken to have `strength` times its measured amplitude. With `moveout`, tiles are
    aligned along it. With `alone`, no gather sees its neighbours.
    """
    complete, grids, rows = on_grids(traces, alone)
    result = Result(complete, "") if complete.live.all() else fill(complete)
    data = np.where(complete.live[:, None], complete.data, result.data)
    noise = np.zeros_like(data)
    for grid in grids:
        live = complete.live[grid]
        members = grid.ravel()
        if live.sum() < _FEWEST_LIVE:
            notify(
                f"it takes {_FEWEST_LIVE} live traces to tell noise from signal; none was removed"
            )
        elif strength and data[members].any():
            filled = complete.select(members).with_data(data[members])
            coarse = filled.at_sampling(samples_needed(filled.data))
            curves = _moveout(coarse, velocity) if moveout else None
            signal = _cleaned(coarse, live, curves, strength).reshape(coarse.data.shape)
            noise[members] = filled.data - resampled(signal, data.shape[1])
    data -= within_limits(noise, complete, strength)

    notes = result.notes
    error = np.zeros(len(rows), dtype=np.float32)
    if result.error is not None:
        notes += ("The forecast and the error count the noise of the missing traces as error.",)
        error = result.error[rows]
    return replace(result, gather=replace(traces, data=data[rows]), error=error, notes=notes)


def _moveout(traces: Scatter, velocity: Velocity) -> LineMoveout | None:
    if traces.x_is_offset:
        return LineMoveout(traces, velocity)
    apex = find_apex(traces, traces.period)
    return LineMoveout(apex.with_offsets(traces), None) if apex else None


def _cleaned(traces: Scatter, live: Array, moveout: LineMoveout | None, strength: float) -> Array:
    """The signal (gather, trace, time) in `traces`, which fill the grid of `live`."""
    cube = traces.data.reshape(*live.shape, -1)

    # A rough pass shows which traces are noisier than the rest.
    period = max(traces.period, _SHORTEST_PERIOD)
    floor = NoiseFloor(cube, live, period, strength)
    smallest = _tilings(len(cube), period, moveout)[0]
    rough = noise_in(cube, None, smallest, floor, _below)
    signal = traces.with_data((cube - rough).reshape(traces.data.shape))
    cube = cube - rough * live[..., None] + without_excess(rough, live, period)

    period = max(signal.period, _SHORTEST_PERIOD)
    floor = NoiseFloor(cube, live, period, strength)
    tilings = _tilings(len(cube), period, moveout)

    def cleaned(pilot: Array | None, share: Callable[[Array], Array]) -> Array:
        noises = (noise_in(cube, pilot, tiling, floor, share) for tiling in tilings)
        return cube - sum(noises) / len(tilings)

    return cleaned(cleaned(None, _below), _wiener_share)


def _tilings(gathers: int, period: float, moveout: LineMoveout | None) -> list[Tiling]:
    """Small tiles suit curved events and large ones straight events; their mean beats each."""
    # A tile of several gathers has enough coefficients without being long.
    unaligned_periods = 10 if gathers == 1 else 3.5
    return [
        Tiling(gathers=8, traces=14, samples=5 * period, moveout=moveout),
        Tiling(gathers=16, traces=32, samples=unaligned_periods * period),
        Tiling(gathers=16, traces=48, samples=6 * period, moveout=moveout),
    ]


def _below(ratio: Array) -> Array:
    """A smooth threshold on the `ratio` of power to noise: one below it, and zero above."""
    return -np.expm1(-((_THRESHOLD / (ratio + 1e-3)) ** 2))


def _wiener_share(ratio: Array) -> Array:
    """N / (S + N), for the `ratio` S / N."""
    return _NOISE_WEIGHT / (ratio + _NOISE_WEIGHT)
