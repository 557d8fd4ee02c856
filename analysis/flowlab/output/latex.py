"""A table in LaTeX that fits the text width of `article`, with no package but booktabs.

Widths are estimated from Computer Modern's. A table that is too wide first gets smaller type and
wrapped headings, then wrapped text, and is at last cut into panels that repeat its first columns.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from .cell import Cell
from .names import Styled
from .text import latex_text, one_line

_TEXT_WIDTH = 328  # points: 345, less a paragraph's indent
_ROWS_PER_PAGE = 40
_NARROWEST_NOTE = 220
_NARROWEST_TEXT = 64
_BOLD = 1.16
_POINTS = {character: points for characters, points in [
    ("il.,:;!|'[]", 2.8), (" -fjI_", 3.7), ("rst()", 4), ("0123456789acegoz/*\u2020", 5),
    ("bdhknpquvxyJS", 5.6), ("BCEFLPTZw", 7.3), ("m%", 8.4), ("MW\u2014", 10.3)]
    for character in characters}


class _Type(NamedTuple):
    command: str
    scale: float
    gap: int  # points on either side of a column


_NORMAL, _SMALL = _Type("", 1, 6), _Type(r"\small", 0.93, 4)
_FOOTNOTE, _SCRIPT = _Type(r"\footnotesize", 0.86, 3), _Type(r"\scriptsize", 0.81, 2)
# The type, and the share of its width to which a heading may be wrapped.
_ATTEMPTS = ((_NORMAL, 1), (_SMALL, 1), (_SMALL, 0.6), (_FOOTNOTE, 0.6), (_FOOTNOTE, 0),
             (_SCRIPT, 0))


class _Column(NamedTuple):
    group: str
    head: Cell
    cells: Sequence[Cell]
    width: float  # at 10 points; whatever is wider is wrapped


def tabulars(groups: Sequence[str], header: Sequence[Cell], rows: Sequence[Sequence[Cell]],
             notes: Sequence[str]) -> str:
    """`groups` has each column's title in an upper row of the header, or an empty text."""
    columns = [_Column(group, head, cells, max(map(_cell_width, [head, *cells])))
               for group, head, *cells in zip(groups, header, *rows)]
    for kind, share in _ATTEMPTS:
        panels = [[_with_wrapped_head(column, share) for column in columns]]
        if _total(panels[0], kind) <= _TEXT_WIDTH:
            break
    else:
        kind = _FOOTNOTE
        panels = _panels(_with_wrapped_text(panels[0], kind), kind)
    pieces = [_tabular(panel, slice(start, start + _ROWS_PER_PAGE))
              for start in range(0, max(len(rows), 1), _ROWS_PER_PAGE) for panel in panels]
    if notes:
        width = min(max(_total(panels[-1], kind), _NARROWEST_NOTE), _TEXT_WIDTH)
        text = " ".join(latex_text(" ".join(_lines(note, width))) for note in notes)
        pieces[-1] = "\n".join([
            r"\begin{tabular}{@{}c@{}}", pieces[-1] + r" \\ \addlinespace[4pt]",
            f"\\parbox{{{width:.0f}pt}}{{\\footnotesize\\raggedright {text}}}", r"\end{tabular}"])
    body = "\\par\\medskip\n".join(pieces)
    if kind is _NORMAL:
        return body + "\n"
    return f"{{{kind.command}\\setlength{{\\tabcolsep}}{{{kind.gap}pt}}%\n{body}}}\n"


def _width(text: str) -> float:
    # A character that pdflatex lacks is spelled out as its code.
    return sum(_POINTS.get(character) or (52 if "U+" in latex_text(character) else 7.9)
               for character in text)


def _cell_width(cell: Cell) -> float:
    minus = 4.5 * (cell.is_number and cell.text.startswith("-"))
    styled = 1.15 if isinstance(cell.text, Styled) else 1
    return _width(cell.text) * (_BOLD if cell.bold else styled) + minus + 4.2 * cell.marked


def _spans(columns: Sequence[_Column]) -> list[list[_Column]]:
    return [list(span) for _, span in itertools.groupby(columns, lambda column: column.group)]


def _room(span: Sequence[_Column]) -> float:
    """For a group's title."""
    return max(sum(column.width for column in span) + 6 * (len(span) - 1), _NARROWEST_TEXT)


def _total(columns: Sequence[_Column], kind: _Type) -> float:
    return sum(max(sum(column.width * kind.scale + 2 * kind.gap for column in span),
                   min(1.15 * _width(span[0].group), _room(span)) * kind.scale + 2 * kind.gap)
               for span in _spans(columns))


def _with_wrapped_head(column: _Column, share: float) -> _Column:
    text = column.head.text
    words: Sequence[str] = [text] if isinstance(text, Styled) else text.split()
    word = max((_cell_width(Cell(word, False)) for word in words), default=0)
    return column._replace(width=max([min(word, 1.5 * _NARROWEST_TEXT),
                                      share * _cell_width(column.head),
                                      *map(_cell_width, column.cells)]))


def _with_wrapped_text(columns: list[_Column], kind: _Type) -> list[_Column]:
    """Narrows the widest columns of text until the table fits. If it never does, they keep room
    to be read beside the other columns of a panel."""
    def narrowed(most: float) -> list[_Column]:
        return [column if column.head.is_number else column._replace(width=min(column.width, most))
                for column in columns]

    for most in range(2 * _TEXT_WIDTH, _NARROWEST_TEXT, -8):
        if _total(narrowed(most), kind) <= _TEXT_WIDTH:
            return narrowed(most)
    return narrowed(2 * _NARROWEST_TEXT)


def _panels(columns: list[_Column], kind: _Type) -> list[list[_Column]]:
    keys = list(itertools.takewhile(lambda column: not column.head.is_number, columns[:-1]))
    while len(keys) > 1 and _total(keys, kind) > 0.6 * _TEXT_WIDTH:
        keys.pop()
    panels = [list(keys)]
    for span in _spans(columns[len(keys):]):
        whole = span[0].group and _total(keys + span, kind) <= _TEXT_WIDTH
        for part in [span] if whole else [[column] for column in span]:
            if _total(panels[-1] + part, kind) > _TEXT_WIDTH and len(panels[-1]) > len(keys):
                panels.append(list(keys))
            panels[-1] += part
    return panels


def _lines(text: str, width: float) -> list[str]:
    if _width(text) <= width:
        return [text]
    lines = [""]
    for word in one_line(text).split():
        if lines[-1] and _width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
            continue
        lines += [""] * bool(lines[-1])
        for character in word:
            lines += [""] * bool(lines[-1] and _width(lines[-1] + character) > width + 0.01)
            lines[-1] += character
    return lines


def _set(cell: Cell, width: float, place: str, side: str = "l") -> str:
    fits = _cell_width(cell) <= width + 0.01
    lines = [latex_text(line) for line in ([cell.text] if fits else _lines(
        cell.text, width / (_BOLD if cell.bold else 1)))]
    if cell.is_number and lines[0].startswith("-"):
        lines[0] = "$-$" + lines[0][1:]
    text = r"\\".join(f"\\textbf{{{line}}}" if cell.bold else line for line in lines)
    text += r"$^\dagger$" * cell.marked
    return text if len(lines) == 1 else (
        f"\\begin{{tabular}}[{place}]{{@{{}}{side}@{{}}}}{text}\\end{{tabular}}")


def _tabular(columns: list[_Column], rows: slice) -> str:
    sides = ["r" if column.head.is_number else "l" for column in columns]
    titles, rules, first = [], [], 1
    for span in _spans(columns):
        title = _set(Cell(span[0].group, False), _room(span), "b", "c")
        titles.append(f"\\multicolumn{{{len(span)}}}{{c}}{{{title}}}")
        rules += [f"\\cmidrule(lr){{{first}-{first + len(span) - 1}}}"] * bool(title)
        first += len(span)
    heads = (_set(column.head._replace(is_number=False), column.width, "b", side)
             for column, side in zip(columns, sides))
    body = zip(*([_set(cell, column.width, "t") for cell in column.cells[rows]]
                 for column in columns))
    return "\n".join([
        f"\\begin{{tabular}}{{{''.join(sides)}}}", r"\toprule",
        *[" & ".join(titles) + r" \\", " ".join(rules)] * bool(rules), " & ".join(heads) + r" \\",
        r"\midrule", *(" & ".join(row) + r" \\" for row in body), r"\bottomrule",
        r"\end{tabular}"])
