import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisinterp.survey.measures.grid import empty_places, places_between
from seisinterp.survey.measures.spacing import infer_spacing


@pytest.mark.parametrize(
    ("spacing", "jitter", "lost"),
    [(25, 0, 0.3), (25, 0, 0.7), (26.67, 0, 0.5), (6.25, 0, 0.4), (25, 0.1, 0.5), (25, 0.25, 0.3)],
)
def test_the_lost_nodes_of_a_rounded_or_jittered_grid(spacing, jitter, lost):
    for seed in range(25):
        random = np.random.default_rng(seed)
        nodes = 234 + spacing * np.arange(120)
        kept = random.random(120) > lost
        kept[[0, -1]] = True
        x = np.rint(nodes + spacing * random.uniform(-jitter, jitter, 120))[kept]
        found = infer_spacing([x])
        assert found == pytest.approx(spacing, rel=0.01 + jitter / 6)
        assert_allclose(empty_places(x, found), nodes[~kept], atol=1 + jitter * spacing / 2)


@pytest.mark.parametrize("stray", [0, 1, 5, 10, 12.5, 20])
def test_two_traces_in_one_bin(stray):
    x = np.sort([*np.delete(25.0 * np.arange(30), [4, 20]), 250 + stray])
    assert infer_spacing([x]) == pytest.approx(25, rel=0.002)
    assert_allclose(empty_places(x, 25), [100, 500])


def test_a_split_spread_whose_sides_are_out_of_step():
    side = 15 + 25.0 * np.arange(20)
    x = np.delete([*-side[::-1], *side], [3, 30])
    assert_allclose(empty_places(x, infer_spacing([x])), [-415, 265])


def test_irregular_positions_get_their_median_step():
    x = np.sort(np.random.default_rng(0).uniform(0, 3000, 100))
    assert infer_spacing([x]) == np.median(np.diff(x))


def test_a_sparse_gather_borrows_the_spacing_of_the_others():
    assert infer_spacing([np.array([0, 100.0]), 25.0 * np.arange(9)]) == 25
    assert infer_spacing([np.array([7.0, 7.0])]) is None


def test_densifying_skips_traces_that_share_a_bin():
    assert_allclose(places_between(np.array([0, 30, 33, 63.0]), 30, 3), [10, 20, 43, 53])
