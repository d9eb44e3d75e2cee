"""Method `mssa` against pydrr, and what its own loop adds."""

import numpy as np
import pytest

from benchmarks.rank_reduction import by_pydrr
from seisinterp import Gather, Volume, interpolate, snr
from seisinterp.solvers.rank_reduction import reduce_rank
from seisinterp.synthetic.events import draw_events, plane_waves
from seisinterp.synthetic.masks import random_traces

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")  # pydrr's np.matrix


def noisy_planes(*shape):
    random = np.random.default_rng(0)
    y, x = np.indices(shape).reshape(2, -1)
    arrivals = np.array([0.06 + 0.001 * x + 0.002 * y, 0.2 - 0.0015 * x - 0.001 * y])
    data = draw_events(arrivals, [1, -0.7], 0.004 * np.arange(64), 25)
    data = (data + random.normal(0, 0.02, data.shape)).reshape(*shape, 64)
    removed = random.random(shape) < 0.3
    if shape[0] == 1:
        return Gather(data[0], 0.004).without(removed[0])
    return Volume(data, 0.004).without(removed)


@pytest.mark.parametrize(
    ("shape", "damping", "least"),
    [
        ((1, 24), 2, 90),
        ((1, 25), 6, 90),
        ((5, 8), 3, 90),
        ((1, 64), 3, 45),  # these two are large enough for subspace iteration
        ((8, 12), 3, 45),
    ],
)
def test_the_printed_loop_gives_the_output_of_pydrr(shape, damping, least):
    gappy = noisy_planes(*shape)
    settings = {"rank": 2, "damping": damping, "iterations": 6}
    ours = interpolate(gappy, "mssa", algorithm="printed", screen=False, **settings)
    assert snr(by_pydrr(gappy, **settings), ours.data, ~gappy.live) > least


def test_without_damping_one_iteration_is_a_truncated_svd():
    values = np.random.default_rng(0).standard_normal((9, 2)) @ [1, 1j]
    left, sizes, right = np.linalg.svd([values[row : row + 5] for row in range(5)])
    mirrored = np.fliplr(left[:, :2] * sizes[:2] @ right[:2])
    expected = [mirrored.diagonal(4 - trace).mean() for trace in range(9)]
    found = reduce_rank(values[None], np.ones(9, bool), ranks=[2], damping=None, trust=[0], spare=2)
    np.testing.assert_allclose(found[0], expected, atol=1e-5)


def test_the_rank_must_reach_the_number_of_events():
    crossing = plane_waves(10.0 * np.arange(40), [4e-4, -3e-4], [0.2, 0.34], samples=128)
    removed = random_traces(40, 0.3, seed=1)
    one, two = (
        snr(crossing, interpolate(crossing.without(removed), "mssa", **options), removed)
        for options in ({"rank": rank, "algorithm": "printed"} for rank in (1, 2))
    )
    assert one < 6 and two > 20
