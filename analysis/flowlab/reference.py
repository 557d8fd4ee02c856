"""Relative percentage deviation, against the reference that a study chooses."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .arrays import Codes, Floats, floats, group_codes
from .averages import flag, spread_over_budgets, succeeded
from .columns import guess_parameters, problem_columns, require
from .errors import InputError

REFERENCES = ("best", "best-mean", "bound")


def with_reference(runs: pd.DataFrame, reference: str = "best", by: Sequence[str] = (),
                   parameters: Sequence[str] | None = None) -> pd.DataFrame:
    """A copy of `runs` with `reference` and `rpd` computed anew, per instance and problem.

    best       the lowest objective of any run, or the published value if that is lower
    best-mean  the lowest mean over replicates of any configuration in the design
    bound      the highest proved lower bound

    With `by`, each group of the design's runs has a reference from its own runs alone. By budget,
    constructive heuristics are repeated as by `spread_over_budgets`. `parameters` names the
    columns that tell configurations apart; by default, all that are not flowlab's own.
    """
    if reference not in REFERENCES:
        raise InputError(f"the reference '{reference}' is none of {', '.join(REFERENCES)}")
    require(runs, ["instance", "objective"], "the deviation from a reference")
    require(runs, by, "--reference-by")
    if "budget" in by:
        runs = spread_over_budgets(runs)
    groups = group_codes(runs, [*problem_columns(runs), *by])
    objective = np.where(succeeded(runs), floats(runs["objective"]), np.nan)
    in_design = np.where(flag(runs, "in_design", True), objective, np.nan)

    if reference == "bound":
        proved = np.where(flag(runs, "optimal", False), objective, np.nan)
        base = _over_group(np.fmax(_optional(runs, "lower_bound"), proved), groups, "max")
    elif reference == "best-mean":
        settings = guess_parameters(runs) if parameters is None else parameters
        cells = group_codes(
            runs, [*problem_columns(runs), *by, "algorithm", "label", "budget", *settings])
        base = _over_group(_over_group(in_design, cells, "mean"), groups, "min")
    elif by:
        base = _over_group(in_design, groups, "min")
    else:
        known = np.fmin(_optional(runs, "published"), _optional(runs, "reference"))
        base = _over_group(np.fmin(objective, known), groups, "min")
    rpd = 100 * (objective - base) / np.where(base == 0, np.nan, np.abs(base))
    return runs.assign(reference=base, rpd=rpd)


def _optional(runs: pd.DataFrame, name: str) -> Floats:
    return floats(runs[name] if name in runs else np.full(len(runs), np.nan))


def _over_group(values: Floats, groups: Codes, statistic: str) -> Floats:
    return floats(pd.Series(values).groupby(groups).transform(statistic))
