"""The methods that stand beside a user's: their stored rows, and how to run them anew."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from seisinterp.benchmark.cases import OWN_MASK, Experiment
from seisinterp.benchmark.masks import one_in_six
from seisinterp.benchmark.scoring import Method, Row, score
from seisinterp.datasets.downloads import data_file
from seisinterp.gather import Array
from seisinterp.interpolation.dispatch import interpolate
from seisinterp.methods import METHODS
from seisinterp.methods.linear import between_gathers
from seisinterp.scatter import Scatter
from seisinterp.volume import Volume

# The name, in the stored table, of `auto`'s score with only one trace in six removed. It shows how
# predictable the data are, but is no upper bound.
CEILING = "ceiling"
STORED = "benchmark_scores.csv"
_OUTSIDE = "peer_scores.csv"


def stored_rows() -> pd.DataFrame:
    """Returns the table that `make bench-scores` writes. `setting` names the one that won."""
    return pd.read_csv(data_file(STORED)).fillna({"setting": ""})


def outside_rows() -> pd.DataFrame:
    """The `snr` that other programs reached outside this project, on each case's first mask."""
    return pd.read_csv(data_file(_OUTSIDE))


def baselines(experiment: Experiment, on_request: bool = False) -> dict[str, dict[str, Method]]:
    """Each baseline that suits the `experiment`, with its settings by name. Ours have only one.

    Those that only run `on_request` cannot denoise, or use no neighbours in a volume.
    """
    truth = experiment.truth
    is_volume = isinstance(truth, Volume)
    found: dict[str, dict[str, Method]] = {}
    for name, traits in METHODS.items():
        can_run = truth.x_is_offset or not traits.needs_offsets
        lacks_neighbours = is_volume and not traits.uses_neighbours
        lacks_denoising = experiment.is_noisy and traits.denoising == "nothing"
        if can_run and (on_request or not (lacks_neighbours or lacks_denoising)):
            found[name] = {"": name}
    if is_volume and not experiment.is_noisy:
        found["linear, across"] = {"": _linear_across}
        if (~experiment.removed).any(axis=1).all():
            found["auto, gather by gather"] = {"": _gather_by_gather}
    if find_spec("pylops"):
        from seisinterp.benchmark.peer import settings  # PyLops is optional, and slow to load

        found |= settings(truth, experiment.is_noisy)
    return found


def run_baseline(
    experiment: Experiment, label: str, masks: range, setting: str | None = None
) -> Iterator[dict[str, Any]]:
    """Rows as in the stored table. Without a `setting`, the best on the first mask runs on all."""
    settings = baselines(experiment, on_request=True)[label]
    if setting is None:
        firsts = {
            name: score(experiment, masks[0], label, way)[0] for name, way in settings.items()
        }
        setting = max(firsts, key=lambda name: np.nan_to_num(firsts[name].snr, nan=-np.inf))
        yield firsts[setting]._asdict() | {"setting": setting}
        masks = masks[1:]
    for mask in masks:
        yield score(experiment, mask, label, settings[setting])[0]._asdict() | {"setting": setting}


def run_baselines(
    experiment: Experiment, masks: int, labels: Collection[str] | None = None
) -> Iterator[dict[str, Any]]:
    """The rows of the stored table for a case, or only those with these `labels`."""
    for label in baselines(experiment):
        if labels is None or label in labels:
            yield from run_baseline(experiment, label, range(experiment.mask_count(masks)))
    if not experiment.is_noisy and (labels is None or CEILING in labels):
        yield ceiling(experiment)._asdict() | {"setting": ""}


def ceiling(experiment: Experiment) -> Row:
    """The score of `auto` without noise, where each removed trace has all its neighbours."""
    removed = one_in_six(experiment.removed.shape)
    easy = replace(experiment, removed=removed, pattern=OWN_MASK, noise=None, own_input=None)
    return score(easy, 0, CEILING, "auto")[0]


def _linear_across(volume: Volume) -> Array:
    return between_gathers(Scatter.of(volume))[0].reshape(volume.data.shape)


def _gather_by_gather(volume: Volume) -> Array:
    return np.array([interpolate(volume.gather(index)).data for index in range(len(volume.y))])
