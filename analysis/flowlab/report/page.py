"""Puts the sections together, and writes the report's folder."""

import base64
from pathlib import Path

import jinja2

from ..errors import InputError
from ..output.figure import Figure
from ..output.table import Table
from ..output.text import file_name
from ..stats.anova import COLUMNS
from . import average_tables, checks, effects, methods, record
from .answer import answer, counted
from .block import experiment_block
from .cautions import cautions
from .convergence import convergence_section
from .study import Study
from .winner import find_winner

_MOST_ROWS = 100
_MANIFEST = ".flowlab-report"
_HEADINGS = {
    "sum_sq": "sum of squares", "mean_sq": "mean square", "f": "F", "chi_sq": "χ²",
    "partial_eta_sq": "partial η²", "omega_sq": "ω²", "p_holm": "p (Holm)", "q1": "Q1", "q3": "Q3",
    "p_greater": "p (b > a)", "lower_bound": "lower bound", "mean_rank": "mean rank", "sd": "SD",
    "cpu_seconds": "CPU time (s)", "trimmed_mean": "trimmed mean", "trimmed_sd": "trimmed SD",
    "ratio": "S/N", "v": "ranks (b > a)", "v_negative": "ranks (b < a)"}


class Report:
    """The content, all computed before any file is touched."""

    def __init__(self, study: Study) -> None:
        winner = find_winner(study)
        self.title = study.options.title or study.results.name
        instances = study.design.blocks.max(initial=-1) + 1
        self.extent = (f"{counted(len(study.design.values), 'run')} on "
                       f"{counted(instances, 'instance')}")
        self.answer = answer(study, winner)
        self.cautions = cautions(study)
        self.block = experiment_block(study, winner) if winner else ""

        overall = average_tables.overall_table(study)
        pairs = [effects.pairs_table("tukey", study.plain.values(), "plain")]
        if study.adjusted:
            pairs.append(
                effects.pairs_table("tukey-adjusted", study.comparisons.values(), "adjusted"))
        #: The files that scripts rely on.
        self.contract = {"arpd": overall, "anova": Table("anova", "", study.fit.table[COLUMNS[:6]]),
                         **{table.name: table for table in pairs}}
        sections = [
            average_tables.averages_section(study, overall), effects.anova_section(study),
            effects.levels_section(study, pairs[-1]), effects.interactions_section(study),
            methods.taguchi_section(study), convergence_section(study),
            checks.assumptions_section(study), checks.rank_tests_section(study),
            methods.topsis_section(study), methods.nodes_section(study),
            record.failures_section(study), record.provenance_section(study)]
        self.sections = [section for section in sections
                         if section.paragraphs or section.figures or section.tables]
        self.tables = [table for section in self.sections for table in section.tables]
        self.figures = [figure for section in self.sections for figure in section.figures]
        for table in self.tables:
            table.headings = _HEADINGS if table.headings is None else table.headings
        _make_names_unique(self.tables)
        _make_names_unique(self.figures)

    def write(self, folder: Path) -> None:
        """Files of an earlier report that this one lacks are removed."""
        folder.mkdir(parents=True, exist_ok=True)
        written = [path for table in self.tables for path in table.write(folder / "tables")]
        written += [path for figure in self.figures for path in figure.write(folder / "figures")]
        texts = {f"{name}.csv": table.csv() for name, table in self.contract.items()}
        for name, text in {**texts, "report.html": self._html(folder)}.items():
            (folder / name).write_text(text, encoding="utf-8")
            written.append(folder / name)
        _remove_stale(folder, [path.relative_to(folder).as_posix() for path in written])

    def _html(self, folder: Path) -> str:
        def embedded(figure: Figure) -> str:
            svg = (folder / "figures" / f"{figure.name}.svg").read_bytes()
            return "data:image/svg+xml;base64," + base64.b64encode(svg).decode("ascii")

        environment = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True,
            undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
        return environment.get_template("page.html").render(
            report=self, embedded=embedded, anchor=file_name, most_rows=_MOST_ROWS)


def write_report(study: Study, folder: Path) -> Report:
    report = Report(study)
    source = study.results.path.resolve()
    ours = [folder / f"{name}.csv" for name in report.contract] + [
        folder / "tables" / f"{table.name}.csv" for table in report.tables]
    if any(path.resolve() == source for path in ours):
        raise InputError(f"the report would overwrite {source.name}; choose another folder with -o")
    try:
        report.write(folder)
    except OSError as error:
        raise InputError(f"cannot write {error.filename or folder}: {error.strerror}") from error
    return report


def _make_names_unique(items: list[Table] | list[Figure]) -> None:
    """Names such as a&b and a%b give one file name."""
    taken: set[str] = set()
    for item in items:
        stem, copy = item.name, 1
        while item.name in taken:
            copy += 1
            item.name = f"{stem}-{copy}"
        taken.add(item.name)


def _remove_stale(folder: Path, written: list[str]) -> None:
    """A figure left from an earlier report could end up in the paper."""
    manifest = folder / _MANIFEST
    earlier = manifest.read_text("utf-8", "replace").split() if manifest.exists() else []
    for path in (*folder.glob("*.csv"), *folder.glob("tables/*"), *folder.glob("figures/*")):
        name = path.relative_to(folder).as_posix()
        if name in earlier and name not in written:
            path.unlink()
    manifest.write_text("\n".join(written) + "\n", encoding="utf-8")
