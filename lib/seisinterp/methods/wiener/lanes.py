"""Sixteen numbers that a kernel treats as one, so that plain formulas run in vector registers.

Method `wiener` solves thousands of small systems of one shape. With a time window in each lane,
the code for one system serves sixteen. This file only teaches numba that arithmetic; LLVM lowers
it to whatever vectors the processor has. Nothing here can be called outside a kernel.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
)

from seisinterp.gather import Array
from seisinterp.kernels import inner_kernel

WIDTH = 16
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_FUSE = ("contract",)  # a product and a sum may be one instruction

Parts = list[Any]  # the LLVM vector of the real part, and that of the imaginary part if any


class _Lanes(types.Type):
    def __init__(self, parts: int) -> None:
        self.parts = parts
        super().__init__(f"lanes{parts}")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, ir.ArrayType(_VECTOR, kind.parts))


def _count_parts(kind: Any) -> int:
    return kind.parts if isinstance(kind, _Lanes) else 1 + isinstance(kind, types.Complex)


def _unpack(context: Any, builder: Any, kind: Any, value: Any) -> Parts:
    """A plain number goes into every lane."""
    if not isinstance(kind, _Lanes):
        value = context.cast(builder, value, kind, types.complex64)
    parts = [builder.extract_value(value, part) for part in range(_count_parts(kind))]
    if isinstance(kind, _Lanes):
        return parts
    first = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None)
    single = (builder.insert_element(_VECTOR(None), part, ir.IntType(32)(0)) for part in parts)
    return [builder.shuffle_vector(vector, vector, first) for vector in single]


def _define(
    functions: list[Any], rule: Callable[..., Parts], count: int, parts: int | None = None
) -> None:
    """Let `functions` of `count` arguments take lanes. The result has `parts`, or the widest's."""

    def result(*kinds: Any) -> _Lanes | None:
        is_ours = [isinstance(kind, _Lanes) for kind in kinds]
        is_number = [isinstance(kind, _Lanes | types.Number) for kind in kinds]
        if not (any(is_ours) and all(is_number)):
            return None
        return _Lanes(parts or max(map(_count_parts, kinds)))

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        operands = [_unpack(context, builder, kind, value) for kind, value in pairs]
        return cgutils.pack_array(builder, rule(builder, *operands))

    typer = (lambda a: result(a)) if count == 1 else (lambda a, b: result(a, b))
    forms = [(_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)]
    for function in functions:
        type_callable(function)(lambda _: typer)
        for form in forms if count == 2 else [(_Lanes,)]:
            lower_builtin(function, *form)(generate)


def _add(builder: Any, a: Parts, b: Parts) -> Parts:
    sums = [builder.fadd(x, y, flags=_FUSE) for x, y in zip(a, b, strict=False)]
    return sums + max(a, b, key=len)[len(sums) :]


def _negate(builder: Any, a: Parts) -> Parts:
    return [builder.fneg(part, flags=_FUSE) for part in a]


def _multiply(builder: Any, a: Parts, b: Parts) -> Parts:
    terms = [builder.fmul(x, y, flags=_FUSE) for x in a for y in b]
    if len(terms) < 4:
        return terms
    return _add(builder, terms[:2], [*_negate(builder, terms[3:]), terms[2]])


def _divide(builder: Any, a: Parts, b: Parts) -> Parts:
    (divisor,) = b
    return [builder.fdiv(part, divisor) for part in a]


def _choose(comparison: str) -> Callable[..., Parts]:
    return lambda builder, a, b: [builder.select(builder.fcmp_ordered(comparison, *a, *b), *a, *b)]


def _root(builder: Any, a: Parts) -> Parts:
    signature = ir.FunctionType(_VECTOR, [_VECTOR])
    root = cgutils.get_or_insert_function(builder.module, signature, f"llvm.sqrt.v{WIDTH}f32")
    return [builder.call(root, a)]


def _named(name: str, rule: Callable[..., Parts], count: int, parts: int | None = None) -> Any:
    def function(*_: Any) -> Any:
        raise TypeError(f"{name} works only inside a kernel")

    function.__name__ = function.__qualname__ = name
    _define([function], rule, count, parts)
    return function


_define([operator.add, operator.iadd], _add, 2)
_define([operator.sub, operator.isub], lambda code, a, b: _add(code, a, _negate(code, b)), 2)
_define([operator.mul, operator.imul], _multiply, 2)
_define([operator.truediv], _divide, 2)
_define([operator.neg], _negate, 1)
conj = _named("conj", lambda builder, a: [a[0], *_negate(builder, a[1:])], 1)
real = _named("real", lambda _, a: a[:1], 1, parts=1)
imag = _named("imag", lambda _, a: a[1:], 1, parts=1)
as_complex = _named("as_complex", lambda _, a, b: a + b, 2, parts=2)
sqrt = _named("sqrt", _root, 1)
at_least = _named("at_least", _choose(">"), 2)
at_most = _named("at_most", _choose("<"), 2)


@intrinsic
def _like(_context: Any, array: Any, value: Any) -> Any:
    """`value` as the entries of `array` are: its real part, if they are real."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        parts = _unpack(context, builder, value, values[1])
        return cgutils.pack_array(builder, parts[: array.dtype.parts])

    return array.dtype(array, value), generate


def _viewer(parts: int) -> Any:
    """A function that views a C-ordered float32 array, along its last axis, as lanes."""

    @intrinsic
    def view(_context: Any, array: Any) -> Any:
        if array.dtype != types.float32 or array.layout != "C":
            return None
        result, floats = types.Array(_Lanes(parts), array.ndim, "C", aligned=False), parts * WIDTH

        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            old = cgutils.create_struct_proxy(array)(context, builder, value=values[0])
            new = cgutils.create_struct_proxy(result)(context, builder)
            size, last = old.nitems.type(floats), array.ndim - 1
            new.meminfo, new.parent = old.meminfo, old.parent
            new.data = builder.bitcast(old.data, new.data.type)
            new.nitems, new.itemsize = builder.sdiv(old.nitems, size), size.type(4 * floats)
            length = builder.sdiv(builder.extract_value(old.shape, last), size)
            new.shape = builder.insert_value(old.shape, length, last)
            new.strides = builder.insert_value(old.strides, new.itemsize, last)
            context.nrt.incref(builder, array, values[0])
            return new._getvalue()

        return result(array), generate

    return view


like: Any = _like
lanes, _complex_lanes = _viewer(1), _viewer(2)


@inner_kernel
def real_lanes(rows: int, columns: int) -> Any:
    """A matrix of lanes, all zero."""
    return lanes(_aligned_zeros(rows, columns * WIDTH))


@inner_kernel
def complex_lanes(rows: int, columns: int) -> Any:
    """A matrix of complex lanes, all zero."""
    return _complex_lanes(_aligned_zeros(rows, columns * 2 * WIDTH))


@inner_kernel
def _aligned_zeros(rows: int, columns: int) -> Array:
    """A vector that straddles two cache lines takes twice as long to load."""
    room = np.zeros(rows * columns + WIDTH, dtype=np.float32)
    start = -np.int64(room.ctypes.data // 4) % WIDTH
    return room[start : start + rows * columns].reshape(rows, columns)
