"""`compare`: run a user's methods on the cases, and set the baselines beside them."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pandas as pd
from tqdm import tqdm

from seisinterp.benchmark.baselines import run_baselines, stored_rows
from seisinterp.benchmark.cases import MASKS, chosen_cases
from seisinterp.benchmark.comparison import Comparison
from seisinterp.benchmark.scoring import Method, Row, score
from seisinterp.checks import check_choice, check_count, check_range
from seisinterp.interpolation.foreign import name_of
from seisinterp.methods import METHODS


def compare(
    methods: Mapping[str, Method] | Iterable[Method] | Method,
    cases: Any = None,
    masks: int = 1,
    *,
    baselines: Collection[str] | None = None,
    share: float = 0.5,
    progress: bool = True,
) -> Comparison:
    """Score `methods` on the removed traces of each case, beside our methods and PyLops.

    A method that raises, returns NaN or a wrong shape, or changes its input gets NaN for its
    scores and the cause under `problem`, and the rest go on.

    Parameters
    ----------
    methods
        Functions or names of our methods: one, a list, or a dict by label. A function gets a
        `Gather` or a `Volume` as `interpolate` passes it, and nothing that leads to the truth.
    cases
        Names of cases or of their groups ("gathers", "volumes", "bare", "noisy"); by default all.
        Or your own complete `Gather` or `Volume`, alone, in the list, or in a dict by name. The
        baselines' rows are stored for our cases, and are run on yours.
    masks
        How many of the five fixed masks of each random case to use.
    baselines
        The names of those to include; by default all.
    share
        Of the traces of your own data, to remove at random.
    progress
        Whether to show a progress bar.
    """
    check_count("masks", masks)
    check_range("masks", masks, 1, MASKS)
    check_range("share", share, 0, 1)
    stored = stored_rows()
    for name in baselines or ():
        check_choice("baseline", name, stored.method.unique().tolist())
    labelled = _labelled(methods, set(stored.method))
    wanted = set(stored.method if baselines is None else baselines) - set(labelled)
    chosen = {case.name: case for case in chosen_cases(cases, share)}
    if not chosen:
        raise ValueError("cases is empty; leave it out for all of them")

    rows, estimates = [], {}
    runs = sum(case.mask_count(masks) for case in chosen.values()) * len(labelled)
    own = [case for case in chosen.values() if not (case.is_stored or case.simulated)]
    with tqdm(total=runs + len(own), unit="run", disable=not progress) as bar:
        for case in chosen.values():
            for label, method in labelled.items():
                bar.set_description(f"{label} on {case.name}")
                for mask in range(case.mask_count(masks)):
                    row, estimate = score(case, mask, label, method)
                    rows.append(row._asdict() | {"stored": False})
                    if mask == 0:
                        estimates[case.name, label] = estimate
                    bar.update()
            if case.is_stored:
                fits = (stored.case == case.name) & (stored["mask"] < masks)
                kept = stored[fits & stored.method.isin(wanted)]
                rows += kept.assign(stored=True, problem="").to_dict("records")
            elif not case.simulated:
                bar.set_description(f"the baselines on {case.name}")
                rows += [row | {"stored": False} for row in run_baselines(case, masks, wanted)]
                bar.update()
    table = pd.DataFrame(rows, columns=[*Row._fields, "stored", "setting"])
    table["setting"] = [value if isinstance(value, str) else "" for value in table["setting"]]
    return Comparison(table, chosen, estimates)


def _labelled(methods: Any, taken: set[str]) -> dict[str, Method]:
    """The methods by label. No function passes for a baseline by having its name."""
    if isinstance(methods, str) or callable(methods):
        methods = [methods]
    pairs = methods.items() if isinstance(methods, Mapping) else ((name_of(m), m) for m in methods)
    labelled: dict[str, Method] = {}
    for name, method in pairs:
        if not callable(method):
            check_choice("method", method, METHODS)
        label, number = f"{name} (yours)" if name in taken and name != method else str(name), 1
        while (numbered := label if number == 1 else f"{label} {number}") in labelled:
            number += 1
        labelled[numbered] = method
    return labelled
