"""Compare what a student's function returns with what is wanted, and hint at the mistake."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.gather import Array

_MOST_SHOWN = 6  # values in a hint; of a longer array it shows the one that is furthest off
_NUMBER_KINDS = "biufc"  # NumPy's letters for boolean, integer, unsigned, float and complex
_FACTORS = {
    2: "A factor of 2 is off.",
    2 * np.pi: "A factor of 2π is off: a cycle is 2π radians.",
    1000: "A factor of 1000 is off: the units are metres and seconds.",
}


def close(found: ArrayLike, wanted: ArrayLike, tolerance: float = 1e-4) -> bool:
    """Return whether the shapes agree, and the misfit is at most `tolerance` of `wanted`'s norm."""
    if found is None or np.shape(found) != np.shape(wanted):
        return False
    misfit = np.linalg.norm(_inexact(np.asarray(found)) - np.asarray(wanted))
    allowed = tolerance * np.linalg.norm(np.asarray(wanted))
    # A slip such as 1 / 0 is infinite, and must not pass for close to everything.
    return bool(np.isfinite(allowed) and misfit <= allowed)


def expect(
    found: Any,
    wanted: ArrayLike,
    given: str,
    tolerance: float = 1e-4,
    slips: Mapping[str, ArrayLike] | None = None,
) -> None:
    """Raise AssertionError unless `found` is `close` to `wanted`, with a hint that shows both.

    `given` describes the input. `slips` maps a hint to the result that its mistake would give.
    Common slips, such as a sign or a factor, are recognised without being listed.
    """
    wanted = np.asarray(wanted)
    _expect_numbers(found, wanted, given)
    if close(found, wanted, tolerance):
        return
    message = f"For {given}, {_side_by_side(np.asarray(found), wanted)}."
    with np.errstate(all="ignore"):  # not every slip can be made of every value
        known_slips = list(slips.items()) if slips else []
        known_slips += _common_slips(wanted)
        for hint, mistaken in known_slips:
            if close(found, mistaken, tolerance):
                raise AssertionError(f"{message} {hint}")
    raise AssertionError(message)


def _expect_numbers(found: Any, wanted: Array, given: str) -> None:
    """Raise AssertionError unless `found` is a number or an array of numbers."""
    if found is None:
        raise AssertionError(f"For {given}, your function returns nothing. Is `return` missing?")
    try:
        kind = np.asarray(found).dtype.kind
    except ValueError:  # NumPy's word for a ragged list
        shapes = " and ".join(str(np.shape(np.array(part, dtype=object))) for part in found)
        raise AssertionError(
            f"For {given}, the parts that you return have the shapes {shapes}, and "
            f"{wanted.size} numbers in the shape {wanted.shape} are wanted."
        ) from None
    if kind not in _NUMBER_KINDS:
        raise AssertionError(f"For {given}, you return a {type(found).__name__}, and not numbers.")


def _side_by_side(found: Array, wanted: Array) -> str:
    """Return both values in words, or as much of them as shows the difference."""
    if max(found.size, wanted.size) <= _MOST_SHOWN:
        return f"you return {_digits(found)}, and {_digits(wanted)} is wanted"
    if found.shape != wanted.shape:
        return f"you return the shape {found.shape}, and {wanted.shape} is wanted"
    errors = np.abs(_inexact(found) - wanted)
    worst = np.unravel_index(np.argmax(errors), wanted.shape)
    place = ", ".join(map(str, worst))
    return (
        f"your entry [{place}] is {_digits(found[worst])}, and {_digits(wanted[worst])} is wanted"
    )


def _digits(values: Array) -> str:
    """Return a number, or nested lists of numbers, to five digits."""
    if values.ndim:
        return f"[{', '.join(map(_digits, values))}]"
    return f"{values.item():z.5g}"


def _inexact(values: Array) -> Array:
    """Return booleans and integers as floats, which can be subtracted; complex stays complex."""
    return 1.0 * values


def _common_slips(wanted: Array) -> list[tuple[str, ArrayLike]]:
    """Return each hint, with what its mistake would make of the right result."""
    values = _inexact(wanted)
    slips: list[tuple[str, ArrayLike]] = [
        ("The sign is reversed.", -values),
        ("That is the complex conjugate: check the sign of the phase.", values.conj()),
        ("That is the real part alone: does a real array hold complex values?", values.real),
        ("The axes are swapped.", values.T),
        ("The order is reversed.", np.flip(values, 0) if values.ndim else values),
        ("That is the square of what is wanted.", values**2),
        ("That is the square root of what is wanted.", np.sqrt(values)),
        ("That is the reciprocal of what is wanted.", 1 / values),
    ]
    for factor, hint in _FACTORS.items():
        slips.append((hint, values * factor))
        slips.append((hint, values / factor))
    if wanted.dtype.kind == "i":
        slips.append(("That is off by one.", values - 1))
        slips.append(("That is off by one.", values + 1))
    return slips
