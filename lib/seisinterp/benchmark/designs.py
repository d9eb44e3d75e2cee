"""The experiments that a case gives with the shares, patterns and noise levels of `compare`."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from math import inf
from typing import Any

import numpy as np

from seisinterp.benchmark import masks
from seisinterp.benchmark.cases import OWN_MASK, USUAL_SHARE, Experiment
from seisinterp.checks import check_choice, check_range

_LOWEST_SNR = -60.0  # dB; below it the signal is lost in the rounding of the noise
_HIGHEST_SNR = 200.0  # dB; above it the noise is


def designed(case: Experiment, share: Any, pattern: Any, noise: Any) -> Iterator[Experiment]:
    """An experiment for each combination of the values given. None leaves one to the `case`."""
    if case.own_input is not None and not (share is pattern is noise is None):
        raise ValueError(
            f"{case.name} is a pair, whose input is ready-made; leave out share, pattern and noise"
        )
    is_mask = pattern is not None and np.asarray(pattern).dtype.kind not in "USO"
    if is_mask and share is not None:
        raise ValueError("a mask says which traces are removed, so leave out share")
    if is_mask:
        with_gaps = [_with_mask(case, pattern)]
    else:
        combinations = product(_values("pattern", pattern), _values("share", share))
        with_gaps = [_with_pattern(case, *combination) for combination in combinations]

    for experiment, level in product(with_gaps, _values("noise", noise)):
        if noise is not None:
            experiment = _with_noise(experiment, level)
        if not (experiment.removed.any() or experiment.is_noisy):
            raise ValueError(f"{experiment.label} would have neither gaps nor noise to remove")
        yield experiment


def _values(name: str, given: Any) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    values = list(given)
    if not values:
        raise ValueError(f"{name} is empty; leave it out, or give at least one value")
    return values


def _with_pattern(case: Experiment, pattern: str | None, share: float | None) -> Experiment:
    if pattern is None and share is None:
        return case
    if pattern is not None:
        check_choice("pattern", pattern, masks.PATTERNS)
    if share is None:
        share = case.share or USUAL_SHARE
    check_range("share", share, 0, 1)
    pattern = pattern or case.pattern
    design = f"{100 * share:.3g}% {pattern}"

    shape = case.removed.shape
    removed = masks.mask_of(pattern, shape, share, 0) if share else np.zeros(shape, dtype=bool)
    if pattern == case.pattern and removed.sum() == case.removed.sum():
        return replace(case, share=float(share), design=design)  # its listed mask serves
    return replace(
        case,
        removed=removed,
        pattern=pattern,
        share=float(share),
        has_more_masks=pattern in (masks.RANDOM, masks.GAP) and bool(removed.any()),
        design=design,
        is_stored=False,
    )


def _with_mask(case: Experiment, mask: Any) -> Experiment:
    try:
        removed = ~case.truth.without(mask).live
    except (ValueError, IndexError) as error:
        raise ValueError(f"the pattern does not fit {case.name}: {error}") from None
    if removed.all():
        raise ValueError("the pattern removes every trace; it is True on those that are removed")
    return replace(
        case,
        removed=removed,
        pattern=OWN_MASK,
        share=float(removed.mean()),
        has_more_masks=False,
        design=OWN_MASK,
        is_stored=False,
    )


def _with_noise(experiment: Experiment, level: float | None) -> Experiment:
    """In a list of levels, None and infinity stand for no noise."""
    if level is None or level == inf:
        level = None
        words = "no noise"
    else:
        check_range("noise", level, _LOWEST_SNR, _HIGHEST_SNR)
        level = float(level)
        words = f"noise at {level:g} dB"
    return replace(
        experiment,
        noise=level,
        design=f"{experiment.design}, {words}" if experiment.design else words,
        is_stored=experiment.is_stored and level == experiment.noise,
    )
