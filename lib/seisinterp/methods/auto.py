"""Method `auto`: try candidates on withheld traces, blend them, and forecast the score."""

import warnings
from collections.abc import Sequence
from typing import Any, TypedDict

import numpy as np

from seisinterp.gather import Array, Gather, Result
from seisinterp.methods import linear, moveout, wiener
from seisinterp.methods.withholding import FEWEST_LIVE, withhold
from seisinterp.moveout.picking import Velocity, as_picks
from seisinterp.solvers.blending import KNOTS, blend, cross_products, fit_weights

# Options of `wiener`. The papers' methods are left out: slower, and behind on field data.
_WIENERS: dict[str, dict[str, Any]] = {
    "wiener along moveout": {"moveout": True},
    "wiener along moveout, small patches": {
        "moveout": True,
        "traces": 9,
        "window": 3.5,
        "steepest": 0.9,
        "likely": 0.05,
        "balance": True,
    },
    "wiener": {"moveout": False},
    "wiener, gentle dips": {
        "moveout": False,
        "traces": 14,
        "window": 7,
        "steepest": 0.5,
        "likely": 0.03,
        "iterations": 4,
    },
}
_WITH_OFFSETS = ("wiener along moveout", "wiener along moveout, small patches", "wiener", "moveout")
_WITHOUT_OFFSETS = ("wiener", "wiener, gentle dips", "linear")
_CANDIDATES = (*_WIENERS, "moveout", "linear")
_UNLIKE = 1.5  # a trial's gaps this many times wider or narrower than the real ones bias it


class Choice(TypedDict):
    """What the trials decided: weights at evenly spread times, by candidate, and the forecast."""

    weights: dict[str, list[float]]
    expected_snr: float
    hardness: float


def fill(
    gather: Gather,
    *,
    velocity: Velocity = None,
    choice: Choice | None = None,
    denoise: bool = False,
) -> Result:
    """Blend several `wiener` settings and a two-neighbour method by their scores on hidden traces.

    The forecast is pessimistic where the real gaps are narrower than any that can be made among
    the live traces, as under regular decimation; the notes then say so. `choice` is what
    `choose` returned for like gathers, and saves the trials.
    """
    if choice is not None and not (
        isinstance(choice, dict) and {*choice} == {*Choice.__annotations__}
    ):
        raise ValueError(
            f"choice must be the outcome of earlier trials, not {choice!r}; leave it out"
        )
    choice = choice or choose([gather], velocity, denoise)
    if choice is None or not set(choice["weights"]) <= set(_usable(gather)):
        result = wiener.fill(gather, velocity=velocity, denoise=denoise)
        return Result(result.gather, "auto", notes=("No trial was possible, so wiener ran alone.",))
    if choice["expected_snr"] < 0.2:
        warnings.warn(
            "on withheld traces no method beat leaving the gaps empty; do not trust the new traces",
            stacklevel=3,
        )
    weights = choice["weights"]
    estimates = _estimates(gather, list(weights), velocity, denoise)
    data = blend(estimates, np.array(list(weights.values())))
    return Result(gather.with_data(data), "auto", choice["expected_snr"], notes=_notes(choice))


def choose(
    gathers: Sequence[Gather], velocity: Velocity = None, denoise: bool = False
) -> Choice | None:
    """Run the trials on prepared `gathers`; None if they have too few live traces for any."""
    gathers = [gather for gather in gathers if gather.live.sum() >= FEWEST_LIVE]
    if not gathers:
        return None
    names: tuple[str, ...] = (
        _WITH_OFFSETS if all(gather.x_is_offset for gather in gathers) else _WITHOUT_OFFSETS
    )
    # Two-neighbour methods would pass the recorded noise on.
    names = tuple(name for name in names if name in _WIENERS or not denoise)
    plans = [withhold(gather.x, gather.live) for gather in gathers]
    # Velocities are picked anew for each fold: picks that had seen it would flatter the score.
    trials = [
        [(fold, _estimates(gather.without(fold), names, velocity)[:, fold]) for fold in plan.folds]
        for gather, plan in zip(gathers, plans, strict=True)
    ]
    products = [
        [cross_products(estimates, gather.data[fold]) for fold, estimates in folds]
        for gather, folds in zip(gathers, trials, strict=True)
    ]
    total = np.sum([part for parts in products for part in parts], axis=0)

    powers = np.zeros(2)
    for gather, folds, parts in zip(gathers, trials, products, strict=True):
        # Each fold is judged by weights fitted to the others.
        errors = [
            blend(estimates, fit_weights(total - part)) - gather.data[fold]
            for (fold, estimates), part in zip(folds, parts, strict=True)
        ]
        hidden = np.concatenate([fold for fold, _ in folds])
        energies = np.sum(np.square([gather.data[hidden], np.concatenate(errors)]), axis=-1)
        powers += energies @ _relevance(gather, hidden)

    hardness, weights = float(np.mean([plan.hardness for plan in plans])), fit_weights(total)
    # Weights that sum to less than one express doubt, which a harder trial overstates.
    wanted = np.minimum(1, weights.sum(axis=0) * (2 if hardness > _UNLIKE else 1))
    weights[weights.max(axis=1) < min(0.03, weights.max())] = 0  # not worth its time
    weights *= wanted / np.maximum(weights.sum(axis=0), 1e-9)
    used = {name: row.tolist() for name, row in zip(names, weights, strict=True) if row.any()}
    return Choice(
        weights=used or {"linear": [0.0] * KNOTS},
        expected_snr=float(10 * np.log10((powers[0] + 1e-30) / (powers[1] + 1e-30))),
        hardness=hardness,
    )


def _usable(gather: Gather) -> tuple[str, ...]:
    return _CANDIDATES if gather.x_is_offset else _WITHOUT_OFFSETS


def _estimates(
    gather: Gather, names: Sequence[str], velocity: Velocity, denoise: bool = False
) -> Array:
    """Each candidate's estimate of all traces; (candidate, trace, time)."""
    picks = as_picks(gather, velocity) if set(names) - set(_WITHOUT_OFFSETS) else None

    def estimate(name: str) -> Array:
        if name in _WIENERS:
            return wiener.fill(
                gather, velocity=picks, denoise=denoise, **_WIENERS[name]
            ).gather.data
        return moveout.fill(gather, velocity=picks) if name == "moveout" else linear.fill(gather)

    return np.array([estimate(name) for name in names])


def _relevance(gather: Gather, hidden: Array) -> Array:
    """How many of the real gaps each hidden trace speaks for: amplitudes vary along a gather."""
    gaps = gather.x if gather.live.all() else gather.x[~gather.live]
    counts, edges = np.histogram(gaps, bins=100, range=(gather.x[0], gather.x[-1]))
    distance = ((edges[1:] + edges[:-1])[:, None] / 2 - gather.x[hidden]) / np.ptp(edges)
    nearness = np.exp(-0.5 * (distance / 0.06) ** 2)
    return counts @ (nearness / nearness.sum(axis=1, keepdims=True))


def _notes(choice: Choice) -> tuple[str, ...]:
    shares = sorted(((np.mean(row), name) for name, row in choice["weights"].items()), reverse=True)
    notes = ["Blend: " + "; ".join(f"{share:.0%} {name}" for share, name in shares) + "."]
    if choice["hardness"] > _UNLIKE:
        notes.append(
            "The expected SNR is likely to be pessimistic: withholding traces makes gaps "
            f"{choice['hardness']:.1f} times as wide as the real ones."
        )
    elif choice["hardness"] < 1 / _UNLIKE:
        notes.append(
            "The expected SNR is likely to be optimistic: the real gaps are too wide to imitate."
        )
    return tuple(notes)
