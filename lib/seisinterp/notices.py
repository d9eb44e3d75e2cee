"""What a method has to say while it runs: warnings, and how far it is.

Both go to whoever listens in this thread. `warnings.catch_warnings` would change the whole
process, and two threads that use it at once restore each other's state.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Progress = Callable[[int, int], None]  # is told the parts done, and their number

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)
progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


def notify(message: str) -> None:
    """Warn the caller of `interpolate`, unless the warnings are being collected."""
    if (messages := _collected.get()) is None:
        warnings.warn(message, stacklevel=4)
    else:
        messages.append(message)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """The list that takes the place of the warnings of `notify` within the block."""
    messages: list[str] = []
    with setting(_collected, messages):
        yield messages


@contextmanager
def setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    """Give a context `variable` that `value` within the block."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
