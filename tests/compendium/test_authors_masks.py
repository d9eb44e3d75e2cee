"""The seislet figures use the authors' masks, unless a parameter asks for others."""

import numpy as np
import pytest

from seisinterp.compendium import experiment_masks
from seisinterp.synthetic.masks import random_traces


def test_the_first_mask_is_the_authors_and_the_others_are_drawn():
    masks, words = experiment_masks("gulf_line", (1, 24), 0.4, None, 3)
    assert np.flatnonzero(masks[0]).tolist() == [0, 1, 2, 9, 11, 16, 20, 23] and "authors" in words
    assert np.flatnonzero(masks[2]).tolist() == random_traces(24, 0.4, 3).tolist()


@pytest.mark.parametrize(
    ("share", "seed", "traces"), [(0.7, 4, 256), (0.5, None, 256), (0.7, None, 300)]
)
def test_a_seed_another_share_or_another_shape_draws_a_mask(share, seed, traces):
    (mask,), words = experiment_masks("vti", (traces,), share, seed)
    assert np.flatnonzero(mask).tolist() == random_traces(traces, share, seed or 1).tolist()
    assert "random" in words
