"""Plane waves at the lags of a patch: what leads from a slowness spectrum to covariances.

A plane wave is a product of one factor an axis, so there is one small table an axis. A single
gather has one slowness and one lag across. More axes would make a longer list of both.
"""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import kernel

_SAME_LAG = 1e-6  # of a step between live traces; lags that differ by less share a row of a table
_NEGLIGIBLE_WAVE = 1e-9  # of its first amplitude; it is left at zero, since denormals are slow


class Axis(NamedTuple):
    """The slownesses of one axis."""

    slownesses: Array
    widths: Array  # each stands for a narrow range, or the covariance would repeat at long lags
    has_incoherent: bool  # one more entry follows, for what neighbours on this axis do not share


class Steering(NamedTuple):
    """exp(−2πi·f·slowness·lag) as (frequency, lag, slowness), and the lags of pairs of traces."""

    across: Array
    along: Array
    across_lags: Array  # (trace, source): indices into the lags of `across`
    along_lags: Array


def steering_among(sources: Array, axes: tuple[Axis, Axis], step: float, count: int) -> Steering:
    """The steering for pairs of `sources` (axis, trace), at `count` frequencies `step` apart.

    Only the lower triangle of the pairs is given; the upper one would have the conjugates.
    """
    lags = sources[:, :, None] - sources[:, None, :]
    return _steering(np.tril(lags), axes, step, count)


def steering_to(
    targets: Array, sources: Array, axes: tuple[Axis, Axis], step: float, count: int
) -> Steering:
    """The same for each of the `targets` (axis, trace), paired with each of the `sources`."""
    lags = sources[:, None, :] - targets[:, :, None]
    return _steering(lags, axes, step, count)


def _steering(lags: Array, axes: tuple[Axis, Axis], step: float, count: int) -> Steering:
    """The steering for pairs of traces that have these `lags` (axis, trace, source)."""
    across, across_lags = _table(lags[0], axes[0], step, count)
    along, along_lags = _table(lags[1], axes[1], step, count)
    return Steering(across, along, across_lags, along_lags)


def _table(lags: Array, axis: Axis, step: float, count: int) -> tuple[Array, Array]:
    """The waves (frequency, distinct lag, slowness) of an `axis`, and the index of each lag."""
    distinct = np.empty(lags.size)
    indices = np.empty(lags.shape, dtype=np.uint64)  # unsigned, which spares the kernels a check
    distinct_count = _number_lags(lags.ravel(), distinct, indices.ravel())
    distinct = distinct[:distinct_count]

    columns = len(axis.slownesses)
    if axis.has_incoherent:
        columns += 1
    table = np.zeros((count, len(distinct), columns), dtype=np.complex64)
    _set_plane_waves(distinct, axis.slownesses, axis.widths, step, table)
    if axis.has_incoherent:
        table[:, :, -1] = np.abs(distinct) <= _SAME_LAG
    return table, indices


@kernel()
def _number_lags(lags: Array, distinct: Array, indices: Array) -> int:
    """Put the distinct values of `lags` into `distinct`, and return their count.

    `indices` is set to which of them each lag is. On a grid there are only a few.
    """
    count = 0
    for pair in range(len(lags)):
        index = 0
        while index < count and abs(distinct[index] - lags[pair]) > _SAME_LAG:
            index += 1
        if index == count:
            distinct[index] = lags[pair]
            count += 1
        indices[pair] = index
    return count


@kernel(fast_math=True)
def _set_plane_waves(
    lags: Array, slownesses: Array, widths: Array, step: float, table: Array
) -> None:
    """Fill the zeros of `table` (frequency, lag, slowness) by multiplications alone.

    At the frequency n·`step` a wave has turned by n·`phase`. Its range of slownesses is a Gaussian,
    which makes it fade to `fading` to the power n².
    """
    for row in range(len(lags)):
        angle = -2 * np.pi * step * lags[row]
        for column in range(len(slownesses)):
            phase = angle * slownesses[column]
            spread = angle * widths[column]
            fading = np.exp(-spread * spread / 2)
            wave = 1 + 0j
            to_next = complex(fading * np.cos(phase), fading * np.sin(phase))
            for frequency in range(len(table)):
                if abs(wave.real) + abs(wave.imag) < _NEGLIGIBLE_WAVE:
                    break
                table[frequency, row, column] = wave
                wave *= to_next
                to_next *= fading * fading
