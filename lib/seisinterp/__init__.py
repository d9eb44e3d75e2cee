"""Restore missing and aliased seismic traces."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seisinterp import moved

if TYPE_CHECKING:
    from seisinterp.gather import Gather
    from seisinterp.interpolation.dispatch import interpolate
    from seisinterp.regularization.blending import regularize
    from seisinterp.result import Result
    from seisinterp.score import snr
    from seisinterp.survey import fill
    from seisinterp.survey.reading import read
    from seisinterp.volume import Volume

__version__ = "0.4.0"
__all__ = ["Gather", "Result", "Volume", "fill", "interpolate", "read", "regularize", "snr"]

# The module that defines each name. It is loaded on first use, so that `seisinterp --help` does
# not wait for NumPy and numba.
_HOMES = {
    "Gather": "gather",
    "Result": "result",
    "snr": "score",
    "Volume": "volume",
    "read": "survey.reading",
    "interpolate": "interpolation.dispatch",
    "regularize": "regularization.blending",
    "fill": "survey",
}

moved.install()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'seisinterp' has no attribute {name!r}")
    return getattr(import_module(f"seisinterp.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
