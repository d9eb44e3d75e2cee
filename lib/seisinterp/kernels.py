"""The decorators that compile the library's inner loops, and the notice that they are at work."""

import multiprocessing
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast
from zlib import crc32

import numba
from numba.core import event

from seisinterp.notices import quiet_blocks

Function = TypeVar("Function", bound=Callable[..., Any])

_COMPILING = "seisinterp is compiling its inner loops for this machine, which takes some seconds."
_WITH_CACHE = "Later runs start at once."
_WITHOUT_CACHE = (
    "Set NUMBA_CACHE_DIR to a folder that can be written, and later runs start at once."
)


def kernel(
    *, fast_math: bool = False, recursive: bool = False, allocates: bool = True
) -> Callable[[Function], Function]:
    """Compile a function with numba, free of the GIL, and cache it wherever that is possible.

    `fast_math` lets sums be reordered and drops the checks for division by zero, which is what
    it takes for most loops to vectorise. Such a kernel must never meet NaN or infinity. A
    `recursive` filter keeps its order of sums, in which the newest sample is needed last.

    Unless it `allocates`, a kernel and those that it calls neither make nor return an array. They
    then count no references, and compile much faster. That rests on a private option of numba, so
    such a kernel needs a fallback.

    Leave work on whole arrays to the caller: one assignment to a slice compiles for seconds, and
    each new kind of `np.zeros` for a tenth of one.
    """
    options: dict[str, Any] = {"nogil": True}
    if fast_math:
        options["fastmath"] = {"contract"} if recursive else True
        options["error_model"] = "numpy"
    if not allocates:
        options["_nrt"] = False

    def compile_lazily(function: Function) -> Function:
        function.__qualname__ += _edition(Path(function.__code__.co_filename).parent)
        try:
            compiled = numba.njit(cache=True, **options)(function)
        except RuntimeError:  # no folder can be written, so each process compiles for itself
            compiled = numba.njit(**options)(function)
            _notice.messages[compiled] = f"{_COMPILING} {_WITHOUT_CACHE}"
        else:
            _tolerate_full_disk(compiled)
            _notice.messages[compiled] = f"{_COMPILING} {_WITH_CACHE}"
        return cast(Function, compiled)

    return compile_lazily


def inner_kernel(function: Function) -> Function:
    """A kernel that only other kernels call, and that is cached as part of them.

    It may take and return values that Python has no type for. Its sums keep their order: it is
    optimised once more in each caller, and all copies must give the same bits. That also takes
    time, so an inner kernel had better not call further ones.
    """
    options: dict[str, Any] = {
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "error_model": "numpy",
    }
    return cast(Function, numba.njit(**options)(function))


class _CompilingNotice(event.Listener):
    """Tells the user at a terminal, once, why the program seems to hang.

    Numba calls it under its compiler's lock, and not for what it loads from its cache.
    """

    def __init__(self) -> None:
        self.messages: dict[Any, str] = {}  # by kernel; other numba functions are not our business
        self._is_given = False

    def on_start(self, compilation: Any) -> None:
        message = self.messages.get(compilation.data["dispatcher"])
        if message is None or self._is_given or quiet_blocks:
            return
        is_worker = multiprocessing.parent_process() is not None  # each would repeat the notice
        if is_worker or not _is_terminal(sys.stderr):
            return
        from tqdm import tqdm  # here, because most runs never need it

        self._is_given = True
        tqdm.write(message, file=sys.stderr)  # above the progress bar, if there is one

    def on_end(self, compilation: Any) -> None:
        """There is nothing to add."""


_notice = _CompilingNotice()
event.register("numba:compile", _notice)


def _is_terminal(stream: Any) -> bool:
    try:
        return stream.isatty()
    except (AttributeError, ValueError):  # a program may have no such stream, or have closed it
        return False


def _tolerate_full_disk(compiled: Any) -> None:
    """Numba tests its folder with an empty file, and lets a full disk end the program later."""

    def save_if_possible(save: Callable[..., None], *arguments: Any) -> None:
        with suppress(OSError):
            save(*arguments)

    store = getattr(compiled, "_cache", None)
    if store is not None:
        store.save_overload = partial(save_if_possible, store.save_overload)


@cache
def _edition(folder: Path) -> str:
    """A suffix for the names in the cache, which changes with any compiled code in `folder`.

    Numba watches only a kernel's own file. It would keep stale copies of the kernels that this
    calls, and of the constants that it imports from the files beside it.
    """
    sources = {path.stem: path.read_bytes() for path in sorted(folder.glob("*.py"))}
    with_kernels = b"".join(text for text in sources.values() if b"seisinterp.kernels" in text)
    checksum = crc32(with_kernels)
    for module, text in sources.items():
        if f"{module} import ".encode() in with_kernels:
            checksum = crc32(text, checksum)
    return f"_{checksum:08x}"
