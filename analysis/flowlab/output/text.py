"""Numbers for the eye, and users' names made harmless in each format."""

import math
import re
import unicodedata
from collections.abc import Iterable

from .names import Styled

_LATEX = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    # At the start of a row these would be taken as arguments of the line break before it.
    "[": "{[}", "]": "{]}", "*": "{*}",
    "\u00d7": r"$\times$", "\u2212": "$-$", "\u2013": "--", "\u2014": "---", "\u00b1": r"$\pm$",
    "\u00b2": "$^2$", "\u2020": r"$^\dagger$", "\u2264": r"$\le$", "\u2265": r"$\ge$",
    "\u00b5": r"$\mu$", "\u03bb": r"$\lambda$",
    **{character: "\\" + character for character in "&%$#_{}"}}
_GREEK = ("alpha beta gamma delta epsilon zeta eta theta iota kappa mu nu xi pi rho sigma tau "
          "upsilon phi chi psi omega Gamma Delta Theta Xi Pi Sigma Phi Psi Omega").split()
_LATEX.update({
    unicodedata.lookup(f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name}"):
    f"$\\{name}$" for name in _GREEK})
# What pdflatex sets with no font package: these letters, and Latin ones with these accents.
_LATEX_LETTERS = "ßæÆøØœŒłŁı"
_LATEX_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c"
                          "\u0323\u0327", "`'^~=u.\"rHvdc"))


def one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]+", " ", text)


def latex_text(text: str) -> str:
    if isinstance(text, Styled):
        return "".join(f"${piece}$" if place % 2 else latex_text(piece)
                       for place, piece in enumerate(text.pieces))
    characters = unicodedata.normalize("NFC", one_line(text))
    # Repeated hyphens would be joined into a dash.
    return "".join("-{}" if characters[i:i + 2] == "--" else _latex_character(character)
                   for i, character in enumerate(characters))


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    if character.isascii() or character in _LATEX_LETTERS:
        return character
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(accents) == 1 and accents[0] in _LATEX_ACCENTS:
        return f"\\{_LATEX_ACCENTS[accents[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def csv_text(text: str) -> str:
    """Puts an apostrophe before a text that a spreadsheet would run as a formula."""
    is_number = re.fullmatch(r"-[0-9.]+(e[-+]?[0-9]+)?", text)
    return "'" + text if re.match(r"[' ]*[=+\-@\t\r\n]", text) and not is_number else text


def file_name(text: str) -> str:
    return re.sub(r"[^a-z0-9_]+", "-", text.lower()).strip("-")[:80]


def decimals_for(values: Iterable[float]) -> int:
    """Enough decimals to show three digits of the median value, and at least two below 1,000."""
    sizes = sorted(abs(value) for value in values if math.isfinite(value) and abs(value) > 1e-9)
    if not sizes:
        return 2
    typical = sizes[len(sizes) // 2]
    return 1 if typical >= 1000 else min(max(2 - math.floor(math.log10(typical)), 2), 9)


def number_text(value: float, decimals: int | None = None) -> str:
    if math.isnan(value):
        return ""
    if abs(value) >= 1e12:
        return f"{value:.3e}"
    text = f"{value:.{decimals_for([value]) if decimals is None else decimals}f}"
    return text.lstrip("-") if float(text) == 0 else text


def seconds_text(seconds: float) -> str:
    """Three digits at least, because the times in one table can be a million-fold apart."""
    return "0" if seconds == 0 else number_text(seconds)


def p_text(p: float) -> str:
    return "< 0.0001" if p < 0.0001 else "> 0.9999" if p > 0.9999 else number_text(p, 4)
