"""From the bytes of SEG-Y, SU, RSF/SEP and .npy files to samples and header columns, and back."""

from seisinterp.io.writer import write
from seisinterp.moved import forward

__all__ = ["read", "write"]
__getattr__ = forward(__name__)
