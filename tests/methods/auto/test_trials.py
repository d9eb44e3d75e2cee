"""The forecast of the trials, with made-up candidates whose errors are known."""

import numpy as np
import pytest

from seisinterp import Gather
from seisinterp.methods.auto import patterns, trials
from seisinterp.scatter import Scatter

TRUTH, NOISE = np.random.default_rng(0).standard_normal((2, 200, 300)).astype(np.float32)


def choose(monkeypatch, removed, names, estimate):
    """Run the trials with `estimate(hidden)` in place of the candidates of these `names`."""

    def estimate_withheld(_traces, hidden, _names, _velocity, _moveout):
        return np.array(estimate(hidden)), np.ones((len(names), len(hidden)))

    monkeypatch.setattr(trials, "estimate_withheld", estimate_withheld)
    traces = Scatter.of(Gather(TRUTH, 0.004).without(removed))
    return trials.choose([(traces, removed)], patterns.TRACES, names, None)


def test_each_trial_is_judged_by_weights_that_never_saw_it(monkeypatch):
    removed = np.arange(5, 200, 10)
    traces = Scatter.of(Gather(TRUTH, 0.004).without(removed))
    first_fold, _ = patterns.imitate(traces, patterns.TRACES, removed).folds

    def right_in_one_fold_each(hidden):
        if np.array_equal(hidden, first_fold):
            return [TRUTH[hidden], NOISE[hidden]]
        return [NOISE[hidden], TRUTH[hidden]]

    chosen = choose(monkeypatch, removed, ["wiener", "linear"], right_in_one_fold_each)
    # The other fold's winner is pure noise here, which doubles the error of an empty gap. Weights
    # fitted to both folds would be a half each, and would score +3 dB.
    assert chosen["expected_snr"] == pytest.approx(-3, abs=0.3)
    assert chosen["error_scale"] == pytest.approx(np.sqrt(2), rel=0.05)


def test_the_forecast_follows_the_hidden_traces_near_the_real_gaps(monkeypatch):
    noise_level = np.where(np.arange(200) < 100, 0.03, 0.3)[:, None]

    def better_on_the_left(hidden):
        return [(TRUTH + noise_level * NOISE)[hidden]]

    on_the_left = choose(monkeypatch, np.arange(5, 50, 5), ["wiener"], better_on_the_left)
    on_the_right = choose(monkeypatch, np.arange(155, 200, 5), ["wiener"], better_on_the_left)
    # If all hidden traces counted alike, both forecasts would be about 13.5 dB.
    assert on_the_left["expected_snr"] > 23
    assert on_the_right["expected_snr"] == pytest.approx(10.8, abs=0.5)
