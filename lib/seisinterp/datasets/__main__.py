"""What `python -m seisinterp.datasets` runs. The command itself is in `command.py`."""

import sys

from seisinterp.datasets.command import main

if __name__ == "__main__":
    sys.exit(main())
