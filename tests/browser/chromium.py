"""Find a browser for the tests of the book. As a program, it fails if there is none."""

import shutil
import sys

# Debian's package, and what GitHub's runners come with.
NAMES = (
    "chromium",
    "google-chrome",
    "chromium-browser",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)


def find_browser():
    return next(filter(None, map(shutil.which, NAMES)), None)


if __name__ == "__main__":
    sys.exit(not find_browser())
