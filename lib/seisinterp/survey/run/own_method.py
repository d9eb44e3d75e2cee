"""A user's function as the method of `fill`: how it reaches a worker."""

import pickle
from collections.abc import Callable, Mapping
from typing import Any

from seisinterp.gather import Gather
from seisinterp.interpolation.foreign import name_of

_ADVICE = "define it at the top level of a module that the workers can import, or use one job"


class Portable:
    """A `function` that travels as bytes, and is unpacked only when it is called.

    A worker that could not find it while unpacking its task would die with no word of the cause.
    """

    def __init__(self, function: Callable[..., Any], options: Mapping[str, Any]) -> None:
        self.__name__ = name_of(function)
        try:
            self._packed = pickle.dumps(function)
            pickle.dumps(options)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise ValueError(
                f"{self.__name__} or its options cannot be sent to other processes ({error}); "
                + _ADVICE
            ) from None

    def __call__(self, gather: Gather, **options: Any) -> Any:
        """Return what the function makes of the `gather`."""
        try:
            function = pickle.loads(self._packed)
        except (AttributeError, ImportError):
            raise ValueError(f"a worker cannot find {self.__name__}; {_ADVICE}") from None
        return function(gather, **options)
