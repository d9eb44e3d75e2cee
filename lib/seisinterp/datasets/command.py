"""`python -m seisinterp.datasets` downloads the field data; with `--missing` it only lists them."""

import argparse
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from seisinterp.datasets import downloads
from seisinterp.datasets.downloads import Entry
from seisinterp.datasets.gulf_line import fetch_gulf_line


def main(arguments: Sequence[str] | None = None) -> int:
    """Download what is missing, or only list it. Return the exit status; no network is no error."""
    parser = argparse.ArgumentParser(
        prog="python -m seisinterp.datasets", description="Download the field data sets."
    )
    parser.add_argument("--missing", action="store_true", help="only list the missing files")
    parser.add_argument("--gulf-line", action="store_true", help="fetch it, and print its path")
    settings = parser.parse_args(arguments)
    if settings.gulf_line:
        return _fetch_line()
    if settings.missing:
        return _list_missing()
    return _download_missing()


def _fetch_line() -> int:
    """Print the path of the Gulf line, and nothing else, on the standard output."""
    try:
        print(fetch_gulf_line(report=lambda line: print(line, file=sys.stderr)))
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        print("With a copy from elsewhere, run `make gulf-line LINE=midpts.hh`.", file=sys.stderr)
        return 1
    return 0


def _list_missing() -> int:
    missing, status = _look_for_files(downloads.find)
    if missing:
        print("Simulated stand-ins take the place of these files. For the real figures, put")
        for entry in missing:
            print(f"  {entry.file:18} from {entry.url}")
        print(f"into {downloads.cache_folder()}, or into the folder that SEISINTERP_DATA names.")
    return status


def _download_missing() -> int:
    missing, status = _look_for_files(partial(downloads.obtain, report=print))
    if missing:
        print(f"Not available, so simulated: {', '.join(entry.file for entry in missing)}")
    else:
        print("All field data are in place.")
    return status


def _look_for_files(locate: Callable[[Entry], Path | None]) -> tuple[list[Entry], int]:
    """Return the entries for which `locate` gives no file, and the exit status. Print errors."""
    missing = []
    status = 0
    for entry in downloads.registry().values():
        if entry.sha256 is None:  # it is downloaded only on request
            continue
        try:
            path = locate(entry)
        except (OSError, ValueError) as error:
            print(f"error: {error}", file=sys.stderr)
            path = None
            status = 1
        if path is None:
            missing.append(entry)
    return missing, status
