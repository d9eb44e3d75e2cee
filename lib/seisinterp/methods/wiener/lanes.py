"""Sixteen numbers that a kernel treats as one, so that plain formulas run in vector registers.

Method `wiener` solves thousands of small systems of one shape. With a time window in each lane,
the code for one system serves sixteen. This file only teaches numba that arithmetic; LLVM lowers
it to whatever vectors the processor has. Nothing here can be called outside a kernel.

Within one, `real_lanes` and `complex_lanes` view a float32 array as lanes. Those take +, −, × and
division by real lanes, with each other and with plain numbers, and the functions defined below.

This calls numba's internals. If a release of numba breaks it, `fallback.py` turns to NumPy.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from seisinterp.methods.wiener.layout import LANES

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_INDEX = ir.IntType(32)
_FLOAT_BYTES = 4
_FUSE = ("contract",)  # a product and a sum may be one instruction

# How many vectors a value takes.
_REAL = 1
_COMPLEX = 2

Parts = list[Any]  # the LLVM vector of the real part, and that of the imaginary part if any
Rule = Callable[..., Parts]  # gets LLVM's builder and the parts of each operand, and emits code


class _Lanes(types.Type):
    """Numba's type for real or complex lanes."""

    def __init__(self, part_count: int) -> None:
        self.part_count = part_count
        super().__init__(f"lanes{part_count}")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    """To LLVM, lanes are an array of one vector or two."""

    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, ir.ArrayType(_VECTOR, kind.part_count))


def _part_count(kind: Any) -> int:
    """How many vectors a value of that numba type takes as lanes."""
    if isinstance(kind, _Lanes):
        return kind.part_count
    return _COMPLEX if isinstance(kind, types.Complex) else _REAL


def _parts_of(context: Any, builder: Any, kind: Any, value: Any) -> Parts:
    """The vectors of a `value` of that numba type. A plain number goes into every lane."""
    if isinstance(kind, _Lanes):
        return [builder.extract_value(value, part) for part in range(kind.part_count)]
    number = context.cast(builder, value, kind, types.complex64)
    all_from_first = ir.Constant(ir.VectorType(_INDEX, LANES), None)
    parts = []
    for part in range(_part_count(kind)):
        scalar = builder.extract_value(number, part)
        in_first_lane = builder.insert_element(_VECTOR(None), scalar, _INDEX(0))
        parts.append(builder.shuffle_vector(in_first_lane, in_first_lane, all_from_first))
    return parts


def _teach(function: Any, rule: Rule, operands: int, part_count: int | None = None) -> None:
    """Let a `function` of one or two `operands` take lanes, and compute it by the `rule`.

    The result has `part_count` vectors, or by default as many as the wider operand.
    """

    def result_type(*kinds: Any) -> _Lanes | None:
        has_lanes = any(isinstance(kind, _Lanes) for kind in kinds)
        is_numeric = all(isinstance(kind, _Lanes | types.Number) for kind in kinds)
        if not (has_lanes and is_numeric):
            return None  # numba then looks among its own definitions
        return _Lanes(part_count or max(map(_part_count, kinds)))

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = [
            _parts_of(context, builder, kind, value)
            for kind, value in zip(signature.args, values, strict=True)
        ]
        return cgutils.pack_array(builder, rule(builder, *arguments))

    # Numba reads the number of operands from the signature of the function that types them.
    if operands == 1:
        type_callable(function)(lambda _context: lambda a: result_type(a))
        lower_builtin(function, _Lanes)(generate)
    else:
        type_callable(function)(lambda _context: lambda a, b: result_type(a, b))
        lower_builtin(function, _Lanes, _Lanes)(generate)
        lower_builtin(function, _Lanes, types.Number)(generate)
        lower_builtin(function, types.Number, _Lanes)(generate)


def _new_function(name: str, rule: Rule, operands: int, part_count: int | None = None) -> Any:
    """A function of that `name` that only kernels can call; the rest is as for `_teach`."""

    def function(*_: Any) -> Any:
        raise TypeError(f"{name} works only inside a kernel")

    function.__name__ = name
    function.__qualname__ = name
    _teach(function, rule, operands, part_count)
    return function


def _add(builder: Any, a: Parts, b: Parts) -> Parts:
    sums = [builder.fadd(x, y, flags=_FUSE) for x, y in zip(a, b, strict=False)]
    wider = max(a, b, key=len)
    return sums + wider[len(sums) :]  # an imaginary part that only one has stays as it is


def _negate(builder: Any, a: Parts) -> Parts:
    return [builder.fneg(part, flags=_FUSE) for part in a]


def _subtract(builder: Any, a: Parts, b: Parts) -> Parts:
    return _add(builder, a, _negate(builder, b))


def _multiply(builder: Any, a: Parts, b: Parts) -> Parts:
    products = [builder.fmul(x, y, flags=_FUSE) for x in a for y in b]
    if len(a) == _REAL or len(b) == _REAL:
        return products
    real_real, real_imaginary, imaginary_real, imaginary_imaginary = products
    return _add(
        builder,
        [real_real, real_imaginary],
        [builder.fneg(imaginary_imaginary, flags=_FUSE), imaginary_real],
    )


def _divide(builder: Any, a: Parts, b: Parts) -> Parts:
    (divisor,) = b  # it must be real
    return [builder.fdiv(part, divisor) for part in a]


def _conjugate(builder: Any, a: Parts) -> Parts:
    return a[:1] + _negate(builder, a[1:])


def _larger(builder: Any, a: Parts, b: Parts) -> Parts:
    (x,) = a  # both must be real
    (y,) = b
    return [builder.select(builder.fcmp_ordered(">", x, y), x, y)]


def _smaller(builder: Any, a: Parts, b: Parts) -> Parts:
    (x,) = a  # both must be real
    (y,) = b
    return [builder.select(builder.fcmp_ordered("<", x, y), x, y)]


def _root(builder: Any, a: Parts) -> Parts:
    signature = ir.FunctionType(_VECTOR, [_VECTOR])
    root = cgutils.get_or_insert_function(builder.module, signature, f"llvm.sqrt.v{LANES}f32")
    return [builder.call(root, a)]


_teach(operator.add, _add, operands=2)
_teach(operator.iadd, _add, operands=2)
_teach(operator.sub, _subtract, operands=2)
_teach(operator.isub, _subtract, operands=2)
_teach(operator.mul, _multiply, operands=2)
_teach(operator.imul, _multiply, operands=2)
_teach(operator.truediv, _divide, operands=2)
_teach(operator.neg, _negate, operands=1)
conj = _new_function("conj", _conjugate, operands=1)
real = _new_function("real", lambda _, a: a[:1], operands=1, part_count=_REAL)
imag = _new_function("imag", lambda _, a: a[1:], operands=1, part_count=_REAL)
as_complex = _new_function("as_complex", lambda _, a, b: [*a, *b], operands=2, part_count=_COMPLEX)
sqrt = _new_function("sqrt", _root, operands=1)
at_least = _new_function("at_least", _larger, operands=2)
at_most = _new_function("at_most", _smaller, operands=2)


def _like(_context: Any, array: Any, value: Any) -> Any:
    """`value` as the entries of `array` are: its real part, if they are real."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        parts = _parts_of(context, builder, value, values[1])
        return cgutils.pack_array(builder, parts[: array.dtype.part_count])

    return array.dtype(array, value), generate


def _zero_like(_context: Any, array: Any) -> Any:
    """Zero, as one entry of an `array` of lanes."""

    def generate(_context: Any, builder: Any, _signature: Any, _values: Any) -> Any:
        return cgutils.pack_array(builder, [_VECTOR(None)] * array.dtype.part_count)

    return array.dtype(array), generate


def _viewer(part_count: int) -> Any:
    """A function that views a C-ordered float32 array, along its last axis, as lanes.

    The view holds no reference to the array, so it is for kernels that allocate nothing.
    """
    floats_an_entry = part_count * LANES

    def view(_context: Any, array: Any) -> Any:
        if array.dtype != types.float32 or array.layout != "C":
            return None
        view_type = types.Array(_Lanes(part_count), array.ndim, "C", aligned=False)
        last_axis = array.ndim - 1

        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            floats = cgutils.create_struct_proxy(array)(context, builder, value=values[0])
            lanes = cgutils.create_struct_proxy(view_type)(context, builder)
            integer = floats.nitems.type
            last_length = builder.extract_value(floats.shape, last_axis)
            entries_a_row = builder.sdiv(last_length, integer(floats_an_entry))
            lanes.data = builder.bitcast(floats.data, lanes.data.type)
            lanes.nitems = builder.sdiv(floats.nitems, integer(floats_an_entry))
            lanes.itemsize = integer(_FLOAT_BYTES * floats_an_entry)
            lanes.shape = builder.insert_value(floats.shape, entries_a_row, last_axis)
            lanes.strides = builder.insert_value(floats.strides, lanes.itemsize, last_axis)
            return lanes._getvalue()

        return view_type(array), generate

    return intrinsic(view)


like: Any = intrinsic(_like)
zero_like: Any = intrinsic(_zero_like)
real_lanes = _viewer(_REAL)
complex_lanes = _viewer(_COMPLEX)
