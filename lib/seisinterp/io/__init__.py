"""Read and write SEG-Y, SU, RSF/SEP and .npy files."""

from seisinterp.io.reader import read
from seisinterp.io.writer import write

__all__ = ["read", "write"]
