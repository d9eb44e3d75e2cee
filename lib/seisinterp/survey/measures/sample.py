"""The sample of a file's gathers on which guesses rest."""

from typing import TypeVar

import numpy as np

from seisinterp.gather import Array

Item = TypeVar("Item")

GATHERS_STUDIED = 64  # more would not change a guess, and a survey can have millions


def evenly_chosen(count: int, most: int) -> Array:
    """Up to `most` indices below `count`: the middles of equal parts."""
    parts = min(count, most)
    return ((np.arange(parts) + 0.5) * count / max(parts, 1)).astype(int)


def studied(gathers: list[Item]) -> list[Item]:
    """Some of the `gathers`, from all over the file."""
    return [gathers[index] for index in evenly_chosen(len(gathers), GATHERS_STUDIED)]
