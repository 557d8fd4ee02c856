"""One cell of a table, ready to be shown."""

from typing import NamedTuple


class Cell(NamedTuple):
    text: str
    is_number: bool
    bold: bool = False
    marked: bool = False
