"""Our arrangement of the curvelet transform against the package's own."""

import numpy as np
import pytest
from curvelets.numpy import UDCT

from seisinterp import snr
from seisinterp.transforms.curvelet import Curvelet


@pytest.mark.parametrize(("scales", "padded"), [(2, (36, 56)), (3, (40, 64)), (5, (64, 96))])
def test_the_coefficients_are_the_packages(scales, padded):
    data = np.random.default_rng(0).standard_normal((30, 50)).astype(np.float32)
    package = UDCT(shape=padded, num_scales=scales, wedges_per_direction=3)
    wanted = package.vect(package.forward(np.pad(data, [(0, padded[0] - 30), (0, padded[1] - 50)])))
    found = Curvelet(data.shape, scales).forward(data)
    assert snr(wanted.astype(np.complex64).view(np.float32), found.view(np.float32)) > 100
