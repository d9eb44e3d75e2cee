"""Verdicts on what the papers claim, and the one scale that turns their words into numbers."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from textwrap import fill

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.compendium import settings

# Scores on the removed traces, dB. At 3 dB half of the missing energy is explained.
NEARLY_EXACT, ACCURATE, ACCEPTABLE, MOSTLY = 15.0, 10.0, 6.0, 3.0
BETTER = 0.5  # dB by which one result must lead another
FULL_AMPLITUDE = 0.85  # of the true rms
SCALE = {
    "nearly exact; no visible error; no aliasing left": f"at least {NEARLY_EXACT:g} dB",
    "accurate; correct; recovered; reconstructed": f"at least {ACCURATE:g} dB",
    "acceptable; reasonable": f"at least {ACCEPTABLE:g} dB",
    "aliasing or noise attenuated, or mostly removed": f"at least {MOSTLY:g} dB",
    "better": f"by at least {BETTER:g} dB",
    "amplitudes recovered": f"at least {FULL_AMPLITUDE:.0%} of the true rms",
    "no footprint": f"in every single trace, at least {MOSTLY:g} dB, and from "
    f"{FULL_AMPLITUDE:.0%} to {1 / FULL_AMPLITUDE:.0%} of the true rms",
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
of_users_data: set[str] = set()  # the figures whose last drawing showed a user's own file
of_stand_ins: set[str] = set()  # and those whose last drawing showed simulated field data

LABELS = {
    "claim": "Claim",
    "stated": "The paper states",
    "authors": "The authors' program",
    "measured": "Measured",
    "other": "On the other reading",
    "rival": "Best tuned rival",
    "verdict": "Verdict",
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
    figure: str,
    claim: str,
    measured: str,
    *published: ArrayLike,
    ours: Sequence[ArrayLike] = (),
    rival: str = "",
    stated: str = "",
    authors: str = "",
    other: str = "",
) -> None:
    """Give the verdict on one `claim` that the saved `figure`, such as "dct/fig01", bears on.

    The `published` conditions are on the authors' method, and those in `ours` on ours. A lead is
    judged against the authors' baseline, and `rival` says what the best tuned one scores. `stated`
    is the paper's own number, and `authors` what their program scores. Where the paper leaves
    a choice open, `other` gives the score on the reading that the figure does not show.

    If the reader has changed a parameter, this prints the measurement and gives no verdict.
    """
    beside = {"rival": rival, "stated": stated, "authors": authors, "other": other}
    entry = {"claim": claim, "measured": measured, "verdict": verdict(published, ours)}
    enter(figure, entry | {key: text for key, text in beside.items() if text})


def cannot_test(figure: str, claim: str, reason: str) -> None:
    """Enter a `claim` of the saved `figure` that no data at hand can decide."""
    enter(figure, {"claim": claim, "measured": reason, "verdict": UNTESTABLE})


def span(values: ArrayLike, unit: str = "dB", *, chaotic: bool = False) -> str:
    """The mean of one value a seed, and their range; the `unit` "%" turns shares into per cent.

    A `chaotic` value differs between processors. It is given as "about" so much, and the build
    allows it a wider tolerance.
    """
    numbers = np.ravel(values)
    numbers = numbers[~np.isnan(numbers)]  # a mask may lack the kind of gap that is scored
    if not numbers.size:
        return "nothing to score"
    pattern = "{:z.0%}" if unit == "%" else "{:z.1f}"
    mean, low, high = (pattern.format(each(numbers)) for each in (np.mean, np.min, np.max))
    words = mean if unit == "%" else f"{mean} {unit}"
    if low != high:
        words += f" ({low} to {high})"
    return f"about {words}" if chaotic else words


def as_text(figure: str, entry: dict[str, str]) -> str:
    """A claim on `figure` as a notebook prints it: a paragraph for each of its facts."""
    lines = [f"On {figure}"]
    for key, label in LABELS.items():
        if key in entry:
            lines.append(_paragraph(label, entry[key]))
    return "\n".join(lines)


def _refusal(figure: str, entry: dict[str, str]) -> str:
    """What is printed in place of a verdict that would not be on the paper; otherwise ""."""
    if figure in of_users_data:
        return f"No verdict is given on {figure}, which shows your own data."
    if not settings.changes():
        return ""
    lines = [
        f"No verdict is given on {figure}, since you changed {', '.join(settings.changes())}.",
        _paragraph("The paper's claim", entry["claim"]),
        _paragraph("With your values", entry["measured"]),
    ]
    lines += [_paragraph(LABELS[key], entry[key]) for key in ("other", "rival") if key in entry]
    return "\n".join(lines)


def _paragraph(label: str, text: str) -> str:
    return fill(f"{label}: {text.rstrip('.')}.", 100, initial_indent="  ", subsequent_indent="    ")


def enter(figure: str, entry: dict[str, str]) -> None:
    """Print a claim on the saved `figure`, and add it to the figure's record."""
    if figure in of_stand_ins:
        entry["measured"] = f"SIMULATED STAND-IN, not field data. {entry['measured']}"
    if words := _refusal(figure, entry):
        print(words)
        return
    if folder := os.environ.get("SEISINTERP_FIGURES"):
        path = Path(folder, f"{figure}.json")
        if not path.is_file():
            raise ValueError(f"save the figure {figure!r} before judging its claims")
        record = json.loads(path.read_text("utf-8"))
        record["claims"].append(entry)
        path.write_text(json.dumps(record), encoding="utf-8")
    print(as_text(figure, entry))
