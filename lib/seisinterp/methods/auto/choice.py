"""The record of what the trials decided. It is plain data, since surveys store it as JSON."""

from typing import Any, NotRequired, TypedDict

import numpy as np

from seisinterp.methods.auto import patterns
from seisinterp.methods.auto.candidates import CANDIDATES

# A ratio of widths. A trial whose gaps are this many times wider, or narrower, than the real ones
# is biased. Random gaps give about 1, and regular decimation gives 2.
BIASED_HARDNESS = 1.5


class ChosenBlend(TypedDict):
    """What the trials decided for one kind of gap."""

    weights: dict[str, list[float]]  # by candidate, at times spread evenly over the record
    expected_snr: float  # dB, on the withheld traces
    hardness: float  # how many times wider the trials' gaps were than the real ones
    # The blend's error was `error_scale` times that which the candidate `gauge` expected of itself.
    gauge: NotRequired[str]
    error_scale: NotRequired[float]


Choice = dict[str, ChosenBlend]  # by kind of gap


def as_choice(option: Any) -> Choice:
    """Read the option `choice`. A single blend is taken to be the one for lone traces."""
    if option is None:
        return {}
    if _is_blend(option):
        return {patterns.TRACES: option}
    if isinstance(option, dict) and option and all(map(_is_blend, option.values())):
        return option
    raise ValueError(f"choice must be the outcome of earlier trials, not {option!r}; leave it out")


def _is_blend(value: Any) -> bool:
    """Whether `value` has all the keys that a `ChosenBlend` needs, and no foreign ones."""
    if not isinstance(value, dict):
        return False
    return ChosenBlend.__required_keys__ <= set(value) <= set(ChosenBlend.__annotations__)


def uses_moveout(blends: Choice) -> bool:
    """Whether any of the `blends` holds a candidate that needs offsets."""
    for chosen in blends.values():
        for name in chosen["weights"]:
            if name in CANDIDATES and CANDIDATES[name].needs_offsets:
                return True
    return False


def notes_on(kind: str, chosen: ChosenBlend) -> list[str]:
    """What the user is told of the blend for one `kind` of gap."""
    shares = [(np.mean(weights), name) for name, weights in chosen["weights"].items()]
    listing = "; ".join(f"{share:.0%} {name}" for share, name in sorted(shares, reverse=True))
    title = "Blend" if kind == patterns.TRACES else f"Blend for {kind}"
    notes = [f"{title}: {listing}."]
    if chosen["hardness"] > BIASED_HARDNESS:
        notes.append(
            "The expected SNR may be pessimistic: withholding traces makes gaps "
            f"{chosen['hardness']:.1f} times as wide as the real ones."
        )
    elif chosen["hardness"] < 1 / BIASED_HARDNESS:
        notes.append("The expected SNR may be optimistic: the real gaps are too wide to imitate.")
    return notes
