"""`compare`: run a user's methods in some experiments, and set the baselines beside them."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from seisinterp import __version__
from seisinterp.benchmark import baselines as rivals
from seisinterp.benchmark.baselines import CEILING
from seisinterp.benchmark.cases import Experiment, chosen_cases
from seisinterp.benchmark.comparison import COLUMNS, Comparison
from seisinterp.benchmark.designs import designed
from seisinterp.benchmark.scoring import Method, score
from seisinterp.checks import check_choice, check_count
from seisinterp.interpolation.foreign import name_of
from seisinterp.methods import METHODS

Rows = Iterator[dict[str, Any]]


def compare(
    methods: Mapping[str, Method] | Iterable[Method] | Method,
    cases: Any = None,
    masks: int = 1,
    *,
    baselines: Iterable[str] | str | None = None,
    share: float | Iterable[float] | None = None,
    pattern: Any = None,
    noise: float | Iterable[float | None] | None = None,
    outside: bool = False,
    progress: bool = True,
) -> Comparison:
    """Score `methods` on the removed traces of each case, beside our methods and PyLops.

    Each combination of a case, a `share`, a `pattern` and a `noise` level is one experiment. A
    method that raises, returns NaN or a wrong shape, or changes its input gets NaN for its scores
    and the cause under `problem`, and the rest go on.

    Parameters
    ----------
    methods
        Functions or names of our methods: one, a list, or a dict by label. A function gets a
        `Gather` or a `Volume` as `interpolate` passes it, and nothing that leads to the truth.
    cases
        Names of cases or of their groups ("gathers", "volumes", "bare", "noisy"); by default all.
        Or your own data, in the list or in a dict by name: a complete `Gather` or `Volume`, or a
        pair (input, truth) of them.
    masks
        How many seeded masks, or draws of the noise, to use. A fixed pattern has only one.
    baselines
        The names of those to include; by default all that suit. Their rows are stored for the
        first five masks of our cases as they are listed, and are run for anything else.
    share
        Of the traces to remove, or a list of shares. By default a case's own; of your data, half.
    pattern
        "random", "regular", "gap" or, in a volume, "whole gathers"; a list of those; or a mask
        that is True on the traces to remove. By default a case's own; for your data, "random".
    noise
        The input's SNR in dB, or a list. The truth stays clean. Methods are then asked to denoise
        too, and `snr` is taken on all traces; `removed_snr` has the removed ones alone.
    outside
        Whether to add the scores that other programs reached outside this project.
    progress
        Whether to show a progress bar.

    Returns
    -------
    Comparison
        The table of all runs, which can be printed, exported and drawn.

    Examples
    --------
    >>> result = compare(mine, "gulf_shot-random50", 3, baselines="mssa", share=[0.3, 0.6])
    >>> result.plot("share", "scores.pdf")
    """
    check_count("masks", masks)
    stored = rivals.stored_rows()
    known = list(dict.fromkeys([*METHODS, *stored.method]))
    labelled = _labelled(methods, set(known))
    named = None if baselines is None else _named(baselines, known)
    design = _reusable(share), _reusable(pattern), _reusable(noise)
    experiments = {
        experiment.label: experiment
        for case in chosen_cases(cases)
        for experiment in designed(case, *design)
    }
    if not experiments:
        raise ValueError("cases is empty; leave it out for all of them")

    plans = _baselines_by_experiment(experiments, named, labelled, stored)
    runs = sum(len(labelled) + len(plans[label]) for label in experiments)
    rows = []
    estimates = {}
    with tqdm(total=runs, unit="method", disable=not progress) as bar:
        for experiment in experiments.values():
            found = []
            for label, method in labelled.items():
                bar.set_description(f"{label} on {experiment.label}")
                for mask in range(experiment.mask_count(masks)):
                    row, estimate = score(experiment, mask, label, method)
                    found.append(row._asdict())
                    if mask == 0:
                        estimates[experiment.label, label] = estimate
                bar.update()
            for label in plans[experiment.label]:
                bar.set_description(f"{label} on {experiment.label}")
                found += _baseline_rows(experiment, label, masks, stored)
                bar.update()
            if outside:
                found += _outside_rows(experiment)
            rows += [_with_design(row, experiment) for row in found]

    table = pd.DataFrame(rows, columns=COLUMNS)
    if outside and not table.outside.any():
        _warn("outside scores exist only for our cases as they are listed, so none is included")
    return Comparison(table, experiments, estimates)


def _reusable(values: Any) -> Any:
    """A generator would serve only the first case."""
    return list(values) if isinstance(values, Iterator) else values


def _labelled(methods: Any, taken: set[str]) -> dict[str, Method]:
    """The methods by label. No function passes for a baseline by having its name."""
    if isinstance(methods, str) or callable(methods):
        methods = [methods]
    if isinstance(methods, Mapping):
        pairs = list(methods.items())
    else:
        pairs = [(name_of(method), method) for method in methods]
    labelled: dict[str, Method] = {}
    for name, method in pairs:
        if not callable(method):
            check_choice("method", method, METHODS)
        stem = f"{name} (yours)" if name in taken and name != method else str(name)
        label = stem
        number = 1
        while label in labelled:
            number += 1
            label = f"{stem} {number}"
        labelled[label] = method
    return labelled


def _named(baselines: Iterable[str] | str, known: list[str]) -> list[str]:
    names = [baselines] if isinstance(baselines, str) else list(baselines)
    for name in names:
        if name not in known and name in set(rivals.outside_rows().method):
            raise ValueError(f"{name} ran outside this project; pass outside=True for its scores")
        check_choice("baseline", name, known)
    return list(dict.fromkeys(names))


def _baselines_by_experiment(
    experiments: dict[str, Experiment],
    named: list[str] | None,
    labelled: dict[str, Method],
    stored: pd.DataFrame,
) -> dict[str, list[str]]:
    """The labels of each experiment's baselines. It warns of `named` ones that cannot run."""
    plans = {}
    cases_with_ceiling = set()
    unfit = defaultdict(list)
    for key, experiment in experiments.items():
        labels = list(rivals.baselines(experiment, on_request=named is not None))
        if experiment.is_stored:  # PyLops has stored rows, even where it is not installed
            labels += stored.method[stored.case == experiment.name].tolist()
        if not experiment.is_noisy and experiment.name not in cases_with_ceiling:
            labels.append(CEILING)
            cases_with_ceiling.add(experiment.name)
        elif CEILING in labels:
            labels.remove(CEILING)
        if named is not None:
            for label in named:
                if label not in (*labels, CEILING):
                    unfit[label].append(experiment.name)
            labels = [label for label in labels if label in named]
        elif experiment.simulated:  # nobody should wait for scores that mean nothing
            labels = []
        plans[key] = [label for label in dict.fromkeys(labels) if label not in labelled]
    for label, names in unfit.items():
        _warn(f"the baseline {label!r} cannot run on {', '.join(dict.fromkeys(names))}")
    return plans


def _baseline_rows(experiment: Experiment, label: str, masks: int, stored: pd.DataFrame) -> Rows:
    """Those that are stored, and for any further masks those of a new run."""
    count = 1 if label == CEILING else experiment.mask_count(masks)
    rows = stored[(stored.case == experiment.name) & (stored.method == label)]
    rows = rows[rows["mask"] < count] if experiment.is_stored or label == CEILING else rows[:0]
    for row in rows.to_dict("records"):
        removed_snr = np.nan if experiment.is_noisy else row["snr"]
        yield {**{str(name): row[name] for name in row}, "stored": True, "removed_snr": removed_snr}
    if len(rows) == count:
        return
    if label == CEILING:
        yield rivals.ceiling(experiment)._asdict()
    elif label in rivals.baselines(experiment, on_request=True):
        setting = rows.setting.iloc[0] if len(rows) else None
        yield from rivals.run_baseline(experiment, label, range(len(rows), count), setting)
    else:
        _warn(f"{label} is not installed, so it has only its {len(rows)} stored masks")


def _outside_rows(experiment: Experiment) -> Rows:
    if experiment.is_stored:
        scores = rivals.outside_rows()
        for row in scores[scores.case == experiment.name].itertuples():
            label = f"{row.method} (outside)"
            yield {"case": row.case, "method": label, "mask": 0, "snr": row.snr, "outside": True}


def _with_design(row: dict[str, Any], experiment: Experiment) -> dict[str, Any]:
    is_outside = row.get("outside", False)
    defaults = {"problem": "", "stored": is_outside, "setting": "", "outside": False}
    design = {
        "share": experiment.share,
        "pattern": experiment.pattern,
        "noise": np.nan if experiment.noise is None else experiment.noise,
        "experiment": experiment.label,
        "version": "" if is_outside else __version__,
    }
    return defaults | row | design


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=3)
