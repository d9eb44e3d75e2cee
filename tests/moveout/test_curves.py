"""Equations, slopes, and NMO, which all go through the curves."""

import numpy as np
import pytest

from seisinterp import Gather, snr
from seisinterp.moveout import (
    Curves,
    Picks,
    destruction_slopes,
    inverse_nmo,
    nmo,
    slope,
    traveltime,
    velocity_slopes,
)
from seisinterp.synthetic.events import draw_events, plane_waves

X = np.arange(-400.0, 1600, 25)


def reflection(t0=1.0, heterogeneity=1.0, start=0.0):
    arrivals = traveltime(t0, X, 2000, heterogeneity)[None]
    return Gather(draw_events(arrivals, 1, start + 0.004 * np.arange(450), 20), 0.004, X, start)


def test_known_traveltimes():
    assert traveltime(3, 8000, 2000) == pytest.approx(5)
    assert traveltime(1, 4000, 2000, 2) == pytest.approx(0.5 + 3 / 2)


@pytest.mark.parametrize("heterogeneity", [1, 1.7])
def test_slope_is_the_derivative_of_time(heterogeneity):
    later, earlier = (traveltime(0.8, X + step, 2000, heterogeneity) for step in (0.01, -0.01))
    np.testing.assert_allclose(
        slope(0.8, X, 2000, heterogeneity), (later - earlier) / 0.02, atol=1e-10
    )


def test_the_slope_field_matches_dt_dx_along_an_event():
    gather, picks = reflection(start=0.5), Picks([0, 2], [1600, 2400], 1.5)
    times = traveltime(1, X, 2000, 1.5)
    field = velocity_slopes(gather, picks)
    along = [np.interp(time, gather.times, row) for time, row in zip(times, field, strict=True)]
    np.testing.assert_allclose(along[1:-1], np.gradient(times, X)[1:-1], atol=1e-7)


@pytest.mark.parametrize("start", [0, 0.5, -0.1])
def test_nmo_flattens_an_event_and_its_inverse_restores_it(start):
    gather, picks = reflection(heterogeneity=1.5, start=start), Picks(0, 2000, 1.5)
    flat = nmo(gather, picks)
    np.testing.assert_allclose(flat.times[flat.data.argmax(axis=1)], 1, atol=1e-9)
    assert snr(gather, inverse_nmo(flat, picks)) > 40  # the kernel's 1%


def test_whole_nmo_keeps_what_arrives_before_the_first_curve():
    gather, picks = reflection(t0=0.2), Picks(0, 1400)
    assert snr(gather, inverse_nmo(nmo(gather, picks), picks)) < 6
    assert snr(gather, inverse_nmo(nmo(gather, picks, whole=True), picks, like=gather)) > 25


def test_of_crossing_curves_the_stronger_keeps_its_place():
    curves = Curves(np.array([[0.0, 1, 2], [9, 5, 12]]), 20, strength=np.array([1e-9, 1, 1]))
    np.testing.assert_allclose(curves.arrivals, [[0, 1, 2], [4.9, 5, 12]], atol=1e-6)


def test_integrated_slopes_predict_a_distant_trace():
    gather = reflection()
    curves = Curves.from_slopes(gather, velocity_slopes(gather, Picks(0, 2000)))
    position = curves.positions(np.array([16]), np.array([-1]))[0, 250]  # from x = 0, t = 1 s
    assert position * gather.dt == pytest.approx(traveltime(1, X[-1], 2000), abs=1e-4)


@pytest.mark.parametrize("slowness", [1e-4, -4e-4, 8e-4])
def test_destruction_finds_the_slope_of_a_plane_wave(slowness):
    gather = plane_waves(10.0 * np.arange(30), [slowness], [0.5])
    slopes = destruction_slopes(gather)[np.abs(gather.data) > 0.2]
    np.testing.assert_allclose(slopes, slowness, rtol=0.02)


def test_destruction_has_no_cap_on_the_slope():
    gather = plane_waves(10.0 * np.arange(20), [2.2e-3], [0.5], samples=400, frequency=5)
    slopes = destruction_slopes(gather, iterations=10)[np.abs(gather.data) > 0.2]
    np.testing.assert_allclose(slopes, 2.2e-3, rtol=0.02)  # 5.5 samples a trace
