"""`python -m seisinterp` is the `seisinterp` command."""

import sys

from seisinterp.cli import main

if __name__ == "__main__":
    sys.exit(main())
