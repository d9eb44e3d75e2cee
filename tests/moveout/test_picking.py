import numpy as np
import pytest

from seisinterp import Gather
from seisinterp.moveout import pick, semblance, traveltime
from seisinterp.moveout.picking import as_picks
from seisinterp.moveout.semblance import stack_power
from seisinterp.synthetic.events import draw_events
from seisinterp.synthetic.masks import random_traces

T0, VELOCITY = np.array([0.6, 1.1, 1.6]), np.array([1800, 2200, 2600])


def gather_with(heterogeneity, start=0.0):
    x = 100 + 50.0 * np.arange(64)
    arrivals = traveltime(T0[:, None], x, VELOCITY[:, None], heterogeneity)
    data = draw_events(arrivals, 1, start + 0.004 * np.arange(600), 25)
    return Gather(data, 0.004, x, start).without(random_traces(64, 0.5, seed=0))


def test_the_scan_equals_its_twin():
    gather = gather_with(1.0, start=0.3)
    power, energy = stack_power(gather, gather.times, [1900], [1.4])
    live = gather.select(gather.live)
    times = traveltime(gather.times, live.x[:, None], 1900, 1.4)
    along = [np.interp(t, gather.times, trace) for t, trace in zip(times, live.data, strict=True)]
    along = np.array(along) / np.abs(live.data).max()
    np.testing.assert_allclose(power[0, 0], along.mean(axis=0) ** 2, atol=1e-5)
    np.testing.assert_allclose(energy[0, 0], np.mean(along**2, axis=0), atol=1e-5)


def test_semblance_peaks_near_one_whatever_the_missing_traces_hold():
    gather, velocities = gather_with(1.0), np.arange(1500, 3000, 50)
    junk = gather.with_data(np.where(gather.live[:, None], gather.data, np.nan), gather.live)
    spectrum = semblance(junk, velocities)
    np.testing.assert_array_equal(spectrum, semblance(gather, velocities))
    assert velocities[spectrum[:, 400].argmax()] == 2600
    assert 0.9 < spectrum[:, 400].max() <= 1


@pytest.mark.parametrize("start", [0, 0.3])
def test_default_picks_recover_the_velocity(start):
    velocity, heterogeneity = pick(gather_with(1.0, start)).at(T0)
    np.testing.assert_allclose(velocity, VELOCITY, rtol=0.01)
    np.testing.assert_allclose(heterogeneity, 1)


def test_picks_recover_velocity_and_heterogeneity():
    picks = pick(gather_with(1.6), np.arange(1500, 3000, 10), np.linspace(1, 2, 11))
    velocity, heterogeneity = picks.at(T0)
    np.testing.assert_allclose(velocity, VELOCITY, rtol=0.01)
    np.testing.assert_allclose(heterogeneity, 1.6, atol=0.1)


@pytest.mark.parametrize(
    ("given", "expected"),
    [(1500, (1500, 1)), ([(0, 1000), (2, 3000)], (2000, 1)), ([(0, 1500, 1.5)], (1500, 1.5))],
)
def test_the_forms_of_the_velocity_option(given, expected):
    assert as_picks(gather_with(1.0), given).at(1.0) == expected


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (1.5, "km/s"),
        (-1500, "above zero"),
        ("fast", "must be one number"),
        ([1500, 1600, 1700], "table"),
        ([(2, 1500), (1, 2000)], "ascending"),
    ],
)
def test_a_bad_velocity_is_named(given, message):
    with pytest.raises(ValueError, match=message):
        as_picks(gather_with(1.0), given)
