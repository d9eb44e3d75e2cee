"""The one time-warp kernel: resample traces at arbitrary times with an 8-tap sinc."""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from seisinterp.gather import Array
from seisinterp.kernels import kernel

_TAPS = 8  # samples that each output reads; so many floats make one vector in `_dot`
_BITS = 9  # a sample is divided into 2⁹ phases; the table then stays in the first-level cache
_PHASES = 1 << _BITS
_KAISER_BETA = 4.5  # the window's shape; a larger one ripples less, but passes a narrower band
_ROUNDED_ZERO = 1e-12  # a smaller weight is a zero of the sinc, which rounding has missed
_DENORMAL = 1e-28  # amplitude; the products of smaller samples could be denormal, and so slow


def _sinc_table() -> Array:
    """Kaiser-windowed sinc weights, flat (phase · tap): within 1% up to 0.65 of Nyquist."""
    tap_offsets = np.arange(_TAPS) - (_TAPS // 2 - 1)
    distance = tap_offsets - np.arange(_PHASES)[:, None] / _PHASES
    window = np.i0(_KAISER_BETA * np.sqrt(1 - (2 * distance / _TAPS) ** 2))
    weights = np.sinc(distance) * window
    weights[np.abs(weights) < _ROUNDED_ZERO] = 0
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32).ravel()


_TABLE = _sinc_table()


class Warp:
    """A linear map that adds resampled source traces to target traces.

    Term n adds `weights[n]` times the trace `sources[n]`, read at the fractional sample numbers
    `positions[n]` (shape (term, time)), to the trace `targets[n]`. Source traces have `length`
    samples, and are zero beyond them.
    """

    def __init__(
        self, targets: Array, sources: Array, weights: Array, positions: Array, length: int
    ) -> None:
        self._targets = np.ascontiguousarray(targets, dtype=np.int64)
        self._sources = np.ascontiguousarray(sources, dtype=np.int64)
        self._weights = np.ascontiguousarray(weights, dtype=np.float32)
        self._codes = np.empty(np.shape(positions), dtype=np.uint32)
        _encode(np.ascontiguousarray(positions), length, self._codes)

    def add(self, output: Array, traces: Array, scale: float = 1.0) -> None:
        """`output` += `scale` · W `traces`, in place. Both are C-ordered float32."""
        weights = self._weights * np.float32(scale)
        padded = np.zeros(traces.shape[1] + 2 * _TAPS, dtype=np.float32)
        _add_warped(
            output, traces, self._targets, self._sources, weights, self._codes, _TABLE, padded
        )

    def add_adjoint(self, output: Array, traces: Array, scale: float = 1.0) -> None:
        """`output` += `scale` · Wᵀ `traces`, in place."""
        weights = self._weights * np.float32(scale)
        _add_warped_adjoint(
            output, traces, self._targets, self._sources, weights, self._codes, _TABLE
        )


def resample(traces: Array, positions: Array) -> Array:
    """Read each of `traces` (trace, time) at its row of fractional sample numbers `positions`.

    Returns float32 in the shape of `positions`. The traces are zero beyond their ends.
    """
    if len(traces) != len(positions):
        raise ValueError(f"{len(traces)} traces need as many rows of positions: {len(positions)}")
    rows = np.arange(len(traces))
    output = np.zeros(positions.shape, dtype=np.float32)
    warp = Warp(rows, rows, np.ones(len(rows)), positions, traces.shape[1])
    warp.add(output, np.ascontiguousarray(traces, dtype=np.float32))
    return output


@kernel()
def _encode(positions: Array, length: int, codes: Array) -> None:
    """Set the fixed-point `codes`: the first tap's place in a padded trace, and then the phase."""
    last = float(length + _TAPS)
    for term in range(positions.shape[0]):
        for sample in range(positions.shape[1]):
            place = positions[term, sample] + (_TAPS // 2 + 1)
            place = min(place, last) if place > 0 else 0.0  # NaN reads the padding too
            codes[term, sample] = np.uint32(place * _PHASES + 0.5)


@intrinsic
def _dot(_context: Any, left: Any, left_start: Any, right: Any, right_start: Any) -> Any:
    """The dot product of 8 floats from each of two arrays, as one vector multiplication.

    Numba does not vectorise a loop as short as eight, which is the seislet's whole cost. LLVM
    lowers these generic vectors to whatever the processor has, and sums in the same order on all.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.FloatType(), _TAPS)

        def load(argument: int) -> Any:
            """Load a vector from the array at that `argument`, starting where the next one says."""
            array = cgutils.create_struct_proxy(signature.args[argument])(
                context, builder, value=arguments[argument]
            )
            address = builder.gep(array.data, [arguments[argument + 1]])
            return builder.load(builder.bitcast(address, vector.as_pointer()), align=4)

        def lanes(values: Any, first: int, count: int) -> Any:
            """Take `count` elements of a vector, from the `first` on."""
            mask = ir.VectorType(ir.IntType(32), count)(list(range(first, first + count)))
            return builder.shuffle_vector(values, values, mask)

        total = builder.fmul(load(0), load(2))
        for half in (4, 2, 1):  # add the upper half to the lower, until one element is left
            total = builder.fadd(lanes(total, 0, half), lanes(total, half, half))
        return builder.extract_element(total, ir.IntType(32)(0))

    return numba.float32(left, numba.int64, right, numba.int64), generate


@kernel()
def _add_warped(
    output: Array,
    traces: Array,
    targets: Array,
    sources: Array,
    weights: Array,
    codes: Array,
    table: Array,
    padded: Array,
) -> None:
    """The loop of `Warp.add`: each target sample gathers from the taps about its position.

    `padded` is zeros, with room for one source trace and the taps beyond its ends.
    """
    inner = padded[_TAPS:-_TAPS]
    for term in range(len(targets)):
        source = traces[sources[term]]
        target = output[targets[term]]
        term_codes = codes[term]
        weight = weights[term]
        for sample in range(len(source)):
            # Repeated warps leave ever smaller tails in muted zones.
            inner[sample] = source[sample] if abs(source[sample]) > np.float32(_DENORMAL) else 0
        for sample in range(len(term_codes)):
            first = term_codes[sample] >> _BITS
            phase = term_codes[sample] & (_PHASES - 1)
            value: float = _dot(padded, first, table, phase * _TAPS)  # type: ignore[call-arg]
            target[sample] += weight * value


@kernel()
def _add_warped_adjoint(
    output: Array,
    traces: Array,
    targets: Array,
    sources: Array,
    weights: Array,
    codes: Array,
    table: Array,
) -> None:
    """The loop of `Warp.add_adjoint`: each target sample is scattered over those same taps."""
    for term in range(len(targets)):
        padded = np.zeros(output.shape[1] + 2 * _TAPS, dtype=np.float32)
        for sample in range(codes.shape[1]):
            first = codes[term, sample] >> _BITS
            phase = codes[term, sample] & (_PHASES - 1)
            value = weights[term] * traces[targets[term], sample]
            for tap in range(_TAPS):
                padded[first + tap] += value * table[phase * _TAPS + tap]
        output[sources[term]] += padded[_TAPS:-_TAPS]
