"""The ANOVA, Tukey's comparisons and their plots."""

import itertools
from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd

from ..output import plots
from ..output.figure import COLOURS, TWO_COLUMNS, Figure
from ..output.table import Format, Table
from ..output.text import decimals_for, file_name, p_text
from ..stats import Comparison, Factor, tukey
from ..stats.anova import cell_codes
from .answer import counted
from .lineup import lineup
from .section import Section
from .study import Study, title_of

_MOST_PLOTTED_LEVELS = 30
_MOST_INTERACTION_PLOTS = 6
_MOST_BOXES = 16
_PAIR_COLUMNS = ["factor", "a", "b", "difference", "lower", "upper", "p"]


def anova_section(study: Study) -> Section:
    table = study.fit.table
    if table.empty:
        return Section("Analysis of variance")
    nested = [f"{factor.name} is nested in {factor.within[-1]}"
              for factor in study.design.factors if factor.within]
    text = ("Sums of squares are Type II, with the instance as a block"
            + "".join(f"; {fact}" for fact in nested) + ". With many runs even a tiny effect is "
            "significant: partial eta squared and omega squared say how large it is.")
    formats: dict[str, Format] = {"p": p_text, "f": 2, "partial_eta_sq": 3, "omega_sq": 3}
    caption = f"Analysis of variance of {title_of(study.response, False)}."
    return Section("Analysis of variance", [text, *study.fit.notes],
                   tables=[Table("anova", caption, table, formats)])


def pairs_table(name: str, comparisons: Iterable[Comparison], means: str) -> Table:
    frames = [comparison.pairs() for comparison in comparisons]
    frame = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=_PAIR_COLUMNS)
    return Table(name, f"Tukey's comparisons of {means} means: b \u2212 a, with its simultaneous "
                 "95% interval.", frame, {"p": p_text}, decimals_for(frame["difference"]))


def levels_section(study: Study, pairs: Table) -> Section:
    comparisons = [found for found in study.comparisons.values() if found.comparable]
    if not comparisons:
        return Section("Levels compared")
    text = ("The bars are 95% Tukey intervals: two levels differ significantly where theirs do not "
            "overlap. With unequal numbers of runs that rule is approximate, and the letters are "
            "exact: levels that share a letter do not differ significantly.")
    tables = [_groups_table(study, comparison) for comparison in comparisons]
    return Section("Levels compared", [text] * any(found.testable for found in comparisons),
                   [*(_means_figure(study, found) for found in comparisons), *_box_figure(study)],
                   [*tables, *_standings_table(study), pairs])


def interactions_section(study: Study) -> Section:
    p = study.fit.table.set_index("term")["p"]
    pairs = sorted((pair for pair in itertools.combinations(study.design.factors, 2)
                    if f"{pair[0].name}:{pair[1].name}" in p.index),
                   key=lambda pair: float(p[f"{pair[0].name}:{pair[1].name}"]))
    drawn = (_interaction_figure(study, *sorted(pair, key=lambda f: -len(f.levels)))
             for pair in pairs)
    figures = list(itertools.islice(filter(None, drawn), _MOST_INTERACTION_PLOTS))
    text = "Lines that are not parallel mean that one factor's effect depends on the other."
    if len(figures) < len(pairs):
        text += f" These are {len(figures)} of the {len(pairs)} interactions, by lowest p."
    return Section("Interactions", [text] * bool(figures), figures)


def _mean_title(study: Study, adjusted: bool) -> str:
    return f"{'Adjusted mean' if adjusted else 'Mean'} {title_of(study.response)}"


def _groups_table(study: Study, comparison: Comparison) -> Table:
    factor = comparison.factor
    frame = pd.DataFrame({"level": factor.levels, "runs": comparison.counts,
                          "mean": comparison.means, "group": comparison.letters(study.higher)})
    table = Table(f"levels-{file_name(factor.name)}",
                  f"{_mean_title(study, factor.name in study.adjusted)} by {factor.name}, with "
                  "Tukey's groups.", frame.iloc[comparison.ranking(study.higher)],
                  decimals=decimals_for(comparison.means))
    return table.bold_best(["mean"], 0, study.higher) if factor in study.choices else table


def _standings_table(study: Study) -> list[Table]:
    standings = study.standings
    if not standings or len(study.choices) < 2:
        return []
    frame = pd.DataFrame({"configuration": standings.names, "mean": standings.means,
                          "p": standings.p}).iloc[standings.order]
    frame.iloc[0, 2] = np.nan
    caption = (f"{_mean_title(study, False)} on the {counted(standings.instances, 'instance')} "
               "that every configuration has finished, with Tukey's p against the best.")
    table = Table("configurations", caption, frame, {"p": p_text}, decimals_for(standings.means))
    return [table.bold_best(["mean"], 0, study.higher)]


def _means_figure(study: Study, comparison: Comparison) -> Figure:
    factor = comparison.factor
    ranking = comparison.ranking(study.higher)
    shown = np.sort(ranking[:_MOST_PLOTTED_LEVELS])
    levels = [factor.levels[code] for code in shown]
    letters = np.array(comparison.letters(study.higher), dtype=object)[shown]
    if max(map(len, letters)) > 6:
        letters[:] = ""
    best = int(np.argmax(shown == ranking[0])) if factor in study.choices else None
    title = _mean_title(study, factor.name in study.adjusted)
    caption = (f"{title} by {factor.name}"
               + f", for the best {len(shown)} levels" * (len(shown) < len(ranking))
               + ", with 95% Tukey intervals" * comparison.testable + ".")
    draw = partial(plots.means, factor=factor.name, response=title, levels=levels, best=best,
                   values=comparison.means[shown], half_widths=comparison.half_widths()[shown],
                   letters=letters)
    return Figure(f"means-{file_name(factor.name)}", caption, draw, plots.size_for(levels))


def _box_figure(study: Study) -> list[Figure]:
    factor = study.configurations
    shown = lineup(study, _MOST_BOXES)
    samples = {short: study.design.values[factor.codes == factor.levels.index(name)]
               for name, short in zip(shown.names, shown.short)}
    draw = partial(plots.boxes, factor="", response=title_of(study.response), samples=samples)
    return [Figure("box-plot", "Quartiles, median and mean (diamond) of the runs, with whiskers to "
                   f"1.5 interquartile ranges.{shown.note}", draw, plots.size_for(shown.short))]


def _interaction_figure(study: Study, across: Factor, lines: Factor) -> Figure | None:
    if len(lines.levels) > len(COLOURS) or len(across.levels) > _MOST_PLOTTED_LEVELS:
        return None
    cells = cell_codes((across, lines), np.arange(len(across.codes)))
    filled = np.bincount(cells[cells >= 0], minlength=len(across.levels) * len(lines.levels)) > 0
    combined = Factor("", "", [""] * filled.sum(),
                      np.where(cells >= 0, (np.cumsum(filled) - 1)[cells], -1))
    comparison = tukey(study.design, study.fit, combined, adjusted=True)
    if not comparison.comparable:
        comparison = tukey(study.design, study.fit, combined)
        adjusted = False
    else:
        adjusted = bool({across.name, lines.name} & set(study.adjusted))
    grids = np.full((2, len(filled)), np.nan)
    grids[:, filled] = comparison.means, comparison.half_widths()
    grids = grids.reshape(2, len(across.levels), -1)
    rows, columns = (np.isfinite(grids[0]).any(axis=axis) for axis in (1, 0))
    values, half_widths = grids[:, rows][:, :, columns]
    levels = list(itertools.compress(across.levels, rows))
    names = list(itertools.compress(lines.levels, columns))
    title = _mean_title(study, adjusted)
    draw = partial(plots.interaction, names=(across.name, lines.name), response=title,
                   across=levels, lines=names, values=values, half_widths=half_widths)
    narrow = plots.fits_across(levels) and max(map(len, [*names, lines.name])) <= 16
    return Figure(f"interaction-{file_name(across.name)}-{file_name(lines.name)}",
                  f"{title} by {across.name} and {lines.name}"
                  + ", with 95% Tukey intervals" * comparison.testable + ".",
                  draw, (4.6, 2.7) if narrow else TWO_COLUMNS)
