"""How arrays must lie in memory for `vectorised.py`. Their last axis counts time windows."""

from math import prod

import numpy as np

from seisinterp.gather import Array

LANES = 16  # float32 values in the widest vector registers, and in a cache line


def padded_to_lanes(windows: int) -> int:
    """The count of `windows`, rounded up to a whole number of vectors."""
    return windows + -windows % LANES


def aligned_zeros(*shape: int) -> Array:
    """A float32 array that begins a cache line. A vector that straddles two loads half as fast."""
    size = prod(shape)
    memory = np.zeros(size + LANES, dtype=np.float32)
    start = -(memory.ctypes.data // memory.itemsize) % LANES
    return memory[start : start + size].reshape(shape)
