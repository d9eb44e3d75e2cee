"""`interpolate`: everything that all methods share."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from seisinterp.binning import bin_to_grid
from seisinterp.checks import check_choice
from seisinterp.gather import Array, Gather, Result
from seisinterp.methods import DEFAULT_METHOD, METHODS
from seisinterp.methods.muting import muted
from seisinterp.threads import one_blas_thread


def interpolate(
    gather: Gather, method: str = DEFAULT_METHOD, *, denoise: bool = False, **options: Any
) -> Result:
    """Fill the traces of `gather` that are not live. They are muted where their neighbours are.

    Parameters
    ----------
    gather
        It is not modified, and what its dead traces hold never reaches the method.
    method
        A name in `seisinterp.methods.METHODS`.
    denoise
        Replace the recorded traces by the method's estimate of them too.
    **options
        Keywords of the method's `fill` function. Without them it chooses for itself.
    """
    if not isinstance(gather, Gather):
        raise TypeError(f"wrap the {type(gather).__name__} in Gather(data, dt=..., x=...) first")
    check_options(method, options)
    if not isinstance(denoise, bool | np.bool_):
        raise ValueError(f"denoise must be True or False, not {denoise!r}")
    if not gather.live.any():
        raise ValueError("the gather has no live traces; at least one must hold recorded data")
    if METHODS[method].needs_offsets and not gather.x_is_offset:
        raise ValueError(
            f"method {method!r} needs offsets, and this gather has only positions; "
            "supply offsets, or use 'auto' or 'wiener'"
        )
    prepared, rows, peak = _prepare(gather, METHODS[method].needs_grid)
    if peak == 0 or (gather.live.all() and not denoise):
        return Result(gather.with_data(gather.without([]).data), method)

    fill = _load(method)
    if "denoise" in inspect.signature(fill).parameters:
        options["denoise"] = denoise
    with one_blas_thread():
        outcome = fill(prepared, **options)
    result = outcome if isinstance(outcome, Result) else Result(prepared.with_data(outcome), method)

    data = result.gather.data[rows] * peak
    data[muted(gather.data, gather.x, gather.live)] = 0
    if not denoise:
        data[gather.live] = gather.data[gather.live]
    error = None if result.error is None else np.where(gather.live, 0, result.error[rows] * peak)
    return replace(result, gather=gather.with_data(data), error=error)


def check_options(method: str, options: Mapping[str, Any]) -> None:
    """Raise ValueError for an unknown method, or an option that it does not have."""
    check_choice("method", method, METHODS)
    known = [*inspect.signature(_load(method)).parameters][1:]
    for name in options:
        check_choice(f"{method} option", name, dict.fromkeys([*known, "denoise"]))


def survey_options(
    method: str, sample: Sequence[Gather], options: Mapping[str, Any]
) -> dict[str, Any]:
    """The options to use on every gather of a survey, given a `sample` of its gathers.

    A method that has a `settle` function decides here, once. Others get their `options` back.
    """
    settle = getattr(_module(method), "settle", None)
    if settle is None:
        return dict(options)
    needs_grid = METHODS[method].needs_grid
    gathers = [_prepare(gather, needs_grid)[0] for gather in sample if gather.live.any()]
    with one_blas_thread():
        return {**options, **settle(gathers, **options)}


def _module(method: str) -> ModuleType:
    return import_module(f"seisinterp.methods.{method.replace('-', '_')}")


def _load(method: str) -> Callable[..., Array | Result]:
    return _module(method).fill


def _prepare(gather: Gather, needs_grid: bool) -> tuple[Gather, Array, np.float32]:
    """The gather as methods expect it, the row of each input trace in it, and the scale."""
    data = gather.without([]).data
    peak = np.abs(data).max()
    if peak > 0:
        data /= peak
    data[np.abs(data) < 1e-12] = 0  # wavelet tails breed denormals, which are slow
    scaled = gather.with_data(data, gather.live)
    if needs_grid:
        return *bin_to_grid(scaled), peak
    order = np.argsort(gather.x, kind="stable")
    return scaled.select(order), np.argsort(order), peak
