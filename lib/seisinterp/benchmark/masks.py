"""Which traces an experiment removes. Each mask is True on those, and shaped like `truth.live`."""

from fractions import Fraction

import numpy as np

from seisinterp.gather import Array

RANDOM = "random"
REGULAR = "regular"
GAP = "gap"
WHOLE_GATHERS = "whole gathers"
PATTERNS = RANDOM, REGULAR, GAP, WHOLE_GATHERS

_LONGEST_PERIOD = 20  # traces; a share of 0.67 then means exactly two in three
_NEARLY = 0.005  # a share that is typed with two decimals misses its fraction by less


def mask_of(pattern: str, shape: tuple[int, ...], share: float, seed: int) -> Array:
    """That `share` of the traces, in that `pattern`. Regular patterns take no notice of `seed`."""
    if pattern == RANDOM:
        size = int(np.prod(shape))
        return random_mask(shape, _count(share, size), seed)
    if pattern == WHOLE_GATHERS:
        if len(shape) == 1:
            raise ValueError(f"the pattern {pattern!r} needs a volume, and this is one gather")
        return np.broadcast_to(_evenly(shape[0], share)[:, None], shape)
    # In a volume, every gather loses the same channels.
    along = _evenly(shape[-1], share) if pattern == REGULAR else _one_gap(shape[-1], share, seed)
    return np.broadcast_to(along, shape)


def random_mask(shape: tuple[int, ...], count: int, seed: int) -> Array:
    """The first and the last trace stay, as they do in the listed masks of the gathers."""
    mask = np.zeros(shape, dtype=bool)
    # NumPy promises the same numbers for ever only from its legacy generator.
    mask.flat[1 + np.random.RandomState(seed).permutation(mask.size - 2)[:count]] = True
    return mask


def one_in_six(shape: tuple[int, ...]) -> Array:
    """So few traces that each has all its neighbours."""
    gathers, traces = np.indices(shape if len(shape) == 2 else (1, *shape))
    return ((traces + 2 * gathers) % 6 == 3).reshape(shape)


def _count(share: float, size: int) -> int:
    """At least one trace goes, and both ends stay."""
    return int(np.clip(round(share * size), 1, size - 2))


def _evenly(size: int, share: float) -> Array:
    """The first stays, and the others that stay are spread as evenly as can be."""
    kept = Fraction(1 - share).limit_denominator(_LONGEST_PERIOD)
    if abs(kept - (1 - share)) > _NEARLY or kept in (0, 1):
        kept = Fraction(size - _count(share, size), size)
    is_removed = np.arange(size) * kept.numerator % kept.denominator >= kept.numerator
    if not is_removed.any():
        is_removed[size // 2] = True
    return is_removed


def _one_gap(size: int, share: float, seed: int) -> Array:
    width = _count(share, size)
    start = np.random.RandomState(seed).randint(1, size - width)
    return (np.arange(size) >= start) & (np.arange(size) < start + width)
