"""`python -m seisinterp.datasets` downloads the field data; with `--missing` it only lists them."""

import argparse
import sys
from collections.abc import Sequence

from seisinterp.datasets import downloads


def main(arguments: Sequence[str] | None = None) -> int:
    """Download what is missing, or only list it. Having no network is not a failure."""
    parser = argparse.ArgumentParser(
        prog="python -m seisinterp.datasets", description="Download the field data sets."
    )
    parser.add_argument("--missing", action="store_true", help="only list the missing files")
    only_list = parser.parse_args(arguments).missing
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
