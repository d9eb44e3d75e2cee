"""Method `auto`: try candidates on withheld traces, blend them, and forecast the score."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from seisinterp.forecast import forecast
from seisinterp.gather import Array, Result
from seisinterp.methods import wiener
from seisinterp.methods.auto import candidates, patterns
from seisinterp.methods.auto.blending import blend
from seisinterp.methods.auto.trials import UNLIKE, Blend, choose
from seisinterp.moveout.apex import Apex, find_apex
from seisinterp.moveout.picking import Velocity
from seisinterp.notices import notify
from seisinterp.scatter import Scatter
from seisinterp.threads import thread_map

Choice = dict[str, Blend]  # by kind of gap
Gaps = dict[str, Array]  # the wanted traces of each kind


def fill(
    gather: Scatter,
    *,
    velocity: Velocity = None,
    choice: Choice | Blend | None = None,
) -> Result[Scatter]:
    """Blend several `wiener` settings and two-neighbour methods by their scores on hidden traces.

    Lone traces, whole channels and whole gathers each get their own trials. Without offsets it
    looks for moveout itself. Each trace's `error` is the one that `wiener` expects there, scaled
    to what the trials found, and the forecast follows from those errors. `choice` is what `settle`
    returned for like gathers, and saves the trials.
    """
    gaps, given = patterns.kinds_of_gaps(gather), _checked(choice)
    blends = {kind: given[kind] for kind in gaps if kind in given}
    needs_apex = len(blends) < len(gaps) or _uses_moveout(blends)
    apex = _apex(gather, always=_uses_moveout(blends)) if needs_apex else None
    # Found offsets are nominal, so a given velocity means nothing on them.
    traces, picks = (apex.with_offsets(gather), None) if apex else (gather, velocity)
    runner = candidates.Runner(traces, picks)
    blends = {kind: own for kind, own in blends.items() if all(map(runner.can_run, own["weights"]))}
    if untried := {kind: wanted for kind, wanted in gaps.items() if kind not in blends}:
        trials = partial(_try_out, [(traces, untried)], not gather.x_is_offset, picks)
        steps: list[Callable[[], Any]] = [trials, runner.pick_early]
        tried, _ = thread_map(lambda step: step(), steps)
        blends |= tried

    data, error, notes = gather.data.copy(), np.zeros(len(gather.x), dtype=np.float32), []
    if left := " and ".join(kind for kind in gaps if kind not in blends):
        alone = wiener.fill(gather, velocity=velocity)
        data, error = alone.data, np.asarray(alone.error)
        notes.append(
            f"No trial was possible{f' for {left}' if blends else ''}, so wiener ran alone."
        )
    for kind, chosen in blends.items():
        data[gaps[kind]], error[gaps[kind]] = _blended(runner, chosen, gaps[kind])
        notes += _notes(kind, chosen)
    if apex and _uses_moveout(blends):
        notes.append(
            "With no offsets given, the moveout was found in the traces: its apex lies at "
            f"x = {apex.x:.1f}, as if the record began at {apex.t0:.2f} s."
        )
    if any(chosen["expected_snr"] < 0.2 for chosen in blends.values()):
        notify(
            "on withheld traces no method beat leaving the gaps empty; do not trust the new traces"
        )
    expected = None if left else forecast(data[~gather.live], error[~gather.live])
    return Result(replace(gather, data=data), "auto", expected, error, tuple(dict.fromkeys(notes)))


def settle(
    samples: Sequence[Scatter],
    *,
    velocity: Velocity = None,
    choice: Choice | Blend | None = None,
) -> dict[str, Any]:
    """The option that saves each part of a survey its own trials, from `samples` of them."""
    if choice or not samples:
        return {"choice": choice}
    is_bare = not all(traces.x_is_offset for traces in samples)
    if all(apexes := list(thread_map(_apex, samples))):
        pairs = zip(apexes, samples, strict=True)
        samples, velocity = [apex.with_offsets(each) for apex, each in pairs if apex], None
    with_gaps = [(traces, patterns.kinds_of_gaps(traces)) for traces in samples]
    return {"choice": _try_out(with_gaps, is_bare, velocity) or None}


def _try_out(samples: list[tuple[Scatter, Gaps]], is_bare: bool, velocity: Velocity) -> Choice:
    """A blend for each kind of gap in the `samples` that a trial can imitate."""
    poorest = min((traces for traces, _ in samples), key=lambda traces: traces.x_is_offset)
    names, blends = candidates.worth_trying(poorest, is_bare), {}
    for kind in sorted({kind for _, gaps in samples for kind in gaps}):
        having = [(traces, gaps[kind]) for traces, gaps in samples if kind in gaps]
        if chosen := choose(having, kind, names, velocity):
            blends[kind] = chosen
    return blends


def _blended(runner: candidates.Runner, chosen: Blend, wanted: Array) -> tuple[Array, Array]:
    """The estimate (trace, time) of the `wanted` traces, and the rms error of each."""
    weights, gauge = chosen["weights"], chosen.get("gauge", "")
    gauges = [gauge] if runner.can_run(gauge) else []
    names = list(dict.fromkeys([*weights, *gauges]))
    estimates = dict(zip(names, runner.estimates(names, wanted, gauges), strict=True))
    data = blend((estimates[name].data for name in weights), np.array([*weights.values()]))
    if gauges:
        return data, chosen["error_scale"] * estimates[gauge].error
    return data, data.std(axis=1) * 10 ** (-chosen["expected_snr"] / 20)


def _checked(choice: Any) -> Choice:
    """A single blend is one for lone traces."""

    def is_blend(value: Any) -> bool:
        return isinstance(value, dict) and Blend.__required_keys__ <= {*value} <= {
            *Blend.__annotations__
        }

    if choice is None or is_blend(choice):
        return {patterns.TRACES: choice} if choice else {}
    if not (isinstance(choice, dict) and choice and all(map(is_blend, choice.values()))):
        raise ValueError(
            f"choice must be the outcome of earlier trials, not {choice!r}; leave it out"
        )
    return choice


def _apex(traces: Scatter, always: bool = False) -> Apex | None:
    """The apex of `traces` that have no offsets."""
    return None if traces.x_is_offset else find_apex(traces, traces.period, always)


def _uses_moveout(blends: Choice) -> bool:
    known = candidates.CANDIDATES
    names = [name for chosen in blends.values() for name in chosen["weights"] if name in known]
    return any(known[name].needs_offsets for name in names)


def _notes(kind: str, chosen: Blend) -> list[str]:
    shares = sorted(((np.mean(row), name) for name, row in chosen["weights"].items()), reverse=True)
    title = "Blend" if kind == patterns.TRACES else f"Blend for {kind}"
    notes = [f"{title}: " + "; ".join(f"{share:.0%} {name}" for share, name in shares) + "."]
    if chosen["hardness"] > UNLIKE:
        notes.append(
            "The expected SNR may be pessimistic: withholding traces makes gaps "
            f"{chosen['hardness']:.1f} times as wide as the real ones."
        )
    elif chosen["hardness"] < 1 / UNLIKE:
        notes.append("The expected SNR may be optimistic: the real gaps are too wide to imitate.")
    return notes
