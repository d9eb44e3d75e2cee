import numpy as np
import pytest

from seisinterp import Gather, Volume, interpolate

DATA = np.random.default_rng(0).normal(size=(3, 4, 5))


def test_defaults_and_copies():
    data = DATA.copy()
    data[1], data[2, 3, 0] = 0, np.nan
    volume = Volume(data, 0.004)
    assert volume.live.tolist() == [[True] * 4, [False] * 4, [True] * 3 + [False]]
    assert volume.y.tolist() == [0, 1, 2] and volume.x.tolist() == [0, 1, 2, 3]
    assert volume.data.dtype == np.float32 and not volume.x_is_offset
    assert not np.shares_memory(Volume(volume.data, 0.004).data, volume.data)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"data": DATA[0]}, r"3-D array \(gather, trace, time\).*use Gather"),
        ({"data": DATA[None]}, "3-D array"),
        ({"data": DATA[:0]}, r"shape \(0, 4, 5\)"),
        ({"data": 1j * DATA}, "real"),
        ({"dt": 0}, "dt must be"),
        ({"y": [0, 1]}, "y needs one value for each of the 3 gathers"),
        ({"y": [0, 1, 1]}, "y must differ"),
        ({"y": [0, np.nan, 1]}, "y is not finite at gather 1"),
        ({"x": np.arange(5)}, "x needs one value for each of the 4 traces"),
        ({"live": np.ones((4, 3))}, "each of the 3 × 4 traces"),
        ({"live": np.ones(4)}, "each of the 3 × 4 traces"),
        ({"live": np.full((3, 4), 2)}, "True or False"),
        ({"data": DATA * [[[1]], [[np.inf]], [[1]]], "live": np.ones((3, 4))}, "0 of gather 1"),
    ],
)
def test_bad_input_is_named(settings, cause):
    with pytest.raises(ValueError, match=cause):
        Volume(**{"data": DATA, "dt": 0.004, **settings})


def test_the_wrong_container_or_mask_is_named():
    with pytest.raises(ValueError, match="use Volume"):
        Gather(DATA, 0.004)
    with pytest.raises(TypeError, match="in Volume"):
        interpolate(DATA)
    with pytest.raises(ValueError, match="True or False for each trace"):
        Volume(DATA, 0.004).without([1, 2])
    with pytest.raises(ValueError, match="volume has no live traces"):
        interpolate(Volume(0 * DATA, 0.004))
    with pytest.raises(ValueError, match="x_is_offset=True"):
        interpolate(Volume(DATA, 0.004, x=[1, 2, 3, 4]), "moveout")
