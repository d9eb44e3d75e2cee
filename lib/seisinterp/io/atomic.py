"""Write a file so that it appears whole or not at all."""

import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

# Characters of a file's name that its temporary name repeats. All of a long name, with what is
# added to it, could pass the file system's limit.
_NAME_KEPT = 40


def check_target(path: Path, force: bool) -> None:
    """Raise OSError unless a file may be written at `path`."""
    if not path.parent.is_dir():
        raise FileNotFoundError(f"{path}: the folder {path.parent} does not exist")
    if path.exists() and not path.is_file():
        raise FileExistsError(f"{path} is a folder or a device; name a file to write")
    if os.path.lexists(path) and not force:
        raise FileExistsError(f"{path} exists; pass --force (force=True in Python) to replace it")


@contextmanager
def atomic_write(
    path: Path, force: bool = False, check: Callable[[Path], None] | None = None
) -> Iterator[BinaryIO]:
    """Yield a stream to a temporary file, which takes the name `path` if the block ends well.

    `check` is given the finished file first, and can refuse it by raising.
    """
    check_target(path, force)
    partial = path.with_name(f".{path.name[:_NAME_KEPT]}.{secrets.token_hex(4)}.partial")
    try:
        with partial.open("x+b") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())  # or a power cut could leave the name on an empty file
        if check:
            check(partial)
        check_target(path, force)  # another run may have taken the name meanwhile
        partial.replace(path)
    except OSError as error:
        if error.errno is None or error.filename not in (None, str(partial)):
            raise
        # The user knows nothing of the temporary file, so the message names the target.
        raise OSError(error.errno, f"not written: {error.strerror}", str(path)) from error
    finally:
        partial.unlink(missing_ok=True)
