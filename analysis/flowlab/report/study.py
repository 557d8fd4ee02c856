"""Everything that the parts of a report share, computed once."""

from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import combine, first_rows
from ..averages import flag, succeeded, where
from ..columns import MORE_IS_BETTER, PROBLEM, level_codes, select
from ..errors import InputError
from ..reference import with_reference
from ..results import Results
from ..stats import Comparison, Factor, anova, make_design, tukey
from ..stats.factors import algorithm_factor
from .options import Options
from .rank_tests import RankTests, rank_tests
from .standings import Standings

_TITLES = {"rpd": "RPD (%)", "imp": "IMP (%)", "cpu_seconds": "CPU time (s)",
           "wall_seconds": "wall time (s)"}
# Dropped early, because a million runs are copied several times.
_UNUSED = ("makespan", "flowtime", "initial", "imp", "wall_seconds", "iterations", "evaluations",
           "threads", "replicate", "seed", "base_seed", "rank", "host", "version", "command",
           "program_hash")


def title_of(column: str, with_unit: bool = True) -> str:
    if column not in _TITLES:
        return column
    return _TITLES[column] if with_unit else _TITLES[column].rpartition(" ")[0]


class Study:
    def __init__(self, results: Results, options: Options = Options()) -> None:
        self.results = results
        self.options = options = options.with_defaults(results.report)
        self.response = options.response or "rpd"
        self.higher = (options.better == "higher" if options.better
                       else self.response in MORE_IS_BETTER)
        runs = _with_chosen_reference(results, options, self.response)
        #: The design's runs, failed ones too, with the chosen reference.
        self.runs = where(runs, flag(runs, "in_design", True))
        self.design = make_design(self.runs, self.response, options.factors, results.parameters,
                                  results.factors)
        if len(self.design.values) == 0 and succeeded(self.runs).any():
            hint = "; none has a lower bound" if options.reference == "bound" else ""
            raise InputError(f"no run has a value of '{self.response}'{hint}")
        self.fit = anova(self.design, options.interactions)
        factors = self.design.factors
        #: What a user can pick; budgets, problems and sizes are circumstances.
        self.choices = [factor for factor in factors if factor.column not in (*PROBLEM, "budget")
                        and not self.design.describes_instances(factor)]
        self.conditions = [factor for factor in factors if factor not in self.choices]
        self.plain = {factor.name: tukey(self.design, self.fit, factor) for factor in factors}
        #: What the report shows: the plain means, unless they need adjusting.
        self.comparisons = {name: self._fair(plain) for name, plain in self.plain.items()}
        self.adjusted = [name for name in self.plain
                         if self.comparisons[name] is not self.plain[name]]

    @cached_property
    def algorithms(self) -> Factor:
        return algorithm_factor(self.design.runs)

    @cached_property
    def settings(self) -> pd.DataFrame:
        """For each of `runs`, the algorithm and the levels of the choices that apply to it."""
        everyone = algorithm_factor(self.runs)
        columns = {}
        if self.options.factors is None or len(everyone.levels) == 1 or any(
                factor.name == "algorithm" for factor in self.choices):
            columns["algorithm"] = np.array(everyone.levels, dtype=object)[everyone.codes]
        for column in dict.fromkeys(f.column for f in self.choices if f.name != "algorithm"):
            owners = {self.algorithms.levels[code] for factor in self.choices
                      if factor.column == column
                      for code in np.unique(self.algorithms.codes[factor.applies])}
            applies = np.array([name in owners for name in everyone.levels])[everyone.codes]
            codes, levels = level_codes(self.runs[column])
            columns[column] = np.array([*levels, ""], dtype=object)[np.where(applies, codes, -1)]
        return pd.DataFrame(columns, index=self.runs.index)

    @cached_property
    def configuration_names(self) -> pd.Series:
        """For each of `runs`, its settings in words, such as 'ig, k=4'."""
        codes = combine((column for _, column in self.settings.items()), len(self.runs))
        names = [", ".join(level if column == "algorithm" else f"{column}={level}"
                           for column, level in zip(self.settings, row) if level) or "all runs"
                 for row in self.settings.to_numpy()[first_rows(codes)]]
        return pd.Series(np.array(names, dtype=object)[codes], index=self.runs.index)

    @cached_property
    def configurations(self) -> Factor:
        """The same for the runs of the design, as a factor."""
        names = self.configuration_names
        codes, levels = level_codes(names[~names.index.duplicated()].loc[self.design.runs.index])
        return Factor("configuration", "", levels, codes)

    @cached_property
    def standings(self) -> Standings | None:
        """None without two configurations that share an instance."""
        if len(self.configurations.levels) < 2 or not self.choices:
            return None
        return Standings.of(self.design, self.fit, self.configurations, self.higher)

    @cached_property
    def rank_tests(self) -> dict[str, RankTests]:
        tests = {factor.name: rank_tests(self.design, factor) for factor in self.choices}
        return {name: test for name, test in tests.items() if test}

    def _fair(self, plain: Comparison) -> Comparison:
        adjusted = tukey(self.design, self.fit, plain.factor, adjusted=True)
        tolerance = 1e-8 * np.ptp(self.design.values) + 1e-12 * np.abs(plain.means).max()
        same = (np.allclose(adjusted.means, plain.means, rtol=0, atol=tolerance)
                and np.allclose(adjusted.variances, plain.variances, rtol=1e-6, atol=1e-12))
        return plain if same else adjusted


def _with_chosen_reference(results: Results, options: Options, response: str) -> pd.DataFrame:
    named = [response, *(options.factors or ()), *(options.reference_by or ())]
    runs = results.runs
    # A misspelt name needs every column for its hint.
    if all(name in runs for name in named):
        runs = select(runs, {*named, *(name for name in runs if name not in _UNUSED)})
    if options.reference or options.reference_by:
        parameters = [name for name in {*results.parameters, *(options.factors or ())}
                      if name != response]
        return with_reference(runs, options.reference or "best", options.reference_by or (),
                              parameters)
    if response == "rpd" and "rpd" not in runs:
        raise InputError("RPD needs the columns instance and objective, but the columns are "
                         f"{', '.join(runs.columns)}; rename them, or name the column to analyse "
                         "with --response")
    return runs
