"""Add a note to SEG-Y's text header without touching what it holds."""

import re
import textwrap

from segyio import BinField

from seisinterp.io.new_headers import set_binary_field
from seisinterp.io.segy import (
    FILE_HEADER_SIZE,
    FIRST_TRACE,
    TEXT_SIZE,
    binary_field,
    is_revision_2,
    text_codec,
)

_CARD = 80  # characters a line
_LABEL = 4  # characters at its start, such as "C12 "
_LEAST_ROOM = 20  # characters; a note in shorter pieces could not be read


def add_note(
    preamble: bytearray, order: str, wordings: list[str], least_size: int = 0
) -> str | None:
    """Write the first of `wordings` that fits on empty lines, or else on the free ends of lines.

    If none does, the result says so. The first then goes into a further extended text header,
    but never into the only one: some readers, ObsPy among them, cannot open a file that has any.
    It goes there too if the `preamble` must grow to reach its `least_size`.
    """
    codec = text_codec(preamble)
    if len(preamble) >= least_size:
        pieces = _first_that_fits(wordings, preamble[:TEXT_SIZE].decode(codec))
        for start, piece in pieces:
            preamble[start : start + len(piece)] = piece.encode(codec, "replace")
        if pieces:
            return None
    if len(preamble) == FILE_HEADER_SIZE:
        return "the text header is full, so this run is not recorded in it"

    cards = ["((seisinterp: processing history))", *textwrap.wrap(wordings[0], _CARD)]
    block = "".join(card.ljust(_CARD) for card in cards).ljust(TEXT_SIZE)[:TEXT_SIZE]
    preamble[FILE_HEADER_SIZE:FILE_HEADER_SIZE] = block.encode(codec, "replace")
    if binary_field(preamble, BinField.ExtendedHeaders, order + "h") != -1:
        count = (len(preamble) - FILE_HEADER_SIZE) // TEXT_SIZE
        set_binary_field(preamble, BinField.ExtendedHeaders, order + "h", count)
    if is_revision_2(preamble) and binary_field(preamble, FIRST_TRACE, order + "Q"):
        set_binary_field(preamble, FIRST_TRACE, order + "Q", len(preamble))
    return "the text header is full, so this run is recorded in an extended text header"


def _first_that_fits(wordings: list[str], text: str) -> list[tuple[int, str]]:
    """The pieces of that wording, and where each starts in the header's `text`."""
    empty, ends = _free_places(text)
    for wording in wordings:
        pieces = _fit(wording, empty) or _fit(wording, sorted(empty + ends))
        if pieces:
            return pieces
    return []


def _free_places(text: str) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """Start and length of the room on empty lines, and of that after the text on other lines."""
    empty = []
    ends = []
    for start in range(0, TEXT_SIZE, _CARD):
        card = text[start : start + _CARD]
        # Line ends stay, in whichever code they were written; any other control code is a blank.
        width = len(re.sub(r"[\x01-\x1f\x7f-\x9f]{1,2}$", "", card))
        card = re.sub(r"[\x00-\x1f\x7f-\xa0]", " ", card)
        used = len(card[:width].rstrip())
        if re.fullmatch(r"(C ?\d{0,2})?", card[:used]):
            empty.append((start + _LABEL, width - _LABEL))
        elif width - used - 2 >= _LEAST_ROOM and start < TEXT_SIZE - 2 * _CARD:
            ends.append((start + used + 2, width - used - 2))  # the last two lines are reserved
    return empty, ends


def _fit(wording: str, places: list[tuple[int, int]]) -> list[tuple[int, str]]:
    pieces = []
    for start, room in places:
        if room >= _LEAST_ROOM:
            piece = textwrap.wrap(wording, room, break_on_hyphens=False)[0]
            pieces.append((start, piece))
            wording = wording[len(piece) :].lstrip()
            if not wording:
                return pieces
    return []
