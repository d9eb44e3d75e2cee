"""Build and take apart small files byte by byte, with no help from the library."""

import struct

import numpy as np

FIELDS = {
    **{"tracl": (1, "i"), "tracr": (5, "i"), "fldr": (9, "i"), "tracf": (13, "i")},
    **{"ep": (17, "i"), "cdp": (21, "i"), "trid": (29, "h"), "offset": (37, "i")},
    **{"scalco": (71, "h"), "sx": (73, "i"), "sy": (77, "i"), "gx": (81, "i"), "gy": (85, "i")},
    **{"counit": (89, "h"), "delrt": (109, "h"), "ns": (115, "H"), "dt": (117, "H")},
    **{"year": (157, "h"), "cdpx": (181, "i"), "cdpy": (185, "i"), "iline": (189, "i")},
    **{"xline": (193, "i"), "time_scalar": (215, "h"), "spare": (233, "q")},
    **{"gelev": (41, "i"), "scalel": (69, "h"), "gstat": (101, "h"), "mute": (113, "h")},
    **{"weighting": (169, "h"), "ntr": (205, "i"), "at_221": (221, "i"), "at_225": (225, "i")},
}
TYPES = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 16: "u1"}
OFFSETS = 100 + 25 * np.arange(24)


def waves(traces=24, samples=60, seed=0):
    """Multiples of 1/1024, which every float format holds exactly; no trace is zero."""
    noise = np.random.default_rng(seed).normal(size=(traces, samples))
    return (np.rint(1024 * noise) / 1024 + (np.arange(samples) == 0) * 8).astype(np.float32)


def ibm_word(value, shift=0):
    """One IBM float, with `shift` leading zero digits."""
    size, exponent = abs(float(value)), 64
    while size >= 1:
        size, exponent = size / 16, exponent + 1
    while 0 < size < 1 / 16:
        size, exponent = size * 16, exponent - 1
    fraction = int(size * 2**24) >> 4 * shift
    return (int(value < 0) << 31 | (exponent + shift) << 24 | fraction) if size else 0


def sample_bytes(trace, code, order):
    if code == 1:
        return struct.pack(f"{order}{len(trace)}I", *map(ibm_word, trace))
    if code == 7:
        ending = "big" if order == ">" else "little"
        return b"".join(int(value).to_bytes(3, ending, signed=True) for value in trace)
    return np.asarray(trace).astype(order + TYPES[code]).tobytes()


def trace_bytes(data, order=">", code=5, **fields):
    """Headers and samples. Each of `fields` is one value, or one a trace."""
    fields = {"tracl": 1 + np.arange(len(data)), "trid": 1, "dt": 4000, **fields}
    pieces = []
    for index, trace in enumerate(data):
        header = bytearray(240)
        for name, values in {"ns": len(trace), **fields}.items():
            byte, kind = FIELDS[name]
            value = int(np.broadcast_to(values, len(data))[index])
            struct.pack_into(order + kind, header, byte - 1, value)
        pieces += [header, sample_bytes(trace, code, order)]
    return b"".join(pieces)


def segy(path, data, order=">", code=5, binary=(), text=(), codec="cp037", extended=(), **fields):
    """`binary` maps a first byte to (struct code, value); `text` and `extended` are lines."""
    cards = [*text, *[""] * 40][:40]
    head = "".join(f"C{number:2} {card:76}" for number, card in enumerate(cards, 1))
    head = bytearray(head.encode(codec) + bytes(400))
    values = {3217: ("H", 4000), 3221: ("H", len(data[0]) % 65536), 3225: ("h", code)}
    values |= {3501: ("B", 1), 3505: ("h", len(extended)), **dict(binary)}
    for byte, (kind, value) in values.items():
        struct.pack_into(order + kind, head, byte - 1, value)
    head += b"".join(block.ljust(3200).encode(codec) for block in extended)
    path.write_bytes(head + trace_bytes(data, order, code, **fields))
    return path


def su(path, data, order="<", **fields):
    path.write_bytes(trace_bytes(data, order, **fields))
    return path


def rsf(path, data, history, order="<", attached=True):
    """`history` follows the sizes and the sample format, and so overrides them."""
    sizes = " ".join(f"n{axis}={size}" for axis, size in enumerate(data.shape[::-1], 1))
    form = "xdr_float" if order == ">" else "native_float"
    place = "stdin" if attached else f"{path.name}@"
    text = f'{sizes} esize=4 data_format="{form}" in="{place}"\n{history}\n'.encode()
    samples = data.astype(order + "f4").tobytes()
    path.write_bytes(text + b"\x0c\x0c\x04" + samples if attached else text)
    if not attached:
        path.with_name(place).write_bytes(samples)
    return path


def shots(path, keep=slice(None), count=3, data=None, **settings):
    """`count` marine shots with OFFSETS, less the traces that `keep` leaves out."""
    shot, offset = np.repeat(np.arange(count), 24), np.tile(OFFSETS, count)
    fields = {"fldr": 7 + shot, "tracf": np.tile(1 + np.arange(24), count), "offset": offset}
    fields |= {"sx": 50 * shot, "gx": 50 * shot + offset, "cdp": 4 * shot + offset // 25}
    data = waves(24 * count) if data is None else data
    fields = {name: values[keep] for name, values in fields.items()}
    return segy(path, data[keep], **{**fields, **settings})


def records(path, samples=60, width=4, start=3600):
    """The bytes (trace, 240 + samples × width) of a file's traces."""
    return np.frombuffer(path.read_bytes(), np.uint8, offset=start).reshape(
        -1, 240 + samples * width
    )


def column(rows, name, order=">"):
    byte, kind = FIELDS[name]
    return np.array([struct.unpack_from(order + kind, row.tobytes(), byte - 1)[0] for row in rows])


def is_new(rows):
    return np.array([row[236:240].tobytes() == b"FILL" for row in rows])


def pulses(times, samples=60):
    """A 25 Hz Ricker wavelet at each of `times`, s, sampled at 4 ms."""
    phase = (np.pi * 25 * (0.004 * np.arange(samples) - np.asarray(times)[:, None])) ** 2
    return ((1 - 2 * phase) * np.exp(-phase) + 1e-3).astype(np.float32)


def cube(path, keep=slice(None), live=True, lines=8, **settings):
    """Inlines from 100 of 30 crosslines from 300, with a dipping event; dead where not `live`."""
    line, bin_ = np.divmod(np.arange(30 * lines), 30)
    live = np.broadcast_to(live, line.shape)
    fields = {"iline": 100 + line, "xline": 300 + bin_, "trid": 2 - live, "scalco": 1 + 0 * line}
    fields |= {"cdpx": 500_000 + 25 * bin_, "cdpy": 6_000_000 + 25 * line, **settings}
    data = pulses(0.06 + 0.002 * bin_ + 0.003 * line) * live[:, None]
    fields = {name: np.broadcast_to(values, line.shape)[keep] for name, values in fields.items()}
    return segy(path, data[keep], **fields)
