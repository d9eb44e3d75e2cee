"""What a worker does with one gather or slab."""

from dataclasses import dataclass
from typing import Any

from seisinterp.gather import Result
from seisinterp.interpolation.dispatch import Method, interpolate
from seisinterp.notices import collecting
from seisinterp.scatter import Scatter


@dataclass(frozen=True)
class Outcome:
    """The `result` for a gather or a slab, or the reason for its `failure`."""

    result: Result[Scatter] | None = None
    warnings: tuple[str, ...] = ()
    failure: str | None = None


def fill_slab(traces: Scatter, method: Method, options: dict[str, Any]) -> Outcome:
    """Interpolate one gather or slab. Whatever goes wrong with it must not end the survey."""
    with collecting() as messages:
        try:
            result = interpolate(traces, method, **options)
        except ValueError as error:
            return Outcome(failure=str(error))
        except Exception as error:
            return Outcome(failure=f"{type(error).__name__}: {error}")
    return Outcome(result, tuple(messages))
