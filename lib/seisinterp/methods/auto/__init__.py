"""Method `auto`: try candidates on withheld traces, blend them, and forecast the score."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seisinterp.gather import Gather, Result
from seisinterp.methods import wiener
from seisinterp.methods.auto import candidates
from seisinterp.methods.auto.blending import blend
from seisinterp.methods.auto.trials import UNLIKE, Choice, choose
from seisinterp.moveout.picking import Velocity
from seisinterp.notices import notify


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
    if choice is None or not all(candidates.can_run(name, gather) for name in choice["weights"]):
        result = wiener.fill(gather, velocity=velocity, denoise=denoise)
        return Result(result.gather, "auto", notes=("No trial was possible, so wiener ran alone.",))
    if choice["expected_snr"] < 0.2:
        notify(
            "on withheld traces no method beat leaving the gaps empty; do not trust the new traces"
        )
    weights = choice["weights"]
    estimates = candidates.estimates(gather, list(weights), velocity, denoise)
    data = blend(estimates, np.array(list(weights.values())))
    return Result(gather.with_data(data), "auto", choice["expected_snr"], notes=_notes(choice))


def settle(
    gathers: Sequence[Gather],
    *,
    velocity: Velocity = None,
    choice: Choice | None = None,
    denoise: bool = False,
) -> dict[str, Any]:
    """The option that saves each gather of a survey its own trials, from a sample of them."""
    return {"choice": choice or choose(gathers, velocity, denoise)}


def _notes(choice: Choice) -> tuple[str, ...]:
    shares = sorted(((np.mean(row), name) for name, row in choice["weights"].items()), reverse=True)
    notes = ["Blend: " + "; ".join(f"{share:.0%} {name}" for share, name in shares) + "."]
    if choice["hardness"] > UNLIKE:
        notes.append(
            "The expected SNR is likely to be pessimistic: withholding traces makes gaps "
            f"{choice['hardness']:.1f} times as wide as the real ones."
        )
    elif choice["hardness"] < 1 / UNLIKE:
        notes.append(
            "The expected SNR is likely to be optimistic: the real gaps are too wide to imitate."
        )
    return tuple(notes)
