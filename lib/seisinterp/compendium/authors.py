"""What the authors' own programs removed, and what they scored."""

import json

import numpy as np

from seisinterp.checks import check_choice
from seisinterp.datasets.downloads import data_file
from seisinterp.gather import Array
from seisinterp.synthetic.masks import random_traces


def experiment_masks(
    name: str, shape: tuple[int, ...], share: float, seed: int | None, count: int = 1
) -> tuple[list[Array], str]:
    """`count` masks of the traces to remove, and words that say where the first comes from.

    With no `seed`, and the `share` of the seislet paper's experiment of that `name`, the first is
    the authors' own; a shorter line gets its first gathers. The others are drawn at random.
    """
    listed = json.loads(data_file("published_cases.json").read_text("utf-8"))
    check_choice("experiment", name, listed)
    published = _mask(listed[name]["shape"], listed[name]["removed"])[: shape[0]]
    first, size = 1 if seed is None else seed, int(np.prod(shape))
    masks = [_mask(shape, random_traces(size, share, first + each)) for each in range(count)]
    nominal = round(len(listed[name]["removed"]) / np.prod(listed[name]["shape"]), 1)
    if seed is None and share == nominal and published.shape == tuple(shape):
        return [published, *masks[1:]], "the traces that the authors removed"
    return masks, f"a random {share:.0%} of the traces"


def authors_score(name: str) -> float:
    """One of the scores in data/authors_scores.json, dB, such as "vti/seislet"."""
    scores = json.loads(data_file("authors_scores.json").read_text("utf-8"))["scores"]
    check_choice("score", name, scores)
    return float(scores[name])


def _mask(shape: tuple[int, ...], removed: Array) -> Array:
    mask = np.zeros(shape, dtype=bool)
    mask.flat[removed] = True
    return mask
