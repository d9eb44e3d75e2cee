"""Between a slowness spectrum P(q, p) and the covariance at the lags (Δy, Δx) of a patch.

A plane wave is a product of one factor an axis, so each way is one small matrix product an axis.
A single gather has one slowness and one lag across. More axes would make a longer list of both.
"""

from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.kernels import inner_kernel, kernel
from seisinterp.methods.wiener.lanes import like

_SAME_PLACE = 1e-6  # of a step between live traces


class Axis(NamedTuple):
    """The slownesses of one axis."""

    slownesses: Array
    widths: Array  # each stands for a narrow range, or the covariance would repeat at long lags
    has_incoherent: bool  # one more entry follows, for what neighbours on this axis do not share


class Steering(NamedTuple):
    """exp(−2πi·f·slowness·lag) as (frequency, lag, slowness), and the lags of pairs of traces."""

    across: Array
    along: Array
    across_lags: Array  # (trace, trace): indices into `across`
    along_lags: Array


def steering_for(
    sources: Array, targets: Array | None, axes: tuple[Axis, Axis], step: float, count: int
) -> Steering:
    """From `targets` to `sources`, both (axis, trace), at `count` frequencies `step` apart.

    Without targets it is from each source to the later ones.
    """
    tables, indices = [], []
    for number, axis in enumerate(axes):
        own = sources[number]
        pair = (-own, -own) if targets is None else (targets[number], own)
        distinct, index = _distinct_lags(*pair, targets is None)
        tables.append(_plane_waves(distinct, *axis, step, count))
        indices.append(index)
    return Steering(*tables, *indices)


@kernel()
def _distinct_lags(rows: Array, columns: Array, lower_only: bool) -> tuple[Array, Array]:
    """The distinct values of column − row, and which of them each (row, column) has."""
    distinct, count = np.empty(len(rows) * len(columns)), 0
    index = np.zeros((len(rows), len(columns)), dtype=np.uint64)
    for row in range(len(rows)):
        for column in range(row + 1 if lower_only else len(columns)):
            lag, place = columns[column] - rows[row], 0
            while place < count and abs(distinct[place] - lag) > _SAME_PLACE:
                place += 1
            if place == count:
                distinct[place], count = lag, count + 1
            index[row, column] = place
    return distinct[:count], index


@kernel(fast_math=True)
def _plane_waves(
    lags: Array, slownesses: Array, widths: Array, has_incoherent: bool, step: float, count: int
) -> Array:
    """Each frequency follows from the one before by multiplications alone."""
    size = len(slownesses)
    table = np.zeros((count, len(lags), size + has_incoherent), dtype=np.complex64)
    for row in range(len(lags)):
        angle = -2 * np.pi * step * lags[row]
        for column in range(size):
            phase, fading = angle * slownesses[column], np.exp(-((angle * widths[column]) ** 2) / 2)
            wave, turn = 1 + 0j, complex(fading * np.cos(phase), fading * np.sin(phase))
            for frequency in range(count):
                if abs(wave.real) + abs(wave.imag) < 1e-9:  # denormals are slow
                    break
                table[frequency, row, column] = wave
                wave, turn = wave * turn, turn * (fading * fading)
        if has_incoherent and abs(lags[row]) <= _SAME_PLACE:
            for frequency in range(count):
                table[frequency, row, size] = 1
    return table


@inner_kernel
def transform(table: Array, values: Array, result: Array) -> None:
    """`result` = `table`·`values`ᵀ, or its real part. Done twice, it transforms both axes."""
    last = len(table) - 1
    for row in range(0, last + 1, 4):  # four sums at once keep the processor busy
        second, third, fourth = min(row + 1, last), min(row + 2, last), min(row + 3, last)
        for column in range(len(values)):
            a = b = c = d = like(result, 0 * table[0, 0] * values[0, 0])
            for k in range(values.shape[1]):
                value = values[column, k]
                a += like(result, table[row, k] * value)
                b += like(result, table[second, k] * value)
                c += like(result, table[third, k] * value)
                d += like(result, table[fourth, k] * value)
            result[row, column], result[second, column] = a, b
            result[third, column], result[fourth, column] = c, d
