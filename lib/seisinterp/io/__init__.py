"""Read SEG-Y, SU, RSF/SEP and .npy files."""

from seisinterp.io.reader import read

__all__ = ["read"]
