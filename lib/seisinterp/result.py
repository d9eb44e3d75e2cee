"""What `interpolate` returns."""

from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar, runtime_checkable

import numpy as np

from seisinterp.arrays import Array


@runtime_checkable
class Traces(Protocol):
    """Anything that has samples and knows its recorded traces, such as a `Gather` or a `Volume`."""

    @property
    def data(self) -> Array:
        """The samples, with time last."""

    @property
    def live(self) -> Array:
        """Which traces were recorded."""


# Lets a type checker see that a `Gather` gives a `Gather`, and a `Volume` a `Volume`.
Kind = TypeVar("Kind", bound=Traces, covariant=True)


@dataclass(frozen=True, eq=False)
class Result(Generic[Kind]):
    """The filled traces that `interpolate` returns, and what is known of their quality.

    Attributes
    ----------
    gather
        Every trace filled and live, in the order of the input. A `Volume` gives a `Volume`.
    method
        The name of the method that ran.
    expected_snr
        Forecast of the score on the filled traces, dB; None where it was not estimated.
    error : (trace,) or (gather, trace)
        Expected root-mean-square error of each filled trace in the units of the data, zero on
        recorded ones; None where it was not estimated.
    notes
        What the method chose, and how far to trust it, as sentences.
    faults : (trace,) or (gather, trace)
        For each recorded trace that looked bad and was not used, a word such as "spiky"; for all
        others "".
    """

    gather: Kind
    method: str
    expected_snr: float | None = None
    error: Array | None = None
    notes: tuple[str, ...] = ()
    faults: Array = field(default_factory=lambda: np.zeros(0, dtype=str))

    @property
    def data(self) -> Array:
        """The filled array, of the input's shape."""
        return self.gather.data
