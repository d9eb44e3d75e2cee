import numpy as np
import pytest

from seisinterp.patches import in_patches


@pytest.mark.parametrize("seed", range(8))
def test_patches_add_up_to_the_whole(seed):
    random = np.random.default_rng(seed)
    data = random.standard_normal(random.integers(1, 30, size=2 + seed % 2))
    patch = random.integers(1, 40, size=data.ndim)
    whole = in_patches(lambda window: data[window], data.shape, patch, random.uniform(0, 0.7))
    np.testing.assert_allclose(whole, data, atol=1e-5)


@pytest.mark.parametrize("patch", [8, (8,), (8, 0), (8, 2.5)])
def test_a_bad_patch_is_refused(patch):
    with pytest.raises(ValueError, match="patch"):
        in_patches(np.ones, (10, 10), patch)
