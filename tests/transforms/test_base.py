"""What holds for every transform."""

import numpy as np
import pytest
from scipy.sparse.linalg import lsqr

from seisinterp import Gather
from seisinterp.moveout import Curves, Picks
from seisinterp.transforms.curvelet import Curvelet
from seisinterp.transforms.dct import Cosine
from seisinterp.transforms.fourier import Fourier
from seisinterp.transforms.seislet import Seislet
from seisinterp.transforms.short_time import ShortTime


def seislet(shape):
    gather = Gather(np.ones(shape), 0.004, 20.0 * np.arange(shape[0]) - 90)
    return Seislet(Curves.from_picks(gather, Picks(0, 2000)), gather.x)


TRANSFORMS = {
    "cosine": Cosine,
    "fourier": Fourier,
    "curvelet": lambda shape: Curvelet(shape, scales=3),
    "seislet": seislet,
    "short time": lambda shape: ShortTime(shape, 13),
}
every_transform = pytest.mark.parametrize("make", TRANSFORMS.values(), ids=TRANSFORMS)


@every_transform
@pytest.mark.parametrize("shape", [(1, 1), (2, 5), (37, 101), (100, 750)])
def test_round_trip(make, shape):
    data, transform = np.random.default_rng(0).standard_normal(shape), make(shape)
    restored = transform.inverse(transform.forward(data))
    assert restored.dtype == np.float32
    np.testing.assert_allclose(restored, data, atol=1e-4)


@pytest.mark.parametrize("make", [Cosine, Fourier, Curvelet])
def test_round_trip_with_other_dimensions_and_default_scales(make):
    shape = (33, 75) if make is Curvelet else (5, 7, 11)
    data, transform = np.random.default_rng(0).standard_normal(shape), make(shape)
    np.testing.assert_allclose(transform.inverse(transform.forward(data)), data, atol=1e-4)


@every_transform
@pytest.mark.parametrize("shape", [(13, 30), (16, 45)])
def test_dot(make, shape):
    operator, random = make(shape).as_operator(), np.random.default_rng(1)
    data, model = map(random.standard_normal, operator.shape)
    forward = operator @ model
    scale = np.linalg.norm(forward) * np.linalg.norm(data)
    assert forward @ data == pytest.approx(model @ (operator.H @ data), abs=1e-5 * scale)


@every_transform
def test_scipy_solves_with_it(make):
    operator = make((9, 20)).as_operator()
    data = np.random.default_rng(2).standard_normal(180)
    np.testing.assert_allclose(operator @ lsqr(operator, data, iter_lim=500)[0], data, atol=5e-3)


@pytest.mark.parametrize("name", ["cosine", "fourier", "curvelet", "seislet"])
def test_another_shape_is_refused(name):
    with pytest.raises(ValueError, match=r"shape \(9, 20\), not \(20, 9\)"):
        TRANSFORMS[name]((9, 20)).forward(np.ones((20, 9)))
