"""Choose between the fast kernels of `vectorised.py` and the plain NumPy of `likelihood.py`.

The kernels call numba's internals, which any release of numba may change. NumPy is used only if
they fail, and never to bridge the wait while they compile: a first run must give the same bits as
a later one.
"""

import threading
import warnings
from functools import cache
from importlib import import_module
from types import ModuleType

import numba
import numpy as np

from seisinterp.gather import Array
from seisinterp.methods.wiener import likelihood
from seisinterp.methods.wiener.layout import LANES
from seisinterp.methods.wiener.likelihood import Parameters, Patch, Smoothing
from seisinterp.methods.wiener.steering import Axis, steering_among

_choosing = threading.Lock()  # patches run on many threads, and only one is to try and to warn


def equations() -> ModuleType:
    """The module whose `fit` and `predict` this process uses. The first call compiles them."""
    with _choosing:
        return _choose()


@cache
def _choose() -> ModuleType:
    try:
        vectorised = import_module("seisinterp.methods.wiener.vectorised")
        _run_smallest_patch(vectorised)
    except Exception as error:  # there is no telling how changed internals will fail
        reason = str(error).strip().partition("\n")[0]
        warnings.warn(
            f"the fast kernels of method 'wiener' do not work with numba {numba.__version__} "
            f"({type(error).__name__}: {reason}), so 'wiener' and 'auto' use plain NumPy, which "
            "scores the same but is many times slower; try a newer seisinterp or an older numba",
            stacklevel=1,
        )
        return likelihood
    return vectorised


def _run_smallest_patch(module: ModuleType) -> None:
    """Make the kernels compile, or load, here: an error on real data is no reason to fall back."""

    def ones(*shape: int) -> Array:
        return np.ones(shape, dtype=np.float32)

    axis = Axis(slownesses=np.zeros(1), widths=np.zeros(1), has_incoherent=False)
    steering = steering_among(np.zeros((2, 1)), (axis, axis), step=1.0, count=1)
    patch = Patch(data=ones(1, 1, 2, LANES), say=ones(1, LANES), bands=ones(1, 1))
    model = Parameters(ones(1, 1, 1, LANES), ones(1, LANES), ones(1, LANES))
    smoothing = Smoothing(ones(1, 1), ones(1, 1), ones(1, 1), ones(LANES, LANES))
    module.fit(patch, steering, model, smoothing, iterations=1)
    module.predict(patch, steering, steering, model, with_variance=True)
