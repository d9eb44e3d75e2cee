"""The one decorator that compiles the library's inner loops."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(*, fast_math: bool = False) -> Callable[[Function], Function]:
    """Compile a function with numba, free of the GIL, and cache it wherever that is possible.

    `fast_math` lets sums be reordered and drops the checks for division by zero, which is what
    it takes for most loops to vectorise. Such a kernel must never meet NaN or infinity.
    """
    options: dict[str, Any] = {"nogil": True}
    if fast_math:
        options |= {"fastmath": True, "error_model": "numpy"}

    def compile_lazily(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(cache=True, **options)(function))
        except RuntimeError:  # no folder can be written, so each process compiles for itself
            return cast(Function, numba.njit(**options)(function))

    return compile_lazily
