"""Read a small text file, in whatever encoding an editor or a spreadsheet saved it."""

import codecs
import csv
import re
import unicodedata
from pathlib import Path

COMMENT = re.compile(r"#(?!N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!).*")  # no spreadsheet error
_MOST_BYTES = 4_000_000  # a larger file is data that were named by mistake


def read_lines(path: Path, what: str) -> list[str]:
    """The lines of the file, which should hold `what`."""
    if path.stat().st_size > _MOST_BYTES:
        raise ValueError(f"{path}: too large for {what}")
    raw = path.read_bytes()
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = raw.decode("utf-16", "replace")
    elif b"\0" in raw or raw.startswith(b"PK"):
        raise ValueError(f"{path}: not plain text; save it as text or CSV in UTF-8")
    else:
        try:
            text = raw.decode("utf-8-sig")
        except UnicodeDecodeError:  # code pages agree on digits, so only words can come out wrong
            text = raw.decode("cp1252", "replace")
    return unicodedata.normalize("NFKC", text).replace("\x1a", "").splitlines()


def cells(line: str) -> list[str]:
    """Split at the strongest separator: a comma is a decimal mark if there is any other."""
    line = line.strip()
    blank_separated = re.search(r"[^\s,]\s+[^\s,]", line) and not re.search(r",\s|\s,|\"", line)
    separator = next((mark for mark in ";\t|" if mark in line), None)
    if separator is None and "," in line and not blank_separated:
        separator = ","
    if separator is None:
        return [cell.strip('"') for cell in line.split()]
    row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in row if cell.strip()]
