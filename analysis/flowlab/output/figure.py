"""One figure, as SVG and PDF in the size and type of a journal's column."""

import base64
import html
import io
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.figure

from .names import Styled
from .text import one_line

ONE_COLUMN = (3.5, 2.7)
TWO_COLUMNS = (7.2, 2.9)
# Okabe and Ito's colours, which colour-blind readers can tell apart; markers and dashes do the
# same in grey print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888")
MARKERS = "osD^vPX*"
DASHES = ("-", "--", "-.", ":") * 2
_LONGEST_LABEL = 72
_NOTE_CHARACTERS_PER_INCH = 19
_STYLE = {
    "font.size": 8, "axes.titlesize": 8, "axes.linewidth": 0.6, "axes.axisbelow": True,
    "axes.spines.top": False, "axes.spines.right": False, "axes.formatter.useoffset": False,
    "xtick.major.width": 0.6, "ytick.major.width": 0.6, "grid.color": "#e4e4e4",
    "grid.linewidth": 0.5, "lines.linewidth": 1.1, "lines.markersize": 4,
    "legend.frameon": False, "legend.fontsize": 7.5,
    # Text stays text that can be searched and edited, and publishers refuse Type 3 fonts.
    "svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "flowlab"}


def label(text: str) -> str:
    """A user's name for use in a figure, where $x$ would otherwise be set as mathematics."""
    if isinstance(text, Styled):
        return "".join(f"${piece}$" if place % 2 else label(piece)
                       for place, piece in enumerate(text.pieces))
    text = one_line(text)
    if len(text) > _LONGEST_LABEL:
        text = text[:_LONGEST_LABEL // 2] + "\u2026" + text[1 - _LONGEST_LABEL // 2:]
    return text.replace("$", r"\$")


@dataclass
class Figure:
    name: str  # of its files
    caption: str
    draw: Callable[[Any], None]  # on an empty matplotlib Figure
    size: tuple[float, float] = ONE_COLUMN  # inches, without the notes
    notes: Sequence[str] = ()  # printed in the figure, so that they go wherever it goes

    def write(self, folder: Path) -> list[Path]:
        """Writes NAME.svg and NAME.pdf, and returns their paths."""
        folder.mkdir(parents=True, exist_ok=True)
        paths = [folder / f"{self.name}.svg", folder / f"{self.name}.pdf"]
        for path, content in zip(paths, self.rendered("svg", "pdf")):
            path.write_bytes(content)
        return paths

    def rendered(self, *formats: str) -> list[bytes]:
        width = int(self.size[0] * _NOTE_CHARACTERS_PER_INCH)
        lines = [line for note in self.notes for line in textwrap.wrap(one_line(note), width)]
        with matplotlib.rc_context(), warnings.catch_warnings():
            # The user's own matplotlibrc may send all text through LaTeX.
            matplotlib.rcdefaults()
            matplotlib.rcParams.update(_STYLE)
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            figure = matplotlib.figure.Figure(
                figsize=(self.size[0], self.size[1] + 0.11 * len(lines)), constrained_layout=True)
            self.draw(figure)
            if lines:
                figure.supxlabel("\n".join(lines).replace("$", r"\$"), x=0.01, ha="left",
                                 fontsize=6.5, color="#444444")
            streams = {kind: io.BytesIO() for kind in formats}
            for kind, stream in streams.items():
                # Without dates, the same results give the same bytes.
                figure.savefig(stream, format=kind,
                               metadata={"CreationDate" if kind == "pdf" else "Date": None})
        return [stream.getvalue() for stream in streams.values()]

    def _repr_html_(self) -> str:
        caption = html.escape(self.caption)
        return (f'<figure><img src="{data_address(self.rendered("svg")[0])}" alt="{caption}">'
                f"<figcaption>{caption}</figcaption></figure>")


def data_address(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode("ascii")
