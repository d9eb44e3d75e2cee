"""Sample formats: bytes to numbers and back."""

from dataclasses import dataclass

import numpy as np

from seisinterp.gather import Array

IEEE_CODE = 5
FIXED_POINT_CODE = 4  # with gain; it is obsolete, and is not supported
# The sample format for each code of SEG-Y's binary header.
SEGY_CODES = {
    1: "ibm",
    2: "int32",
    3: "int16",
    IEEE_CODE: "float32",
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
_ODD_WIDTHS = {"ibm": 4, "int24": 3, "uint24": 3}  # bytes, for the formats that NumPy lacks

# An IBM float is a sign bit, seven bits for a power of 16 plus a bias, and a fraction of 24 bits.
_IBM_BIAS = 64
_FRACTION_BITS = 24
_FRACTION_MASK = 0xFFFFFF
_LEADING_DIGIT_MASK = 0xF00000  # the fraction's first hexadecimal digit

# Distinct nonzero samples that it takes to doubt a label. A doubt of IEEE rests on finding no
# leading zero at all, so it takes more, and of several sizes: distinct sign-and-exponent bytes.
_FEWEST_TO_DOUBT_IBM = 100
_MANY_TO_DOUBT_IEEE = 1000
_FEWEST_SIZES = 4
# The share of samples with a leading zero that points to IEEE: well around one in twelve.
_LEAST_IEEE_SHARE = 0.02
_MOST_IEEE_SHARE = 0.2


def _ibm_units() -> Array:
    """Return what one unit of an IBM fraction is worth, for each sign-and-exponent byte."""
    signs = np.repeat([1.0, -1.0], 128)
    powers_of_16 = np.arange(256) % 128 - _IBM_BIAS
    return np.ldexp(signs, 4 * powers_of_16 - _FRACTION_BITS)


_IBM_UNITS = _ibm_units()


@dataclass(frozen=True)
class Encoding:
    """A sample format: a name in SEGY_CODES or NumPy's, and the byte order, "<" or ">"."""

    name: str
    order: str

    def __str__(self) -> str:
        name = "IBM float" if self.name == "ibm" else self.name
        endian = "big" if self.order == ">" else "little"
        return f"{name}, {endian}-endian"

    @property
    def width(self) -> int:
        """The number of bytes in a sample."""
        if self.name in _ODD_WIDTHS:
            return _ODD_WIDTHS[self.name]
        return self.dtype.itemsize

    @property
    def dtype(self) -> np.dtype:
        """The NumPy type, for the formats that have one."""
        return np.dtype(self.name).newbyteorder(self.order)  # type: ignore[arg-type]

    @property
    def is_integer(self) -> bool:
        """Whether the samples are whole numbers."""
        return "int" in self.name

    def is_blank(self, raw: Array) -> Array:
        """Return which traces in `raw` (trace, time × width) are all zero, or not all finite."""
        if self.is_integer:
            return np.logical_not(raw.any(axis=1))
        if self.name == "ibm":  # only the fraction counts; the mask has the file's byte order
            fraction = np.array([_FRACTION_MASK], self.order + "u4").view(np.uint32)
            return np.logical_not((raw.view(np.uint32) & fraction).any(axis=1))
        values = raw.view(self.dtype).astype(self.name)
        with np.errstate(invalid="ignore"):
            low = values.min(axis=1)
            high = values.max(axis=1)
            is_finite = np.isfinite(low) & np.isfinite(high)
            return ~is_finite | ((low == 0) & (high == 0))

    def decode(self, raw: Array) -> Array:
        """Return the exact values (trace, time) of the bytes `raw` (trace, time × width)."""
        raw = np.ascontiguousarray(raw)
        if self.name == "ibm":
            words = raw.view(self.order + "u4").astype(np.uint32)
            return _IBM_UNITS[words >> _FRACTION_BITS] * (words & _FRACTION_MASK)
        if self.width == 3:
            return self._decode_three_bytes(raw)
        return raw.view(self.dtype)

    def _decode_three_bytes(self, raw: Array) -> Array:
        digits = raw.reshape(len(raw), -1, 3).astype(np.int32)
        place_values = [65536, 256, 1] if self.order == ">" else [1, 256, 65536]
        values = digits @ np.array(place_values)
        if self.name == "int24":  # in two's complement
            return np.where(values >= 2**23, values - 2**24, values)
        return values

    def encode(self, values: Array) -> Array:
        """Return the bytes (trace, time × width) of `values` (trace, time). Floats only."""
        if self.name == "ibm":
            return _ibm_words(values).astype(self.order + "u4").view(np.uint8)
        return np.ascontiguousarray(values, dtype=self.dtype).view(np.uint8)


def suspected_format(raw: Array, encoding: Encoding) -> str | None:
    """Return the other 4-byte float format, if the bytes (trace, time × 4) look more like it.

    The leading hexadecimal digit of a normalised IBM fraction is never zero. In IEEE samples
    the same four bits are zero about one time in twelve.
    """
    if encoding.name not in ("ibm", "float32"):
        return None
    words = np.unique(np.ascontiguousarray(raw).view(encoding.order + "u4"))
    words = words[(words & _FRACTION_MASK) != 0]
    if len(words) < _FEWEST_TO_DOUBT_IBM:
        return None
    leading_zeros = np.mean((words & _LEADING_DIGIT_MASK) == 0)
    if encoding.name == "ibm":
        return "float32" if _LEAST_IEEE_SHARE < leading_zeros < _MOST_IEEE_SHARE else None
    sizes = np.unique(words >> _FRACTION_BITS)
    is_varied = len(words) > _MANY_TO_DOUBT_IEEE and len(sizes) >= _FEWEST_SIZES
    return "ibm" if is_varied and leading_zeros == 0 else None


def _ibm_words(values: Array) -> Array:
    """Return the nearest IBM floats, as integers. segyio truncates, and does so in its argument."""
    fraction, power_of_2 = np.frexp(np.abs(values).astype(np.float32))
    power_of_16 = (power_of_2 + 3) // 4  # rounded up
    # A shifted float32 fraction cannot round up to 2**24, so there is no carry.
    shift = _FRACTION_BITS + power_of_2 - 4 * power_of_16
    digits = np.rint(np.ldexp(fraction, shift)).astype(np.uint32)
    sign = (values < 0).astype(np.uint32) << 31
    exponent = (power_of_16 + _IBM_BIAS).astype(np.uint32) << _FRACTION_BITS
    return np.where(digits == 0, 0, sign | exponent | digits)
