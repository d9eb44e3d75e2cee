"""Finding the gathers of a file, and the positions of their traces."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from seisinterp import read
from seisinterp.io.tracefile import TraceFile
from seisinterp.survey import describe
from tests.io.files import OFFSETS, segy, shots, waves

DATA = waves(72)
LINE, STATION = np.divmod(np.arange(72), 24)


@pytest.mark.parametrize("key", ["auto", "fldr", "FieldRecord", "shot", 9])
def test_shuffled_traces_are_grouped_and_ordered(tmp_path, key):
    path = shots(tmp_path / "a.sgy", np.random.default_rng(0).permutation(72))
    gathers = list(read(path, key))
    assert_array_equal(np.vstack([gather.data for gather in gathers]), DATA)
    assert_array_equal([gather.x for gather in gathers], [OFFSETS] * 3)


@pytest.mark.parametrize("offsets", [OFFSETS[::-1], -OFFSETS, OFFSETS - 412])
def test_descending_negative_and_split_offsets(tmp_path, offsets):
    (gather,) = read(segy(tmp_path / "a.sgy", DATA[:24], offset=offsets))
    assert_array_equal(gather.x, np.sort(offsets))
    assert_array_equal(gather.data, DATA[np.argsort(offsets)])


@pytest.mark.parametrize("source", [390, 400, 412, 420])
def test_a_split_spread_stored_without_signs(tmp_path, source):
    (gather,) = read(segy(tmp_path / "a.sgy", DATA[:24], offset=np.abs(OFFSETS - source)))
    assert_array_equal(gather.x, OFFSETS - source)
    assert_array_equal(gather.data, DATA[:24])


@pytest.mark.parametrize(
    ("fields", "gathers", "positions"),
    [
        ({"cdp": LINE + 1, "offset": 50 * STATION + LINE}, "3 by cdp", "offsets"),
        ({"cdp": LINE, "fldr": STATION - LINE, "offset": 50 * STATION}, "3 by cdp", "offsets"),
        ({"ep": LINE, "offset": 50 * STATION}, "3 by ep", "offsets"),
        ({"iline": LINE // 2, "xline": LINE % 2, "offset": STATION}, "3 by iline,xline", "offsets"),
        ({"fldr": 5, "cdp": np.arange(72) // 2, "offset": np.arange(72)}, "1 by fldr", "offsets"),
        ({"fldr": LINE + 1, "tracf": STATION + 1}, "3 by fldr", "channel number"),
        ({"fldr": LINE, "tracf": STATION, "cdp": np.arange(72)}, "3 by fldr", "CDP number"),
        ({"fldr": LINE, "sx": 9 * LINE, "gx": 25 * STATION}, "3 by fldr", "receiver coordinates"),
        ({"fldr": np.arange(72) // 8, "cdp": np.arange(72)}, "1, the whole", "CDP number"),
        ({"offset": 200, "cdp": np.arange(72)}, "1, the whole", "CDP number"),
        ({"cdp": np.arange(72), "cdpy": 25 * np.arange(72)}, "1, the whole", "CDP coordinates"),
        ({"cdp": np.arange(72), "gx": np.arange(72), "counit": 2}, "1, the whole", "CDP number"),
        ({"iline": LINE, "xline": STATION}, "3 by iline", "crossline number"),
        ({"iline": LINE, "xline": STATION + 20 * LINE}, "3 by iline", "crossline number"),
        ({"iline": np.arange(72), "xline": 4}, "1, the whole", "inline number"),
        ({}, "1, the whole", "order in the file"),
    ],
)
def test_what_is_inferred_is_printed(tmp_path, fields, gathers, positions):
    path = segy(tmp_path / "a.sgy", DATA, **fields)
    assert f"Gathers:   {gathers}" in describe(path)
    assert f"Positions: {positions}" in describe(path)
    assert next(read(path, "auto")).x_is_offset == (positions == "offsets")


@pytest.mark.parametrize(("scalar", "step"), [(-100, 2000), (0, 20), (1, 20), (10, 2)])
@pytest.mark.parametrize(("system", "metres"), [(1, 1), (2, 0.3048)])
def test_coordinate_scalar_and_feet(tmp_path, scalar, step, system, metres):
    settings = {"binary": {3255: ("h", system)}, "scalco": scalar}
    (stack,) = read(segy(tmp_path / "a.sgy", DATA, cdpx=step * np.arange(5, 77), **settings))
    assert_allclose(stack.x, 20 * metres * np.arange(5, 77))
    (shot,) = read(segy(tmp_path / "b.sgy", DATA[:24], offset=OFFSETS, **settings))
    assert_allclose(shot.x, OFFSETS * metres)


def test_positions_follow_an_oblique_and_a_crooked_line(tmp_path):
    steps = np.arange(72)
    oblique = {"cdpx": 600_000 + 15 * steps, "cdpy": 6_000_000 + 20 * steps}
    assert_allclose(next(read(segy(tmp_path / "a.sgy", DATA, **oblique))).x, 25 * steps, atol=1e-6)
    hairpin = {"cdpx": 20 * np.abs(steps - 36), "cdpy": 15 * steps, "cdp": steps}
    assert_allclose(next(read(segy(tmp_path / "b.sgy", DATA, **hairpin))).x, 25 * steps)


def test_no_key_gives_the_whole_file_in_its_own_order(tmp_path):
    (whole,) = read(shots(tmp_path / "a.sgy"))
    assert_array_equal(whole.data, DATA)
    assert not whole.x_is_offset


def test_key_and_position_can_be_chosen(tmp_path):
    path = shots(tmp_path / "a.sgy")
    assert_array_equal(next(read(path, "fldr", position="channel")).x, 1 + np.arange(24))
    assert_array_equal(next(read(path, "offset", position="sx")).x, [0, 50, 100])
    with pytest.raises(ValueError, match="did you mean 'fldr'"):
        read(path, "flrd")
    with pytest.raises(ValueError, match="'sx' is the same for all traces"):
        read(path, "fldr", position="sx")


def test_samples_are_decoded_a_gather_at_a_time(tmp_path, monkeypatch):
    gathers, decoded, decode = read(shots(tmp_path / "a.sgy"), "fldr"), [], TraceFile.values
    monkeypatch.setattr(
        TraceFile, "values", lambda file, rows: decoded.append(len(rows)) or decode(file, rows)
    )
    next(gathers)
    assert decoded == [24]
