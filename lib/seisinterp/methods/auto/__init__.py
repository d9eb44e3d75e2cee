"""Method `auto`: try candidates on withheld traces, blend them, and forecast the score.

`candidates.py` lists the ways to fill, and `runner.py` runs them. `patterns.py` and
`withholding.py` choose the live traces to hide, `trials.py` and `regular.py` try the candidates
on those, and `blending.py` fits the weights. `choice.py` is the record of what was decided.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from seisinterp.forecast import forecast
from seisinterp.gather import Array, Result
from seisinterp.methods import wiener
from seisinterp.methods.auto import candidates, patterns
from seisinterp.methods.auto.blending import weighted_sum
from seisinterp.methods.auto.choice import Choice, ChosenBlend, as_choice, notes_on, uses_moveout
from seisinterp.methods.auto.runner import Runner
from seisinterp.methods.auto.trials import choose
from seisinterp.moveout.apex import Apex, find_apex
from seisinterp.moveout.picking import Velocity
from seisinterp.notices import notify
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map

Gaps = dict[str, Array]  # the indices of the wanted traces, by kind of gap

# dB. Empty gaps score 0, and a blend can score a little more than that on noise, by chance.
_LEAST_USEFUL_SNR = 0.2


def fill(
    gather: Scatter,
    *,
    velocity: Velocity = None,
    choice: Choice | ChosenBlend | None = None,
) -> Result[Scatter]:
    """Blend several `wiener` settings and two-neighbour methods by their scores on hidden traces.

    Lone traces, whole channels and whole gathers each get their own trials. Without offsets it
    looks for moveout itself. `choice` is what `settle` returned for like gathers, and saves the
    trials.

    Returns the filled traces, with notes on the blend. Each trace's `error` is the one that
    `wiener` expects there, scaled to what the trials found, and the forecast `expected_snr`
    follows from those errors. There is no forecast if some gaps allowed no trial.
    """
    gaps = patterns.kinds_of_gaps(gather)
    given = as_choice(choice)
    blends = {kind: given[kind] for kind in gaps if kind in given}

    apex = None
    if len(blends) < len(gaps) or uses_moveout(blends):
        apex = _apex_if_bare(gather, always=uses_moveout(blends))
    # Found offsets are nominal, so a given velocity means nothing on them.
    runner = Runner(apex.with_offsets(gather), None) if apex else Runner(gather, velocity)
    blends = _completed(blends, gaps, runner, may_be_flat=not gather.x_is_offset)

    data = gather.data.copy()
    error = np.zeros(len(gather.x), dtype=np.float32)
    notes = []
    untried = [kind for kind in gaps if kind not in blends]
    if untried:
        alone = wiener.fill(gather, velocity=velocity)
        data = alone.data
        error = np.asarray(alone.error)
        for_which = " for " + " and ".join(untried) if blends else ""
        notes.append(f"No trial was possible{for_which}, so wiener ran alone.")
    for kind, chosen in blends.items():
        wanted = gaps[kind]
        data[wanted], error[wanted] = _run_blend(runner, chosen, wanted)
        notes += notes_on(kind, chosen)
    if apex and uses_moveout(blends):
        notes.append(apex.note)
    if any(chosen["expected_snr"] < _LEAST_USEFUL_SNR for chosen in blends.values()):
        notify(
            "on withheld traces no method beat leaving the gaps empty; do not trust the new traces"
        )
    expected_snr = None if untried else forecast(data[~gather.live], error[~gather.live])
    distinct_notes = tuple(dict.fromkeys(notes))
    return Result(replace(gather, data=data), "auto", expected_snr, error, distinct_notes)


def settle(
    samples: Sequence[Scatter],
    *,
    velocity: Velocity = None,
    choice: Choice | ChosenBlend | None = None,
) -> dict[str, Any]:
    """Run the trials once for a survey, on `samples` of its gathers or slabs.

    Returns the option `choice`, which saves each part of the survey its trials.
    """
    if choice or not samples:
        return {"choice": choice}
    may_be_flat = not all(traces.x_is_offset for traces in samples)
    apexes = [apex for apex in thread_map(_apex_if_bare, samples) if apex]
    if len(apexes) == len(samples):
        samples = [apex.with_offsets(traces) for apex, traces in zip(apexes, samples, strict=True)]
        velocity = None  # it means nothing on nominal offsets
    with_gaps = [(traces, patterns.kinds_of_gaps(traces)) for traces in samples]
    return {"choice": _try_out(with_gaps, may_be_flat, velocity) or None}


def _apex_if_bare(traces: Scatter, always: bool = False) -> Apex | None:
    """The apex of `traces` that have no offsets; `always` is that of `find_apex`."""
    if traces.x_is_offset:
        return None
    return find_apex(traces, traces.period, always)


def _completed(given: Choice, gaps: Gaps, runner: Runner, may_be_flat: bool) -> Choice:
    """The `given` blends that the `runner` can run, and new ones for the other kinds of `gaps`."""
    blends = {}
    for kind, chosen in given.items():
        if all(runner.can_run(name) for name in chosen["weights"]):
            blends[kind] = chosen
    open_gaps = {kind: wanted for kind, wanted in gaps.items() if kind not in blends}
    if not open_gaps:
        return blends
    run_trials = partial(_try_out, [(runner.traces, open_gaps)], may_be_flat, runner.velocity)
    side_by_side: list[Callable[[], Any]] = [run_trials, runner.pick_early]
    new_blends, _ = thread_map(lambda task: task(), side_by_side)
    return blends | new_blends


def _try_out(samples: list[tuple[Scatter, Gaps]], may_be_flat: bool, velocity: Velocity) -> Choice:
    """A blend for each kind of gap in the `samples` that a trial can imitate."""
    # All samples must be able to run the candidates, so one without offsets decides on them.
    poorest = min((traces for traces, _ in samples), key=lambda traces: traces.x_is_offset)
    names = candidates.worth_trying(poorest, may_be_flat)
    kinds = {kind for _, gaps in samples for kind in gaps}
    blends = {}
    for kind in sorted(kinds):
        samples_of_kind = [(traces, gaps[kind]) for traces, gaps in samples if kind in gaps]
        chosen = choose(samples_of_kind, kind, names, velocity)
        if chosen:
            blends[kind] = chosen
    return blends


def _run_blend(runner: Runner, chosen: ChosenBlend, wanted: Array) -> tuple[Array, Array]:
    """The estimate (trace, time) of the `wanted` traces, and the rms error of each."""
    weights = chosen["weights"]
    gauge = chosen.get("gauge", "")  # the first release stored none
    has_gauge = runner.can_run(gauge)
    names = list(weights)
    if has_gauge and gauge not in names:
        names.append(gauge)
    outcomes = runner.estimates(names, wanted, with_error=[gauge] if has_gauge else [])
    estimates = dict(zip(names, outcomes, strict=True))
    parts = [estimates[name].data for name in weights]
    data = weighted_sum(parts, np.array(list(weights.values())))
    if has_gauge:
        return data, chosen["error_scale"] * estimates[gauge].error
    return data, data.std(axis=1) * 10 ** (-chosen["expected_snr"] / 20)
