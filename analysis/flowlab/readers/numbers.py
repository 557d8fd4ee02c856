"""Numbers as spreadsheets write them, with a decimal point or a decimal comma."""

import math
import re
import unicodedata
from collections.abc import Iterable

MISSING = frozenset(("", "na", "n/a", "#n/a", "nan", "-nan", "null", "-", "\u2013", "\u2014"))
_PLAIN = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity)")
_SPACED_THOUSANDS = re.compile(r"(?<=[0-9])[ '\u2019](?=[0-9]{3}(?![0-9]))")
_THOUSANDS = {".": re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?"),
              ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?")}


def parse_number(text: str, decimal_mark: str) -> float | None:
    """The value, NaN for an empty cell, or None if it is no number under that decimal mark."""
    text = unicodedata.normalize("NFKC", text).lower()
    if decimal_mark == "." and _PLAIN.fullmatch(text):
        return float(text)
    if text in MISSING:
        return math.nan
    text = _SPACED_THOUSANDS.sub("", text.replace("\u2212", "-"))
    other_mark = "," if decimal_mark == "." else "."
    if other_mark in text:
        if not _THOUSANDS[decimal_mark].fullmatch(text):
            return None
        text = text.replace(other_mark, "")
    text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else None


def evident_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark of the first number that can be read in one way only."""
    for text in texts:
        if "," in text or "." in text:
            marks = [mark for mark in ".," if parse_number(text, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return None


def is_ambiguous(text: str) -> bool:
    """Whether the decimal mark changes the value, as in 1,278."""
    point, comma = parse_number(text, "."), parse_number(text, ",")
    return point is not None and comma is not None and abs(point - comma) > 0


def any_number(text: str) -> float | None:
    """As `parse_number`, under whichever decimal mark fits, and without a percent sign."""
    text = text.strip().removesuffix("%").rstrip()
    value = parse_number(text, ".")
    return parse_number(text, ",") if value is None else value
