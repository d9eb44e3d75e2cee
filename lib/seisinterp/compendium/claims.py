"""Verdicts on what the papers claim, and the one scale that turns their words into numbers."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from textwrap import fill

import numpy as np
from numpy.typing import ArrayLike

# Scores on the removed traces, dB. At 3 dB half of the missing energy is explained.
NEARLY_EXACT, ACCURATE, ACCEPTABLE, MOSTLY = 15.0, 10.0, 6.0, 3.0
BETTER = 0.5  # dB by which one result must lead another
FULL_AMPLITUDE = 0.85  # of the true rms
SCALE = {
    "nearly exact; no visible error; no aliasing left": f"at least {NEARLY_EXACT:g} dB",
    "accurate; correct; recovered": f"at least {ACCURATE:g} dB",
    "acceptable; reasonable": f"at least {ACCEPTABLE:g} dB",
    "aliasing or noise attenuated, or mostly removed": f"at least {MOSTLY:g} dB",
    "better": f"by at least {BETTER:g} dB",
    "amplitudes recovered; no footprint": f"at least {FULL_AMPLITUDE:.0%} of the true rms",
}

AS_PUBLISHED, WITH_CHANGES = "reproduced as published", "reproduced with our changes"
PARTLY, NOT_REPRODUCED, UNTESTABLE = "partly", "not reproduced", "cannot be tested"
VERDICTS = {
    AS_PUBLISHED: "The authors' method meets every condition, on every seed",
    WITH_CHANGES: "It does not, but it does with the changes that the row names",
    PARTLY: "It meets some of the conditions, or meets them on some seeds, as published or changed",
    NOT_REPRODUCED: "It meets none",
    UNTESTABLE: "The data or the truth that it would take are not to be had",
}


def verdict(published: Sequence[ArrayLike], ours: Sequence[ArrayLike] = ()) -> str:
    """One of VERDICTS. Each condition is a truth value, or one for each seed.

    Where the paper gives no method of its own, there are conditions on `ours` alone.
    """
    if not len(published) + len(ours) or not all(map(np.size, (*published, *ours))):
        raise ValueError("a claim needs at least one condition that can fail")
    if len(published) and all(np.all(condition) for condition in published):
        return AS_PUBLISHED
    if len(ours) and all(np.all(condition) for condition in ours):
        return WITH_CHANGES
    return PARTLY if any(map(np.any, (*published, *ours))) else NOT_REPRODUCED


def judge(
    figure: str, claim: str, measured: str, *published: ArrayLike, ours: Sequence[ArrayLike] = ()
) -> None:
    """Give the verdict on a `claim` that the saved `figure`, such as "dct/fig01", bears on.

    The `published` conditions are on the authors' method, and those in `ours` on ours.
    """
    _enter(figure, {"claim": claim, "measured": measured, "verdict": verdict(published, ours)})


def cannot_test(figure: str, claim: str, reason: str) -> None:
    """Enter a `claim` of the saved `figure` that no data at hand can decide."""
    _enter(figure, {"claim": claim, "measured": reason, "verdict": UNTESTABLE})


def span(values: ArrayLike, unit: str = "dB") -> str:
    """The mean of one value a seed, and their range; the `unit` "%" turns shares into per cent."""
    numbers = np.ravel(values)
    pattern = "{:z.0%}" if unit == "%" else "{:z.1f}"
    mean, low, high = (pattern.format(each(numbers)) for each in (np.mean, np.min, np.max))
    mean += "" if unit == "%" else f" {unit}"
    return f"{mean} ({low} to {high})" if numbers.size > 1 else mean


def show(entry: dict[str, str]) -> None:
    """Print a claim with its verdict."""
    print(fill("Claim: {claim} Measured: {measured} Verdict: {verdict}.".format(**entry), 100))


def _enter(figure: str, entry: dict[str, str]) -> None:
    if folder := os.environ.get("SEISINTERP_FIGURES"):
        path = Path(folder, f"{figure}.json")
        if not path.is_file():
            raise ValueError(f"save the figure {figure!r} before judging its claims")
        record = json.loads(path.read_text("utf-8"))
        record["claims"].append(entry)
        path.write_text(json.dumps(record), encoding="utf-8")
    show(entry)
