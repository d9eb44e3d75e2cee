"""Verdicts on what the papers claim, and the one scale that turns their words into numbers."""

import json
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.compendium import settings
from seisinterp.compendium.output import build_folder, wrapped

# The bars below are our reading of the papers' words. One scale serves all papers.

NEARLY_EXACT = 15.0  # dB on the removed traces for "nearly exact": 3% of their energy is error.
ACCURATE = 10.0  # dB on the removed traces for "accurate": a tenth of their energy is error.
ACCEPTABLE = 6.0  # dB on the removed traces for "acceptable": a quarter of their energy is error.
MOSTLY = 3.0  # dB on the removed traces for "mostly removed": half of their energy is explained.
BETTER = 0.5  # dB by which one result must lead another to be called "better".
FULL_AMPLITUDE = 0.85  # The share of the true rms from which amplitudes count as "recovered".

# The papers' words, and what we take them to demand.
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

AS_PUBLISHED = "reproduced as published"
WITH_CHANGES = "reproduced with our changes"
PARTLY = "partly"
NOT_REPRODUCED = "not reproduced"
UNTESTABLE = "cannot be tested"
VERDICTS = {
    AS_PUBLISHED: "The authors' method meets every condition, on every seed",
    WITH_CHANGES: "It does not, but it does with the changes that the row names",
    PARTLY: "It meets some of the conditions, or meets them on some seeds, as published or changed",
    NOT_REPRODUCED: "It meets none",
    UNTESTABLE: "The data or the truth that it would take are not to be had",
}

of_users_data: set[str] = set()  # the figures whose last drawing showed a user's file
of_stand_ins: set[str] = set()  # and those whose last drawing showed simulated field data

# The facts that a claim may have, in the order in which they are printed.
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
    """Return one of VERDICTS. Each condition is a truth value, or one for each seed.

    Where the paper gives no method, there are conditions on `ours` alone.
    """
    conditions = [*published, *ours]
    if not conditions or any(np.size(condition) == 0 for condition in conditions):
        raise ValueError("a claim needs at least one condition that can fail")
    if _all_hold(published):
        return AS_PUBLISHED
    if _all_hold(ours):
        return WITH_CHANGES
    if any(np.any(condition) for condition in conditions):
        return PARTLY
    return NOT_REPRODUCED


def _all_hold(conditions: Sequence[ArrayLike]) -> bool:
    """Return whether there are any `conditions`, and every one holds on every seed."""
    return len(conditions) > 0 and all(np.all(condition) for condition in conditions)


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
    """Print the verdict on one `claim` that the saved `figure`, such as "dct/fig01", bears on.

    `measured` says in words what was found. The `published` conditions are on the authors' method,
    and those in `ours` on ours; each is a truth value, or one for each seed. A lead is judged
    against the authors' baseline, and `rival` says what the best tuned one scores. `stated` is the
    paper's number, and `authors` what their program scores. Where the paper leaves a choice open,
    `other` gives the score on the reading that the figure does not show.

    If the reader has changed a parameter, this prints the measurement and gives no verdict.
    """
    entry = {"claim": claim, "measured": measured, "verdict": verdict(published, ours)}
    comparisons = {"rival": rival, "stated": stated, "authors": authors, "other": other}
    for key, text in comparisons.items():
        if text:
            entry[key] = text
    enter(figure, entry)


def cannot_test(figure: str, claim: str, reason: str) -> None:
    """Print a `claim` of the saved `figure` that no data at hand can decide, with the `reason`."""
    enter(figure, {"claim": claim, "measured": reason, "verdict": UNTESTABLE})


def span(values: ArrayLike, unit: str = "dB", *, chaotic: bool = False) -> str:
    """Return the mean and the range of `values`, one for each seed, as "9.5 dB (9.1 to 10.2)".

    The `unit` "%" turns shares into per cent. A `chaotic` value differs between processors. It is
    given as "about" so much, and the build allows it a wider tolerance.
    """
    numbers = np.ravel(values)
    numbers = numbers[~np.isnan(numbers)]  # a mask may lack the kind of gap that is scored
    if not numbers.size:
        return "nothing to score"
    pattern = "{:z.0%}" if unit == "%" else "{:z.1f}"
    mean = pattern.format(np.mean(numbers))
    low = pattern.format(np.min(numbers))
    high = pattern.format(np.max(numbers))
    words = mean if unit == "%" else f"{mean} {unit}"
    if low != high:
        words += f" ({low} to {high})"
    return f"about {words}" if chaotic else words


def as_text(figure: str, entry: dict[str, str]) -> str:
    """Return a claim on `figure` as a notebook prints it: a paragraph for each of its facts."""
    lines = [f"On {figure}"]
    for key, label in LABELS.items():
        if key in entry:
            lines.append(_paragraph(label, entry[key]))
    return "\n".join(lines)


def _refusal(figure: str, entry: dict[str, str]) -> str:
    """Return the words that replace a verdict which would not be on the paper; otherwise ""."""
    if figure in of_users_data:
        return f"No verdict is given on {figure}, which shows your own data."
    changed = settings.changes()
    if not changed:
        return ""
    lines = [
        f"No verdict is given on {figure}, since you changed {', '.join(changed)}.",
        _paragraph("The paper's claim", entry["claim"]),
        _paragraph("With your values", entry["measured"]),
    ]
    lines += [_paragraph(LABELS[key], entry[key]) for key in ("other", "rival") if key in entry]
    return "\n".join(lines)


def _paragraph(label: str, text: str) -> str:
    return wrapped(f"{label}: {text.rstrip('.')}.", first_indent="  ", later_indent="    ")


def enter(figure: str, entry: dict[str, str]) -> None:
    """Print a claim on the saved `figure`, and add it to the figure's record."""
    if figure in of_stand_ins:
        entry["measured"] = f"SIMULATED STAND-IN, not field data. {entry['measured']}"
    refusal = _refusal(figure, entry)
    if refusal:
        print(refusal)
        return
    folder = build_folder()
    if folder is not None:
        path = folder / f"{figure}.json"
        if not path.is_file():
            raise ValueError(f"save the figure {figure!r} before judging its claims")
        record = json.loads(path.read_text("utf-8"))
        record["claims"].append(entry)
        path.write_text(json.dumps(record), encoding="utf-8")
    print(as_text(figure, entry))
