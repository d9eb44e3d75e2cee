"""What the authors' own programs removed, and what they scored."""

import json

import numpy as np

from seisinterp.checks import check_choice
from seisinterp.datasets.downloads import data_file
from seisinterp.gather import Array
from seisinterp.synthetic.masks import random_traces

_DEFAULT_SEED = 1  # of the first mask, where none is given; the accepted figures rest on it


def experiment_masks(
    name: str, shape: tuple[int, ...], share: float, seed: int | None, count: int = 1
) -> tuple[list[Array], str]:
    """Return `count` masks of the traces to remove, and words on where the first comes from.

    Each mask has that `shape`, and is true on that `share` of the traces. With no `seed`, and the
    `share` of the experiment of that `name` in Liu, Zhang and Liu (2017), the first is the one that
    the authors used; a shorter line gets its first gathers. The others are drawn at random.
    """
    experiments = json.loads(data_file("published_cases.json").read_text("utf-8"))
    check_choice("experiment", name, experiments)
    first_seed = _DEFAULT_SEED if seed is None else seed
    traces = int(np.prod(shape))
    masks = [
        _mask(shape, random_traces(traces, share, mask_seed))
        for mask_seed in range(first_seed, first_seed + count)
    ]

    experiment = experiments[name]
    published = _mask(experiment["shape"], experiment["removed"])[: shape[0]]
    # The scripts remove only about the share that the paper states, which is in whole tenths.
    stated_share = round(len(experiment["removed"]) / np.prod(experiment["shape"]), 1)
    if seed is None and share == stated_share and published.shape == tuple(shape):
        return [published, *masks[1:]], "the traces that the authors removed"
    return masks, f"a random {share:.0%} of the traces"


def authors_score(name: str) -> float:
    """Return a score of the authors' programs, dB, by its name in data/authors_scores.json.

    One such name is "vti/seislet".
    """
    scores = json.loads(data_file("authors_scores.json").read_text("utf-8"))["scores"]
    check_choice("score", name, scores)
    return float(scores[name])


def _mask(shape: tuple[int, ...], removed: Array) -> Array:
    """Return a mask of that `shape` that is true at the flat indices `removed`."""
    mask = np.zeros(shape, dtype=bool)
    mask.flat[removed] = True
    return mask
