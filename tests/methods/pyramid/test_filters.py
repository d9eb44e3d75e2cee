import numpy as np
import pytest
from scipy.signal import convolve, correlate, lfilter

from seisinterp.methods.pyramid.covariance import (
    burg_reflections,
    line_covariance,
    plane_covariance,
)
from seisinterp.methods.pyramid.filters import division, least_squares_filter, minimum_phase

TAPS = np.poly([0.9 * np.exp(0.4j), 0.8 * np.exp(-1.1j), 0.5j])


def noise(shape, seed=0):
    return np.random.default_rng(seed).normal(size=(*shape, 2)) @ [1, 1j]


def triangle(rows, width):
    return np.arange(width) < np.linspace(2, width, rows)[:, None]


def taps_of(reflections):
    taps = np.ones(1)
    for k in reflections:
        taps = np.append(taps, 0) + k * np.append(taps, 0)[::-1].conj()
    return taps


def burg_filter(model, inside, order):
    return taps_of(burg_reflections(model, inside, order))


def plain_burg(rows, order):
    reflections, forward, backward = [], rows, rows
    for _ in range(order):
        forward, backward = [row[1:] for row in forward], [row[:-1] for row in backward]
        f, b = np.concatenate(forward), np.concatenate(backward)
        k = -2 * np.vdot(b, f) / (np.vdot(f, f) + np.vdot(b, b))
        pairs = [*zip(forward, backward, strict=True)]
        forward, backward = [f + k * b for f, b in pairs], [b + k.conj() * f for f, b in pairs]
        reflections.append(k)
    return taps_of(reflections)


def test_burg_matches_its_plain_twin():
    model, inside = lfilter([1], TAPS, noise((9, 30))), triangle(9, 30)
    rows = [row[mask] for row, mask in zip(model, inside, strict=True)]
    np.testing.assert_allclose(burg_filter(model, inside, 5), plain_burg(rows, 5), atol=1e-5)


@pytest.mark.parametrize("estimate", [burg_filter, least_squares_filter])
def test_the_filter_is_found_from_the_inside_alone(estimate):
    inside = triangle(100, 400)
    model = np.where(inside, lfilter([1], TAPS, noise((100, 500)))[:, 100:], 1e3)
    np.testing.assert_allclose(estimate(model, inside, 3), TAPS, atol=0.03)


@pytest.mark.parametrize("estimate", [burg_filter, least_squares_filter])
@pytest.mark.parametrize("width", [2, 20])
def test_silence_gives_the_identity(estimate, width):
    taps = estimate(np.zeros((3, width), dtype=complex), np.ones((3, width), dtype=bool), 3)
    np.testing.assert_array_equal(taps, [1, 0, 0, 0])


def test_burg_is_minimum_phase_where_least_squares_is_not():
    model, inside = (1.1j ** np.arange(30))[None], np.ones((1, 30), dtype=bool)
    assert np.abs(np.roots(burg_filter(model, inside, 1))).max() < 1
    unstable = least_squares_filter(model, inside, 1)
    np.testing.assert_allclose(np.roots(unstable), [1.1j], atol=1e-6)
    np.testing.assert_allclose(np.roots(minimum_phase(unstable)), [1j / 1.1], atol=1e-6)


def test_a_long_filter_keeps_its_spectrum_and_becomes_stable():
    taps = np.append(1, noise((120,)) / 4)
    stable = minimum_phase(taps)
    assert np.abs(np.roots(taps)).max() > 1 > np.abs(np.roots(stable)).max()
    ratio = np.abs(np.fft.fft(stable, 512) / np.fft.fft(taps, 512))
    np.testing.assert_allclose(ratio, ratio.mean(), rtol=1e-6)


def test_a_plane_filter_destroys_waves_and_its_covariance_holds_them():
    u, v = np.indices((20, 20))
    waves = np.array([np.exp(0.5j * u - 0.2j * v), np.exp(-0.3j * u + 0.9j * v)])
    model = np.tensordot(noise((6, 2)), waves, 1)
    taps = least_squares_filter(model, np.ones(model.shape, dtype=bool), 4)
    np.testing.assert_array_equal(taps[0, :3], [0, 0, 1])
    assert np.abs(convolve(model, taps[None], "valid")).max() < 1e-2
    spectrum = np.abs(np.fft.fft2(plane_covariance(taps, (20, 20)), (126, 126)))
    for half, expected in (spectrum[:63], (10, 122)), (spectrum[63:], (120 - 63, 18)):
        np.testing.assert_allclose(np.unravel_index(half.argmax(), half.shape), expected, atol=1)


def test_division_matches_scipy():
    model = noise((4, 25))
    divided = division(TAPS, model.shape) @ model.ravel()
    np.testing.assert_allclose(divided, lfilter([1], TAPS, model).ravel())


def test_division_dot_product():
    operator, first, second = division(TAPS, (4, 25)), noise((100,), 1), noise((100,), 2)
    assert np.vdot(first, operator @ second) == pytest.approx(np.vdot(operator.H @ first, second))


def test_covariance_is_the_autocorrelation_of_the_response():
    reflections = np.array([-0.8 + 0.3j, 0.5j, 0.2])
    response = lfilter([1], taps_of(reflections), np.eye(1, 2000)[0])
    lags = correlate(response, response)[1999 - 11 : 1999 + 12]
    np.testing.assert_allclose(line_covariance(reflections, 12), lags / lags[11], atol=1e-10)


def test_the_covariance_of_very_sharp_dips_stays_bounded():
    reflections = (1 - 1e-9) * np.exp(1j * np.arange(24))
    assert np.abs(line_covariance(reflections, 5000)).max() < 1 + 1e-6


def test_the_line_filter_is_that_of_dense_least_squares_on_any_mask():
    model, inside = noise((5, 60)), np.random.default_rng(1).random((5, 60)) < 0.8
    rows = np.array([model[f, u - 3 : u + 1][::-1] for f, u in np.argwhere(inside) if u >= 3])
    wanted = np.append(1, np.linalg.lstsq(rows[:, 1:], -rows[:, 0])[0])
    np.testing.assert_allclose(least_squares_filter(model, inside, 3), wanted, atol=1e-7)
