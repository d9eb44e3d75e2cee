"""`python -m seisinterp.datasets` downloads the field data; with `--missing` it only lists them."""

import argparse
import sys
from collections.abc import Sequence

from seisinterp.datasets import downloads
from seisinterp.datasets.gulf_line import fetch_gulf_line


def main(arguments: Sequence[str] | None = None) -> int:
    """Download what is missing, or only list it. Having no network is not a failure."""
    parser = argparse.ArgumentParser(
        prog="python -m seisinterp.datasets", description="Download the field data sets."
    )
    parser.add_argument("--missing", action="store_true", help="only list the missing files")
    parser.add_argument("--gulf-line", action="store_true", help="fetch it, and print its path")
    settings = parser.parse_args(arguments)
    return _gulf_line() if settings.gulf_line else _registry(only_list=settings.missing)


def _gulf_line() -> int:
    try:
        print(fetch_gulf_line(report=lambda line: print(line, file=sys.stderr)))
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        print("With a copy from elsewhere, run `make gulf-line LINE=midpts.hh`.", file=sys.stderr)
        return 1
    return 0


def _registry(only_list: bool) -> int:
    missing, status = [], 0
    for entry in downloads.registry().values():
        if entry.sha256 is None:
            continue
        try:
            path = downloads.find(entry) if only_list else downloads.obtain(entry, report=print)
        except (OSError, ValueError) as error:
            print(f"error: {error}", file=sys.stderr)
            path, status = None, 1
        if path is None:
            missing.append(entry)
    if missing and only_list:
        print("Simulated stand-ins take the place of these files. For the real figures, put")
        for entry in missing:
            print(f"  {entry.file:18} from {entry.url}")
        print(f"into {downloads.cache_folder()}, or into the folder that SEISINTERP_DATA names.")
    elif missing:
        print(f"Not available, so simulated: {', '.join(entry.file for entry in missing)}")
    elif not only_list:
        print("All field data are in place.")
    return status
