"""The result in plain words. No sentence says more than a test has shown."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..output.text import decimals_for, number_text, p_text
from ..stats import Factor
from ..stats.tukey import ALPHA
from .standings import Standings
from .study import Study, title_of
from .winner import Winner


def listed(names: Sequence[str], most: int = 5) -> str:
    if len(names) > most:
        names = [*names[:most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def p_clause(p: float) -> str:
    text = p_text(p)
    return f"p {text}" if text.startswith(("<", ">")) else f"p = {text}"


def answer(study: Study, winner: Winner | None) -> list[str]:
    """Paragraphs, of which the first is the headline."""
    if len(study.design.values) == 0:
        return ["No run has ended well, so there is nothing to compare."]
    paragraphs = [_on_choice(study, factor)
                  for factor in sorted(study.choices, key=lambda factor: len(factor.within))]
    if not study.choices:
        reason = ("There is only one configuration" if study.options.factors is None
                  else "None of the chosen factors tells algorithms or their settings apart")
        paragraphs.append(
            f"{reason}, so no winner can be named and no difference between configurations can be "
            f"tested. The mean {title_of(study.response, False)} over "
            f"{counted(len(study.design.values), 'run')} is "
            f"{_amount(study, study.design.values.mean())}.")
    if len(study.choices) > 1 and study.standings and winner:
        paragraphs[:0] = _on_configurations(study, study.standings, winner)
    return paragraphs + [_on_condition(study, factor) for factor in study.conditions]


def _amount(study: Study, value: float, decimals: int | None = None) -> str:
    unit = {"rpd": "%", "imp": "%", "cpu_seconds": " s", "wall_seconds": " s"}
    return number_text(value, decimals) + unit.get(study.response, "")


def _decimals(one: float, other: float) -> int:
    """Enough to show how two means differ."""
    return max(decimals_for([one, other]), decimals_for([one - other]) - 1)


def _level_names(factor: Factor) -> list[str]:
    if factor.name == "algorithm":
        return factor.levels
    return [level if level.startswith(f"{factor.column}=") or (
        factor.column == "budget" and "=" in level) else f"{factor.column} = {level}"
        for level in factor.levels]


def _verdict(study: Study, names: Sequence[str], means: Floats, p: Floats, mean: str) -> str:
    """On levels in their order of merit, with Tukey's p of each against the first."""
    measure = f"{mean} {title_of(study.response, False)}"
    tied = np.isclose(means, means[0], rtol=1e-9, atol=1e-12)
    extreme = "highest" if study.higher else "lowest"
    if tied.all():
        return f"{listed(names)} have the same {measure}, {_amount(study, means[0])}: none wins."
    gap = abs(means[tied.sum()] - means[0])
    decimals = _decimals(means[0], means[tied.sum()])
    best = _amount(study, means[0], decimals)
    if tied[1]:
        return f"{listed(names[:tied.sum()])} share the {extreme} {measure}, {best}."
    points = " percentage points" * (study.response in ("rpd", "imp"))
    lead = number_text(gap, decimals) + points if points else _amount(study, gap, decimals)
    text = (f"{names[0]} has the {extreme} {measure}: {best}, which is {lead} "
            f"{'above' if study.higher else 'below'} the {_amount(study, means[1], decimals)} of "
            f"the runner-up, {names[1]}. ")
    if np.isnan(p).any():
        return text + "Whether that is more than chance cannot be tested."
    alike = [name for name, value in zip(names[1:], p[1:]) if value >= ALPHA]
    beaten = [name for name, value in zip(names[1:], p[1:]) if value < ALPHA]
    test = f"(Tukey, {p_clause(p[1])})"
    if not alike:
        rest = ", as is that over each of the others" * (len(names) > 2)
        return text + f"The lead is significant {test}{rest}."
    text += f"The lead is {'' if p[1] < ALPHA else 'not '}significant {test}"
    if alike != [names[1]]:
        text += f"; the test does not separate it from {_some(alike)}"
    return text + (f". It is significantly better than {_some(beaten)}." if beaten else ".")


def _some(names: Sequence[str]) -> str:
    too_long = len(names) > 1 and sum(map(len, names)) > 60
    return f"{len(names):,} others" if too_long else listed(names)


def _on_configurations(study: Study, standings: Standings, winner: Winner) -> list[str]:
    order = standings.order
    names = [f"\u201c{name}\u201d" for name in standings.names]
    where = f", on the {counted(standings.instances, 'instance')} that all have finished"
    verdict = f"Of {len(names):,} configurations{where * (standings.left_out > 0)}, " + _verdict(
        study, [names[code] for code in order], standings.means[order], standings.p[order], "mean")
    if winner.overruled:
        return [verdict, "The block below is that configuration: the best levels of the factors "
                "taken one by one were not shown to do as well together."]
    if winner.configuration is None:
        levels = listed([_level_names(factor)[code] for factor, code in winner.levels.items()], 20)
        return [f"Taken one by one, the best levels are {levels}. That combination was not run: "
                "confirm it with an experiment of its own.", verdict]
    if winner.configuration != order[0]:
        mean = _amount(study, standings.means[winner.configuration],
                       _decimals(*standings.means[order[:2]]))
        return [f"The best level of each factor gives {names[winner.configuration]}, with a mean "
                f"{title_of(study.response, False)} of {mean}. That is not significantly worse "
                "than the best single configuration.", verdict]
    return [verdict]


def _on_choice(study: Study, factor: Factor) -> str:
    comparison = study.comparisons[factor.name]
    if not comparison.comparable:
        return (f"The levels of {factor.name} cannot be compared: too few of them were run on the "
                "same instances under the same conditions.")
    order = comparison.ranking(study.higher)
    p = np.ones(len(order))
    p[1:] = comparison.p_values(np.full(len(order) - 1, order[0]), order[1:])
    names = _level_names(factor)
    text = _scope(study, factor) + _verdict(
        study, [names[code] for code in order], comparison.means[order], p,
        "adjusted mean" if factor.name in study.adjusted else "mean")
    if p[1] < ALPHA:
        text += _second_opinion(study, factor, *(factor.levels[code] for code in order[:2]))
    return text + _interactions(study, factor)


def _scope(study: Study, factor: Factor) -> str:
    if not factor.within and any(factor.name in other.within for other in study.choices):
        return "Averaged over the settings tried, "
    parents = [study.design.factor(name) for name in factor.within]
    places = [listed([_level_names(parent)[code] for code in np.unique(codes[codes >= 0])])
              for parent in parents for codes in [parent.codes[factor.applies]]]
    return f"Within {' with '.join(filter(None, places))}, " if places else ""


def _second_opinion(study: Study, factor: Factor, best: str, second: str) -> str:
    if study.design.blocks.max() == 0 and "instance" in study.runs:
        return " This rests on a single instance."
    if factor.name not in study.rank_tests:
        return ""
    tests = study.rank_tests[factor.name]
    p, best_is_higher = tests.pair(best, second)
    if p < ALPHA:
        return "" if best_is_higher == study.higher else (
            f" Yet Wilcoxon's test favours {second} ({p_clause(p)} after Holm's correction), so "
            "the lead comes from a minority of the instances.")
    return (f" Wilcoxon's test over the {tests.instances:,} instances does not confirm it "
            f"({p_clause(p)} after Holm's correction), so it may not carry over to others.")


def _interactions(study: Study, factor: Factor) -> str:
    table = study.fit.table
    significant = set(table["term"][table["p"] < ALPHA])
    partners = [other.name for other in study.design.factors
                if {f"{factor.name}:{other.name}", f"{other.name}:{factor.name}"} & significant]
    return f" The size of the effect depends on {listed(partners)}." if partners else ""


def _on_condition(study: Study, factor: Factor) -> str:
    comparison = study.comparisons[factor.name]
    p = study.fit.table.set_index("term")["p"].get(factor.name, np.nan)
    if np.isnan(p) or not comparison.comparable:
        return f"The effect of {factor.name} cannot be tested."
    low, high = comparison.ranking()[[0, -1]]
    names = _level_names(factor)
    decimals = decimals_for(comparison.means)
    return (f"The effect of {factor.name} is {'' if p < ALPHA else 'not '}significant (F test, "
            f"{p_clause(p)}): the {'adjusted ' * (factor.name in study.adjusted)}mean "
            f"{title_of(study.response, False)} ranges from "
            f"{_amount(study, comparison.means[low], decimals)} with {names[low]} to "
            f"{_amount(study, comparison.means[high], decimals)} with {names[high]}.")
