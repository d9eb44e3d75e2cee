"""Run the candidates on withheld traces; fit the blend, and forecast its score."""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from seisinterp.gather import Array, Gather
from seisinterp.methods.auto import candidates
from seisinterp.methods.auto.blending import KNOTS, blend, cross_products, fit_weights
from seisinterp.methods.auto.withholding import FEWEST_LIVE, withhold
from seisinterp.moveout.picking import Velocity

UNLIKE = 1.5  # a trial's gaps this many times wider or narrower than the real ones bias it


class Choice(TypedDict):
    """What the trials decided: weights at evenly spread times, by candidate, and the forecast."""

    weights: dict[str, list[float]]
    expected_snr: float
    hardness: float


class _Trial(NamedTuple):
    """One set of hidden traces, and what each candidate made of them."""

    hidden: Array
    truth: Array  # (trace, time)
    estimates: Array  # (candidate, trace, time)
    products: Array  # see `cross_products`


def choose(
    gathers: Sequence[Gather], velocity: Velocity = None, denoise: bool = False
) -> Choice | None:
    """Run the trials on prepared `gathers`; None if they have too few live traces for any."""
    gathers = [gather for gather in gathers if gather.live.sum() >= FEWEST_LIVE]
    if not gathers:
        return None
    names = candidates.worth_trying(all(gather.x_is_offset for gather in gathers), denoise)
    plans = [withhold(gather.x, gather.live) for gather in gathers]
    trials = [
        [_run_trial(gather, hidden, names, velocity) for hidden in plan.folds]
        for gather, plan in zip(gathers, plans, strict=True)
    ]
    products = np.sum([trial.products for own in trials for trial in own], axis=0)
    hardness = float(np.mean([plan.hardness for plan in plans]))
    return Choice(
        weights=_final_weights(names, products, hardness),
        expected_snr=_forecast(gathers, trials, products),
        hardness=hardness,
    )


def _run_trial(gather: Gather, hidden: Array, names: list[str], velocity: Velocity) -> _Trial:
    # Velocities are picked anew: picks that had seen the hidden traces would flatter the score.
    estimates = candidates.estimates(gather.without(hidden), names, velocity)[:, hidden]
    truth = gather.data[hidden]
    return _Trial(hidden, truth, estimates, cross_products(estimates, truth))


def _final_weights(names: list[str], products: Array, hardness: float) -> dict[str, list[float]]:
    """The weights of least error over all trials, less the candidates not worth their time."""
    weights = fit_weights(products)
    # Weights that sum to less than one express doubt, which a harder trial overstates.
    wanted = np.minimum(1, weights.sum(axis=0) * (2 if hardness > UNLIKE else 1))
    weights[weights.max(axis=1) < min(0.03, weights.max())] = 0
    weights *= wanted / np.maximum(weights.sum(axis=0), 1e-9)
    used = {name: row.tolist() for name, row in zip(names, weights, strict=True) if row.any()}
    return used or {"linear": [0.0] * KNOTS}


def _forecast(gathers: Sequence[Gather], trials: list[list[_Trial]], products: Array) -> float:
    """The blend's score, dB, when each trial is judged by weights fitted to the others."""
    signal = error = 1e-30
    for gather, own in zip(gathers, trials, strict=True):
        truth = np.concatenate([trial.truth for trial in own])
        blended = [blend(trial.estimates, fit_weights(products - trial.products)) for trial in own]
        relevance = _relevance(gather, np.concatenate([trial.hidden for trial in own]))
        signal += np.sum(truth**2, axis=-1) @ relevance
        error += np.sum((np.concatenate(blended) - truth) ** 2, axis=-1) @ relevance
    return float(10 * np.log10(signal / error))


def _relevance(gather: Gather, hidden: Array) -> Array:
    """How many of the real gaps each hidden trace speaks for: amplitudes vary along a gather."""
    gaps = gather.x if gather.live.all() else gather.x[~gather.live]
    counts, edges = np.histogram(gaps, bins=100, range=(gather.x[0], gather.x[-1]))
    distance = ((edges[1:] + edges[:-1])[:, None] / 2 - gather.x[hidden]) / np.ptp(edges)
    nearness = np.exp(-0.5 * (distance / 0.06) ** 2)
    return counts @ (nearness / nearness.sum(axis=1, keepdims=True))
