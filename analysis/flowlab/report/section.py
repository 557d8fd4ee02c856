"""A part of the page."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..output.figure import Figure
from ..output.table import Table


@dataclass
class Section:
    """Shown in this order: paragraphs, figures, tables, listing. An empty one is left out."""

    title: str
    paragraphs: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()
    listing: str = ""
