"""Sample formats: bytes to numbers and back."""

from dataclasses import dataclass

import numpy as np

from seisinterp.gather import Array

SEGY_CODES = {
    1: "ibm",
    2: "int32",
    3: "int16",
    5: "float32",
    6: "float64",
    7: "int24",
    8: "int8",
    9: "int64",
    10: "uint32",
    11: "uint16",
    12: "uint64",
    15: "uint24",
    16: "uint8",
}
_ODD_WIDTHS = {"ibm": 4, "int24": 3, "uint24": 3}

# What one unit of an IBM fraction is worth, for each value of the sign-and-exponent byte.
_IBM_UNITS = np.ldexp(np.repeat([1.0, -1.0], 128), 4 * (np.arange(256) % 128 - 64) - 24)


@dataclass(frozen=True)
class Encoding:
    """A sample format: a name in SEGY_CODES or NumPy's, and the byte order, "<" or ">"."""

    name: str
    order: str

    def __str__(self) -> str:
        name = "IBM float" if self.name == "ibm" else self.name
        return f"{name}, {'big' if self.order == '>' else 'little'}-endian"

    @property
    def width(self) -> int:
        """Bytes a sample."""
        return _ODD_WIDTHS.get(self.name) or self.dtype.itemsize

    @property
    def dtype(self) -> np.dtype:
        """The NumPy type, for the formats that have one."""
        return np.dtype(self.name).newbyteorder(self.order)  # type: ignore[arg-type]

    @property
    def is_integer(self) -> bool:
        """Whether the samples are whole numbers."""
        return "int" in self.name

    def is_blank(self, raw: Array) -> Array:
        """Which traces in `raw` (trace, time × width) are all zero, or hold NaN or infinity."""
        if self.is_integer:
            return np.logical_not(raw.any(axis=1))
        if self.name == "ibm":  # only the fraction counts; the mask has the file's byte order
            fraction = np.array([0xFFFFFF], self.order + "u4").view(np.uint32)
            return np.logical_not((raw.view(np.uint32) & fraction).any(axis=1))
        values = raw.view(self.dtype).astype(self.name)
        with np.errstate(invalid="ignore"):
            low, high = values.min(axis=1), values.max(axis=1)
            return ~(np.isfinite(low) & np.isfinite(high)) | ((low == 0) & (high == 0))

    def decode(self, raw: Array) -> Array:
        """Exact values (trace, time) of the bytes `raw` (trace, time × width)."""
        raw = np.ascontiguousarray(raw)
        if self.name == "ibm":
            words = raw.view(self.order + "u4").astype(np.uint32)
            return _IBM_UNITS[words >> 24] * (words & 0xFFFFFF)
        if self.width == 3:
            digits = raw.reshape(len(raw), -1, 3).astype(np.int32)
            values = digits @ np.array([65536, 256, 1][:: 1 if self.order == ">" else -1])
            return values - (values >> 23 << 24) if self.name == "int24" else values
        return raw.view(self.dtype)

    def encode(self, values: Array) -> Array:
        """Bytes (trace, time × width) of `values` (trace, time); floating-point formats only."""
        if self.name == "ibm":
            return _ibm_words(values).astype(self.order + "u4").view(np.uint8)
        return np.ascontiguousarray(values, dtype=self.dtype).view(np.uint8)


def suspected_format(raw: Array, encoding: Encoding) -> str | None:
    """The other 4-byte float format, if the bytes (trace, time × 4) look more like it.

    The leading hexadecimal digit of a normalised IBM fraction is never zero. In IEEE samples
    the same four bits are zero about one time in twelve.
    """
    if encoding.name not in ("ibm", "float32"):
        return None
    words = np.unique(np.ascontiguousarray(raw).view(encoding.order + "u4"))
    words = words[words & 0xFFFFFF != 0]
    if len(words) < 100:
        return None
    share = np.mean(words & 0xF00000 == 0)
    if encoding.name == "ibm":
        return "float32" if 0.02 < share < 0.2 else None
    varied = len(words) > 1000 and len(np.unique(words >> 24)) >= 4
    return "ibm" if varied and share == 0 else None


def _ibm_words(values: Array) -> Array:
    """The nearest IBM floats, as integers. segyio truncates, and does so in its argument."""
    fraction, power_of_two = np.frexp(np.abs(values).astype(np.float32))
    power = -(-power_of_two // 4)
    # A shifted float32 fraction cannot round up to 2**24, so there is no carry.
    digits = np.rint(np.ldexp(fraction, 24 + power_of_two - 4 * power)).astype(np.uint32)
    words = (values < 0).astype(np.uint32) << 31 | (power + 64).astype(np.uint32) << 24 | digits
    return np.where(digits == 0, 0, words)
