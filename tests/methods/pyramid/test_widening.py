import numpy as np

from seisinterp.methods.pyramid.widening import restore
from seisinterp.transforms.pyramid import Pyramid

FREQUENCIES = np.arange(2.0, 45)
TOPS = np.geomspace(12, 40, 5)


def waves(positions, slownesses):
    heights = np.random.default_rng(0).normal(size=(len(FREQUENCIES), len(slownesses), 2)) @ [1, 1j]
    phases = np.exp(-2j * np.pi * FREQUENCIES[:, None, None] * (slownesses @ positions.T))
    return np.einsum("fw,fwx->fx", heights, phases)


def relative_error(estimate, truth):
    return np.linalg.norm(estimate - truth) / np.linalg.norm(truth)


def test_low_frequencies_tell_the_true_dips_from_their_aliases():
    x, live = 25.0 * np.arange(41), np.arange(41) % 2 == 0
    truth = waves(x[:, None], np.array([[1 / 1500], [1 / 3300]]))
    result = restore(Pyramid(FREQUENCIES, x, 120), truth * live, live, 12, TOPS)
    assert relative_error(result.spectra[:, ~live], truth[:, ~live]) < 0.1


def test_the_errors_single_out_a_bad_trace():
    x, live = 20.0 * np.arange(30), np.arange(30) % 5 > 0
    data = waves(x[:, None], np.array([[1 / 2500]])) * live
    data[:, 13] *= -1
    errors = restore(Pyramid(FREQUENCIES, x, 150), data, live, 12, TOPS).errors
    assert relative_error(errors[:, 13], 2 * data[:, 13]) < 0.3
    assert not errors[:, ~live].any()


def test_plane_waves_in_three_dimensions_at_irregular_positions():
    random = np.random.default_rng(1)
    positions, live = random.uniform(0, 250, (120, 2)), np.arange(120) < 60
    truth = waves(positions, np.array([[1 / 2400, -1 / 4000], [-1 / 7000, 1 / 2100]]))
    result = restore(Pyramid(FREQUENCIES, positions, 250), truth * live, live, 6, TOPS)
    assert relative_error(result.spectra[:, ~live], truth[:, ~live]) < 0.1
