"""Run the candidates on withheld traces; fit the blend, and forecast its score."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.methods.auto import patterns
from seisinterp.methods.auto.blending import (
    KNOTS,
    cross_products,
    fit_weights,
    products_of,
    weighted_sum,
    worth_running,
)
from seisinterp.methods.auto.candidates import ACROSS, ALONG, CANDIDATES
from seisinterp.methods.auto.choice import BIASED_HARDNESS, ChosenBlend
from seisinterp.methods.auto.regular import spitz_if_better
from seisinterp.methods.auto.runner import estimate_withheld
from seisinterp.methods.auto.withholding import Withholding
from seisinterp.moveout.line import LineMoveout
from seisinterp.moveout.picking import Velocity
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map

# A candidate finds no live trace in a gather, or a channel, that is missing whole.
_BLIND_AXES = {patterns.GATHERS: ALONG, patterns.CHANNELS: ACROSS}

# Fitted weights follow chance too, so this share of them goes to the best single candidate. That
# is only in a volume, whose candidates differ far more than those of a gather.
_VOLUME_CAUTION = 0.2
# Weights that sum to less than one express doubt, which a trial that is too hard overstates. Their
# sum is then raised by this factor, though not beyond one. It was tuned on the field cases.
_HARD_TRIAL_BOOST = 2
_FEWEST_TO_SHARE_A_PICK = 48  # live traces; with 30, a shared pick cost up to 2 dB
# A blend is seldom twice as good as its gauge thinks, though a small trial can say so.
_LEAST_ERROR_SCALE = 0.5

# In widths of the gather: how far a hidden trace speaks for real gaps. Less follows the amplitudes
# more closely, and rests the forecast on fewer traces. It was tuned on the field cases.
_RELEVANCE_REACH = 0.06
_RELEVANCE_BINS = 100  # the gaps are counted in bins, far narrower than that reach, to save time

# These keep divisions defined where the traces are silent, or all weights are zero.
_TINY_ENERGY = 1e-30
_TINY_WEIGHT = 1e-9


class _Stage(NamedTuple):
    """Traces to run trials on, the real gaps among them, and what to hide."""

    traces: Scatter
    wanted: Array
    withholding: Withholding


class _Trial(NamedTuple):
    """Hidden traces, and what each candidate made of them."""

    stage_number: int
    hidden: Array  # indices into the traces of the stage
    truth: Array  # (trace, time)
    estimates: Array  # (candidate, trace, time)
    errors: Array  # (candidate, trace): the rms error that each expects
    products: Array  # see `cross_products`


def choose(
    samples: Sequence[tuple[Scatter, Array]], kind: str, names: list[str], velocity: Velocity
) -> ChosenBlend | None:
    """The blend of the candidates of these `names` for gaps of one `kind`.

    Each of the `samples` is some traces, and the indices of such gaps among them. Returns None if
    too few traces are live for any trial.
    """
    stages = []
    for traces, wanted in samples:
        stage = _set_stage(traces, wanted, kind)
        if stage:
            stages.append(stage)
    if not stages:
        return None
    names = [name for name in names if CANDIDATES[name].axes != _BLIND_AXES.get(kind)]

    trials = _run_trials(stages, names, velocity)
    products = np.sum([trial.products for trial in trials], axis=0)
    hardness = float(np.mean([stage.withholding.hardness for stage in stages]))
    caution = _VOLUME_CAUTION if len(stages[0].traces.gathers) > 1 else 0
    weights = _final_weights(names, products, hardness, caution)
    if kind != patterns.GATHERS:
        only_spitz = spitz_if_better(stages[0].traces, weights, velocity)
        if only_spitz:
            return only_spitz

    misses = [_miss(trial, products) for trial in trials]
    gauge = _heaviest_wiener(names, weights)
    gauge_errors = [trial.errors[names.index(gauge)] for trial in trials]
    return ChosenBlend(
        weights=weights,
        expected_snr=_expected_snr(stages, trials, misses),
        hardness=hardness,
        gauge=gauge,
        error_scale=_error_scale(misses, gauge_errors, hardness),
    )


def _set_stage(traces: Scatter, wanted: Array, kind: str) -> _Stage | None:
    """The part of `traces` to run trials on, unless too few of them are live."""
    region = patterns.trial_region(traces, wanted)
    is_inside = (wanted >= region.start) & (wanted < region.stop)
    wanted = wanted[is_inside] - region.start
    traces = traces.select(region)
    withholding = patterns.imitate(traces, kind, wanted)
    if withholding is None:
        return None
    return _Stage(traces, wanted, withholding)


def _run_trials(stages: list[_Stage], names: list[str], velocity: Velocity) -> list[_Trial]:
    """A trial for each fold of each stage; or two, if there is only one fold in all."""
    folds = []
    for stage_number, stage in enumerate(stages):
        moveout = _shared_moveout(stage, names, velocity)
        folds += [(stage_number, hidden, moveout) for hidden in stage.withholding.folds]
    parts = [slice(None)]
    if len(folds) == 1:  # it is halved, so that each half can be judged by the other's weights
        parts = [slice(0, None, 2), slice(1, None, 2)]

    def run(fold: tuple[int, Array, LineMoveout | None]) -> list[_Trial]:
        stage_number, hidden, moveout = fold
        traces = stages[stage_number].traces
        estimates, errors = estimate_withheld(traces, hidden, names, velocity, moveout)
        truth = traces.data[hidden]
        return [
            _Trial(
                stage_number,
                hidden[part],
                truth[part],
                estimates[:, part],
                errors[:, part],
                cross_products(estimates[:, part], truth[part]),
            )
            for part in parts
        ]

    trials = []
    for trials_of_fold in thread_map(run, folds):
        trials += trials_of_fold
    return trials


def _shared_moveout(stage: _Stage, names: list[str], velocity: Velocity) -> LineMoveout | None:
    """One moveout for all folds, picked without their traces; or None, and each picks for itself.

    A pick takes as long as a trial, so folds share one if they leave it enough live traces.
    """
    if not any(CANDIDATES[name].needs_offsets for name in names):
        return None
    all_hidden = np.concatenate(stage.withholding.folds)
    if stage.traces.live.sum() - len(all_hidden) < _FEWEST_TO_SHARE_A_PICK:
        return None
    return LineMoveout(stage.traces.without(all_hidden), velocity)


def _final_weights(
    names: list[str], products: Array, hardness: float, caution: float
) -> dict[str, list[float]]:
    """The weights of least error over all trials, less the candidates not worth their time.

    The share `caution` of them goes to the best single candidate.
    """
    kept = worth_running(products)
    names = [names[index] for index in kept]
    products = products_of(products, kept)
    weights = fit_weights(products)
    fitted_sums = weights.sum(axis=0)
    weights *= 1 - caution
    weights[_best_candidate(products)] += caution * fitted_sums

    boost = _HARD_TRIAL_BOOST if hardness > BIASED_HARDNESS else 1
    final_sums = np.minimum(1, fitted_sums * boost)
    weights *= final_sums / np.maximum(fitted_sums, _TINY_WEIGHT)

    if not weights.any():  # the gaps stay empty, and the cheapest candidate stands for that
        return {"linear": [0.0] * KNOTS}
    return {name: row.tolist() for name, row in zip(names, weights, strict=True) if row.any()}


def _best_candidate(products: Array) -> int:
    """The index of the candidate whose squared error is least."""
    whole_record = products.sum(axis=0)
    # The truth's energy is part of every error, and so is left out.
    errors = np.diag(whole_record)[:-1] - 2 * whole_record[-1, :-1]
    return int(np.argmin(errors))


def _miss(trial: _Trial, all_products: Array) -> Array:
    """The error (trace, time) in one `trial` of the blend that is fitted to all the others.

    Weights that had seen the trial would flatter the score.
    """
    weights = fit_weights(all_products - trial.products)
    return weighted_sum(trial.estimates, weights) - trial.truth


def _heaviest_wiener(names: list[str], weights: dict[str, list[float]]) -> str:
    """Of the candidates that estimate their error, the one with most weight."""
    wieners = [name for name in names if CANDIDATES[name].is_wiener]
    return max(wieners, key=lambda name: sum(weights.get(name, [])))


def _error_scale(misses: list[Array], gauge_errors: list[Array], hardness: float) -> float:
    """The rms of the blend's `misses`, over that of the errors which the gauge expected."""
    actual = np.mean(np.concatenate(misses) ** 2)
    expected = np.mean(np.concatenate(gauge_errors) ** 2)
    scale = float(np.sqrt(actual / (expected + _TINY_ENERGY)))
    if hardness > BIASED_HARDNESS:  # so unlike a trial is not trusted to lower the errors
        return max(scale, 1.0)
    return max(scale, _LEAST_ERROR_SCALE)


def _expected_snr(stages: list[_Stage], trials: list[_Trial], misses: list[Array]) -> float:
    """The score, dB, of a blend whose errors (trace, time) in the `trials` are those `misses`."""
    signal = _TINY_ENERGY
    error = _TINY_ENERGY
    for stage_number, stage in enumerate(stages):
        numbers = [n for n, trial in enumerate(trials) if trial.stage_number == stage_number]
        hidden = np.concatenate([trials[number].hidden for number in numbers])
        missed = np.concatenate([misses[number] for number in numbers])
        relevance = _relevance(stage.traces.x, stage.wanted, hidden)
        signal += np.sum(stage.traces.data[hidden] ** 2, axis=-1) @ relevance
        error += np.sum(missed**2, axis=-1) @ relevance
    # What can be predicted at all is predicted better once the hidden traces are back.
    thinning = np.mean([stage.withholding.thinning for stage in stages])
    predictable_share = max(1 - error / signal, 0)
    return float(10 * np.log10(signal / error / (1 - thinning * predictable_share)))


def _relevance(x: Array, wanted: Array, hidden: Array) -> Array:
    """How many of the real gaps each hidden trace speaks for: amplitudes vary along a gather."""
    gap_counts, edges = np.histogram(x[wanted], bins=_RELEVANCE_BINS, range=(x.min(), x.max()))
    centres = (edges[1:] + edges[:-1]) / 2
    distances = (centres[:, None] - x[hidden]) / np.ptp(edges)
    nearness = np.exp(-0.5 * (distances / _RELEVANCE_REACH) ** 2)
    return gap_counts @ (nearness / nearness.sum(axis=1, keepdims=True))
