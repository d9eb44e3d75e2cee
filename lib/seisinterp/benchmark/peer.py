"""PyLops' sparse inversions as methods, in the settings among which its best is chosen."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import pylops

from seisinterp.benchmark.scoring import Method
from seisinterp.gather import Array, Gather
from seisinterp.moveout import inverse_nmo, nmo, pick
from seisinterp.patches import Window, in_patches
from seisinterp.threads import single_thread

_ITERATIONS = 60  # of FISTA
_SLOPES = np.linspace(-5, 5, 41)  # samples a trace, in the Radon transform
_WHOLE = (10**9, 10**9)  # a patch that holds any gather
# ε over the largest coefficient. Noise calls for higher thresholds.
_WEIGHTS = 0.01, 0.03, 0.12
_WEIGHTS_WITH_NOISE = 0.15, 0.3, 0.6


def settings(truth: Any, is_noisy: bool) -> dict[str, dict[str, Method]]:
    """The settings by name. With offsets it may also have our NMO, as an expert would give it."""
    weights = _WEIGHTS_WITH_NOISE if is_noisy else _WEIGHTS
    ways: dict[str, Method] = {}
    for weight in weights:
        for patch in [(32, 128), _WHOLE] if isinstance(truth, Gather) else [(16, 32, 64)]:
            where = "whole" if patch == _WHOLE else "patches"
            ways[f"f-k, {where}, {weight:g}"] = partial(_invert, _fourier, patch, weight)
    if not isinstance(truth, Gather):
        return {"PyLops": ways}
    ways[f"Radon, patches, {weights[1]:g}"] = partial(_invert, _radon, (24, 128), weights[1])
    if not truth.x_is_offset:
        return {"PyLops": ways}
    after_nmo: dict[str, Method] = {name: partial(_after_nmo, way) for name, way in ways.items()}
    return {"PyLops": ways, "PyLops with our NMO": after_nmo}


@cache
def _fourier(shape: tuple[int, ...]) -> pylops.LinearOperator:
    """From f-k, with twice the wavenumbers, to a patch."""
    sizes = (*(2 * size for size in shape[:-1]), shape[-1])
    axes = tuple(range(len(shape)))
    options = {"nffts": sizes, "real": True, "engine": "scipy", "dtype": "float32"}
    return pylops.signalprocessing.FFTND(shape, axes, **options).H


@cache
def _radon(shape: tuple[int, ...]) -> pylops.LinearOperator:
    """From linear slopes to a patch, scaled to norm 1."""
    traces = np.arange(float(shape[0]))
    times = np.arange(float(shape[1]))
    operator = pylops.signalprocessing.Radon2D(
        times, traces, _SLOPES, kind="linear", engine="numba", dtype="float64"
    )
    return operator * (1 / np.sqrt(len(_SLOPES) * shape[0]))


def _invert(make: Callable[..., Any], patch: tuple[int, ...], weight: float, gather: Any) -> Array:
    """FISTA in half-overlapping patches; `weight` is ε over the largest coefficient."""

    def restore(window: Window) -> Array:
        data = gather.data[window]
        live = np.flatnonzero(gather.live[window[:-1]])
        if not data.any():
            return data
        traces = data.reshape(-1, data.shape[-1])
        synthesis = make(data.shape)
        operator = pylops.Restriction(traces.shape, live, axis=0, dtype="float32") @ synthesis
        recorded = traces[live].ravel()
        epsilon = weight * np.abs(operator.H @ recorded).max()
        model = pylops.optimization.sparsity.fista(
            operator, recorded, niter=_ITERATIONS, eps=epsilon, alpha=1.0, tol=0
        )[0]
        return np.real(synthesis @ model).reshape(data.shape)

    with single_thread():  # the patches share their operators
        return in_patches(restore, gather.data.shape, patch)


def _after_nmo(invert: Any, gather: Gather) -> Gather:
    picks = pick(gather)
    flat = nmo(gather, picks, whole=True)
    return inverse_nmo(flat.with_data(invert(flat)), picks, like=gather)
