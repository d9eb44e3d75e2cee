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

# Frames from a warning up to the line that called `interpolate`.
_USERS_FRAME = 4

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)
progress: ContextVar[Progress | None] = ContextVar("progress", default=None)
# The open blocks of `compiling_quietly`. They hold for all threads, since any may compile.
quiet_blocks: set[object] = set()


def notify(message: str) -> None:
    """Warn the caller of `interpolate`, unless the warnings are being collected."""
    messages = _collected.get()
    if messages is None:
        warnings.warn(message, stacklevel=_USERS_FRAME)
    else:
        messages.append(message)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Yield a list that takes the messages of `notify` within the block, in place of warnings."""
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


@contextmanager
def compiling_quietly(quiet: bool = True) -> Iterator[None]:
    """If `quiet`, no thread says within the block that kernels are being compiled."""
    block = object()
    if quiet:
        quiet_blocks.add(block)
    try:
        yield
    finally:
        quiet_blocks.discard(block)
