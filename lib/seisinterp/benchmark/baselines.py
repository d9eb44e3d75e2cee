"""The methods that stand beside a user's: their stored rows, and how to run them anew."""

from collections.abc import Collection, Iterator
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from seisinterp.benchmark.cases import Case, one_in_six
from seisinterp.benchmark.scoring import Method, Row, score
from seisinterp.datasets.downloads import data_file
from seisinterp.gather import Array
from seisinterp.interpolation.dispatch import interpolate
from seisinterp.methods import METHODS
from seisinterp.methods.linear import between_gathers
from seisinterp.scatter import Scatter
from seisinterp.volume import Volume

CEILING = "ceiling"  # `auto` with only one trace in six removed
STORED = "benchmark_scores.csv"


def stored_rows() -> pd.DataFrame:
    """The table that `make bench-scores` writes. `setting` names the one that scored best."""
    return pd.read_csv(data_file(STORED)).fillna({"setting": ""})


def baselines(case: Case) -> dict[str, dict[str, Method]]:
    """Each baseline that can run on the `case`, with its settings by name. Ours have only one."""
    truth = case.truth
    names = [name for name, own in METHODS.items() if truth.x_is_offset or not own.needs_offsets]
    if isinstance(truth, Volume):
        names = [name for name in names if METHODS[name].uses_neighbours]
    if case.is_noisy:  # these give the recorded traces back as they are
        names = [name for name in names if name not in ("linear", "moveout", "spitz")]
    found: dict[str, dict[str, Method]] = {name: {"": name} for name in names}
    if isinstance(truth, Volume) and not case.is_noisy:
        found["linear, across"] = {"": _linear_across}
        if (~case.removed).any(axis=1).all():
            found["auto, gather by gather"] = {"": _gather_by_gather}
    if find_spec("pylops"):
        from seisinterp.benchmark.peer import settings  # PyLops is optional, and slow to load

        found |= settings(truth, case.is_noisy)
    return found


def run_baselines(
    case: Case, masks: int, labels: Collection[str] | None = None
) -> Iterator[dict[str, Any]]:
    """Rows as in the stored table. Of several settings, the best on the first mask runs on all."""
    for label, settings in baselines(case).items():
        if labels is None or label in labels:
            firsts = {name: score(case, 0, label, method)[0] for name, method in settings.items()}
            best = max(firsts, key=lambda name: np.nan_to_num(firsts[name].snr, nan=-np.inf))
            rest = (
                score(case, n, label, settings[best])[0] for n in range(1, case.mask_count(masks))
            )
            yield from (row._asdict() | {"setting": best} for row in (firsts[best], *rest))
    if not case.is_noisy and (labels is None or CEILING in labels):
        yield ceiling(case)._asdict() | {"setting": ""}


def ceiling(case: Case) -> Row:
    """What the data allow: the score of `auto` where each removed trace has all its neighbours."""
    return score(Case(case.name, case.truth, one_in_six(case.truth), False), 0, CEILING, "auto")[0]


def _linear_across(volume: Volume) -> Array:
    return between_gathers(Scatter.of(volume))[0].reshape(volume.data.shape)


def _gather_by_gather(volume: Volume) -> Array:
    return np.array([interpolate(volume.gather(index)).data for index in range(len(volume.y))])
