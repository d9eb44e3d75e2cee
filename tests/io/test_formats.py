"""Files in the forms in which users bring them."""

import os
import struct

import numpy as np
import pytest
import segyio
from numpy.testing import assert_allclose, assert_array_equal

from seisinterp import read
from seisinterp.io.samples import Encoding
from tests.io.files import OFFSETS, ibm_word, rsf, segy, shots, su, waves

pytestmark = pytest.mark.filterwarnings("error")
DATA = waves()
AXES = 'd1=0.004 o2=100 d2=25 label2="Offset" unit2="m"'


def one(path, **settings):
    (gather,) = read(path, **settings)
    return gather


def assert_is_the_gather(gather, data=DATA):
    assert_array_equal(gather.data, data)
    assert_allclose(gather.x, OFFSETS)
    assert (gather.dt, gather.t0, gather.x_is_offset) == (0.004, 0, True)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", [1, 5, 6, 2, 3, 7, 8, 9, 10, 11, 16])
def test_sample_formats_in_both_byte_orders(tmp_path, code, order):
    scale = {2: 1024, 3: 1024, 7: 2**18, 8: 10, 9: 1024, 10: 1024, 11: 4096, 16: 20}.get(code)
    data = DATA if scale is None else np.rint(DATA * scale)
    data = np.abs(data) if code >= 10 else data
    assert_is_the_gather(one(segy(tmp_path / "a.sgy", data, order, code, offset=OFFSETS)), data)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("samples", [60, 257])
@pytest.mark.parametrize("fields", [{"offset": OFFSETS}, {"tracl": 0, "trid": 0, "dt": 10000}])
def test_su_in_either_byte_order(tmp_path, order, samples, fields):
    data = np.random.default_rng(1).normal(size=(24, samples)).astype(np.float32) * 1e-9
    gather = one(su(tmp_path / "a.su", data, order, **fields))
    assert_array_equal(gather.data, data)
    assert gather.dt == fields.get("dt", 4000) / 1e6


def test_unnormalised_ibm(tmp_path):
    data = np.rint(DATA * 16) / 16
    path = segy(tmp_path / "a.sgy", data[:1], code=1)
    words = [ibm_word(value, shift=index % 3) for index, value in enumerate(data[0])]
    path.write_bytes(path.read_bytes()[:3840] + struct.pack(">60I", *words))
    assert_array_equal(one(path).data, data[:1])


def test_ibm_encoding_is_the_nearest_and_leaves_its_argument_alone():
    random = np.random.default_rng(2)
    values = (random.normal(size=(4, 500)) * 10 ** random.uniform(-30, 30, 500)).astype(np.float32)
    values[0, :3] = 0, 1, -118.625
    original, ibm = values.copy(), Encoding("ibm", ">")
    raw = ibm.encode(values)
    assert_array_equal(values, original)
    assert raw[0, :12].tobytes().hex() == "0000000041100000c276a000"
    assert_allclose(ibm.decode(raw), values, rtol=2**-21)


@pytest.mark.parametrize("name", ["a.sgy", "A.SEGY", "a", "línea 7 地震.segy", "a.su", "a.dat"])
@pytest.mark.parametrize("codec", ["cp037", "ascii"])
@pytest.mark.parametrize("extended", [(), ("((SEG: Location Data))", "more")])
def test_names_and_text_headers(tmp_path, name, codec, extended):
    path = segy(tmp_path / name, DATA, codec=codec, extended=extended, offset=OFFSETS)
    assert_is_the_gather(one(str(path)))


def test_other_formats_without_a_suffix(tmp_path):
    assert_is_the_gather(one(su(tmp_path / "a", DATA, offset=OFFSETS)))
    assert_is_the_gather(one(rsf(tmp_path / "b", DATA, AXES)))


def test_junk_in_the_fields_that_revision_0_leaves_free(tmp_path):
    junk = {3501: ("B", 0), 3505: ("h", 3), 3269: ("I", 99), 3507: ("i", 5)}
    assert_is_the_gather(one(segy(tmp_path / "a.sgy", DATA, binary=junk, offset=OFFSETS)))


def test_variable_count_of_text_headers(tmp_path):
    blocks = ["((SEG: Notes))", "more", "(( seg: EndTEXT ))"]
    settings = {"binary": {3505: ("h", -1)}, "offset": OFFSETS}
    assert_is_the_gather(one(segy(tmp_path / "a.sgy", DATA, extended=blocks, **settings)))
    with pytest.raises(ValueError, match="EndText"):
        read(segy(tmp_path / "b.sgy", DATA, extended=blocks[:2], **settings))


@pytest.mark.parametrize(
    ("binary", "name"),
    [
        ({3501: ("B", 2), 3507: ("i", 1)}, "extra trace headers"),
        ({3501: ("B", 2), 3529: ("i", 1)}, "trailer records"),
        ({3225: ("h", 4)}, "fixed point with gain"),
        ({3225: ("h", 0)}, "--sample-format"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(tmp_path, binary, name):
    with pytest.raises(ValueError, match=name):
        read(segy(tmp_path / "a.sgy", DATA, binary=binary))


def test_revision_2_1_keeps_the_type_of_survey_beside_the_count_of_extra_headers(tmp_path):
    binary = {3501: ("B", 2), 3502: ("B", 1), 3509: ("h", 2)}
    assert_is_the_gather(one(segy(tmp_path / "a.sgy", DATA, binary=binary, offset=OFFSETS)))


@pytest.mark.parametrize(
    ("start", "name"),
    [(b"\x55\x3a\1\0", "SEG-2"), (b"\0\x12\x80\x58", "SEG-D"), (b"   1SD2.1RECORD", "SEG-D")],
)
def test_field_formats_are_refused_by_name(tmp_path, start, name):
    (tmp_path / "a.dat").write_bytes(start + np.random.default_rng(0).bytes(9001))
    with pytest.raises(ValueError, match=f"a {name} file"):
        read(tmp_path / "a.dat")


def test_traces_of_varying_length_are_refused_even_where_the_size_fits(tmp_path):
    traces = [DATA[0], DATA[1][:50], np.ones(70), DATA[3]]
    for path in segy(tmp_path / "a.sgy", traces), su(tmp_path / "a.su", traces):
        with pytest.raises(ValueError, match=r"varying length \(50 to 70"):
            read(path)


def test_every_kind_of_missing_trace_is_dead(tmp_path):
    data, trid = DATA.copy(), np.ones(24)
    data[3], data[5], data[7, 9], data[9] = 0, np.nan, np.inf, 1e30
    trid[[9, 11]] = 2, 3
    gather = one(segy(tmp_path / "a.sgy", data, trid=trid, offset=OFFSETS))
    assert np.flatnonzero(~gather.live).tolist() == [3, 5, 7, 9, 11]
    assert_array_equal(gather.data, DATA * gather.live[:, None])


def test_a_value_beyond_float32_is_an_error_and_not_a_dead_trace(tmp_path):
    data = DATA.astype(float)
    data[4, 4] = 1e60
    with pytest.raises(ValueError, match="trace 5 holds a value beyond"):
        one(segy(tmp_path / "a.sgy", data, code=6))


@pytest.mark.parametrize("identity", [*range(4, 11), *range(18, 25)])
def test_auxiliary_traces_are_left_out(tmp_path, identity):
    fields = {"trid": [identity] + [1] * 24, "offset": [0, *OFFSETS], "dt": [500] + [4000] * 24}
    assert_is_the_gather(one(segy(tmp_path / "a.sgy", [DATA[0] * 99, *DATA], **fields)))


@pytest.mark.parametrize(("delay", "scalar"), [(1000, 0), (1000, 1), (10000, -10), (100, 10)])
def test_recording_delay(tmp_path, delay, scalar):
    path = segy(tmp_path / "a.sgy", DATA, delrt=delay, time_scalar=scalar)
    assert (one(path).t0, one(path, t0=0.5).t0) == (1.0, 0.5)


def test_delays_that_differ_within_a_gather(tmp_path):
    with pytest.raises(ValueError, match="trace 24 at 8 ms"):
        one(segy(tmp_path / "a.sgy", DATA, delrt=[0] * 23 + [8]))


@pytest.mark.parametrize(("binary", "own"), [(0, 2000), (2000, 0), (0, [0] + [2000] * 23)])
def test_an_interval_of_zero_yields_to_the_other(tmp_path, binary, own):
    assert one(segy(tmp_path / "a.sgy", DATA, binary={3217: ("H", binary)}, dt=own)).dt == 0.002


@pytest.mark.parametrize(("binary", "own"), [(0, 0), (2000, 4000), (4000, [4000] * 23 + [2000])])
def test_an_absent_or_contradicted_interval_needs_dt(tmp_path, binary, own):
    path = segy(tmp_path / "a.sgy", DATA, binary={3217: ("H", binary)}, dt=own)
    with pytest.raises(ValueError, match="--dt"):
        read(path)
    assert one(path, dt=0.001).dt == 0.001


# 24 traces of 60 samples also divide evenly into traces of 180.
@pytest.mark.parametrize("wrong", [0, 180, 1500])
def test_the_sample_count_that_fits_wins(tmp_path, wrong):
    assert_is_the_gather(one(segy(tmp_path / "a.sgy", DATA, ns=wrong, offset=OFFSETS)))
    binary = {3221: ("H", wrong)}
    assert_is_the_gather(one(segy(tmp_path / "b.sgy", DATA, binary=binary, offset=OFFSETS)))


@pytest.mark.parametrize(("code", "label", "truth"), [(5, 1, "ieee"), (1, 5, "ibm")])
def test_mislabelled_floats(tmp_path, code, label, truth):
    data = waves(samples=200)
    path = segy(tmp_path / "a.sgy", data, code=code, binary={3225: ("h", label)})
    with pytest.warns(UserWarning, match=f"--sample-format {truth}"):
        read(path)
    assert_array_equal(one(path, sample_format=truth).data, data)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: content[:-100], "truncated.* trace 72"),
        (lambda content: content[:3600], "headers only"),
        (lambda content: content[:2000], "truncated"),
        (lambda content: b"", "empty"),
        (lambda content: b"Call me about the survey.\n" * 400, "a text file"),
        (lambda content: b"\x1f\x8b\x08\0" + content, "compressed"),
    ],
)
def test_broken_files_name_the_cause_in_one_line(tmp_path, damage, cause):
    path = shots(tmp_path / "a.sgy")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(ValueError, match=cause) as error:
        read(path)
    assert str(error.value).startswith(str(path)) and "\n" not in str(error.value)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("attached", [True, False])
@pytest.mark.parametrize(
    "history",
    [
        AXES,
        'd1=4 unit1=ms o2=0.1 d2=0.025 label2=Offset unit2="km"',
        "d1=0.002 d2=9 label2=x\nd1=0.004 o2=.1 d2=.025 label2='offset (km)'\n# d2=7\n#o2=3",
        'd1=0.004 o2=50 d2=12.5 label2="Half offset" unit2="m"',
    ],
)
def test_rsf(tmp_path, order, attached, history):
    assert_is_the_gather(one(rsf(tmp_path / "a.rsf", DATA, history, order, attached)))


def test_rsf_cube_gives_a_gather_a_panel(tmp_path):
    path = rsf(tmp_path / "a.H", np.stack([DATA, 2 * DATA]), AXES)
    first, second = read(path, "cdp")
    assert_is_the_gather(first)
    assert_is_the_gather(second, 2 * DATA)
    assert one(path).data.shape == (48, 60)


def test_rsf_offsets_without_a_unit(tmp_path):
    path = rsf(tmp_path / "a.rsf", DATA, "d1=0.004 o2=0.1 d2=0.025 label2=offset")
    with pytest.warns(UserWarning, match="--units km"):
        read(path)
    assert_is_the_gather(one(path, units="km"))


@pytest.mark.parametrize(
    ("history", "cause"),
    [
        ("d1=0.004 n2=25", "truncated"),
        ("d1=0.004 n2=12", "the header is wrong"),
        ("d1=0.004 n1=2000000000000", "truncated"),
        ("d1=0.004 n2=-3", "n2='-3'"),
        ("d1=fast", "d1='fast'"),
        ("d2=25", "--dt"),
        ("d1=0.004 data_format=native_complex", "native_complex"),
        ("d1=0.004 esize=8 n1=30", "complex"),
    ],
)
def test_bad_rsf_headers(tmp_path, history, cause):
    with pytest.raises(ValueError, match=cause):
        read(rsf(tmp_path / "a.rsf", DATA, history))


@pytest.mark.parametrize("name", ["touch made |", "$(touch made)", "$DATA", "pipe", "."])
def test_an_rsf_data_path_is_only_a_path(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DATA", str(tmp_path / "a.rsf@"))
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(ValueError, match="missing, or is not a regular file"):
        read(rsf(tmp_path / "a.rsf", DATA, f'{AXES} in="{name}"', attached=False))
    assert not (tmp_path / "made").exists()


def test_rsf_data_that_moved_with_their_header(tmp_path):
    history = f'{AXES} in="{tmp_path}/old place/a.rsf@"'
    assert_is_the_gather(one(rsf(tmp_path / "a.rsf", DATA, history, attached=False)))


@pytest.mark.parametrize("array", [DATA, DATA.astype(">f8"), np.asfortranarray(DATA)])
def test_npy(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    assert_is_the_gather(one(tmp_path / "a.npy", dt=0.004, dx=25, x0=100))
    assert not one(tmp_path / "a.npy", dt=0.004, dx=25).x_is_offset
    with pytest.raises(ValueError, match=r"--dt .* --dx"):
        read(tmp_path / "a.npy", dt=0.004)


@pytest.mark.parametrize("array", [DATA[0], DATA * 1j, DATA.astype(object)])
def test_npy_of_the_wrong_kind(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(ValueError, match="needs real numbers"):
        read(tmp_path / "a.npy", dt=0.004, dx=25)


def test_an_absurd_trace_length(tmp_path):
    with pytest.raises(ValueError, match="trace 1 would have 1000001 samples"):
        read(rsf(tmp_path / "a.rsf", np.ones((1, 1_000_001)), AXES))
    binary = {3501: ("B", 2), 3269: ("I", 2_000_000_000)}
    with pytest.raises(ValueError, match=r"2000000000 samples .* trace 1$"):
        read(segy(tmp_path / "a.sgy", DATA, binary=binary, ns=0))


@pytest.mark.parametrize(
    "name", ["f3", "f3-lsb", *(f"Format{end}" for end in ["1lsb", "2msb", "5msb", "6lsb", "7msb"])]
)
def test_public_copies_of_f3(shared_file, name):
    with segyio.open(shared_file("formats/f3.sgy"), ignore_geometry=True) as file:
        expected = file.trace.raw[:]
    assert_array_equal(one(shared_file(f"formats/{name}.sgy")).data, expected)
    assert_array_equal(one(shared_file("formats/Format8msb.sgy")).data, expected.astype(np.int8))


def test_public_oddities(shared_file):
    def public(name, **settings):
        return one(shared_file(f"formats/{name}"), **settings)

    small = public("small.sgy").data
    assert_array_equal(public("small-lsb.sgy").data, small)
    for name in "small.su", "small-lsb.su":
        assert_allclose(public(name, dt=0.004).data, small, rtol=1e-6)
        with pytest.raises(ValueError, match="--dt"):
            public(name)
    known = public("stanzas-known-count.sgy").data
    assert known.shape == (6, 4)
    assert_array_equal(public("stanzas-unknown-count.sgy").data, known)
    assert public("multi-text.sgy").data.shape == (1, 1)
    assert public("delay-scalar.sgy").t0 == 1
    assert public("shot-gather.sgy").data.shape == (61, 25)
    assert len(list(read(shared_file("formats/small-ps.sgy"), "auto"))) == 12
    for name in "rotated-small-rev2.sgy", "trace-header-extension1.sgy":
        with pytest.raises(ValueError, match="extra trace headers"):
            public(name)


@pytest.mark.parametrize("name", ["viking_small.segy", "31_81_PR.sgy", "F3_very_small.sgy"])
def test_field_files_read_as_in_segyio(field_file, name):
    with segyio.open(field_file(name), ignore_geometry=True) as file:
        assert_array_equal(one(field_file(name)).data, file.trace.raw[:])
