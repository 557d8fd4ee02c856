"""What an analysis works on: the response, the factors, and the instance as a block."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import Codes, Floats, combine, determines, floats, group_codes
from ..averages import each_once, usable, where
from ..columns import INSTANCE, PROBLEM, guess_parameters, require
from ..errors import InputError
from .factors import Factor, algorithm_factor, column_factors, nest, refines


@dataclass(eq=False)
class Design:
    runs: pd.DataFrame  # those that count, each once
    response: str
    values: Floats
    blocks: Codes
    factors: list[Factor]
    settings: set[str]  # the columns that say how an instance was solved
    notes: list[str]  # on the factors that had to be left out

    def factor(self, name: str) -> Factor:
        return {factor.name: factor for factor in self.factors}[name]

    @cached_property
    def treatments(self) -> Codes:
        """Each run's combination of levels."""
        return combine((factor.codes for factor in self.factors), len(self.values))

    def describes_instances(self, factor: Factor) -> bool:
        """Whether the level is a property of the instance, as its number of jobs is."""
        return factor.column not in self.settings and determines(self.blocks, factor.codes)


def make_design(runs: pd.DataFrame, response: str = "rpd", factors: Sequence[str] | None = None,
                parameters: Sequence[str] | None = None, declared: Sequence[str] = ()) -> Design:
    """The design of the usable runs that have a response.

    The default `factors` are the algorithm and whichever parameters, problem options and budgets
    vary. A nested factor brings along the one that it is nested in. `parameters` and `declared`
    are `Results.parameters` and `Results.factors`.
    """
    require(runs, [response], "the response")
    if runs[response].dtype.kind not in "biuf":
        raise InputError(f"the response '{response}' is not a column of numbers")
    require(runs, factors or (), "--factors")
    if response in (factors or ()):
        raise InputError(f"'{response}' cannot be both the response and a factor")
    settings = guess_parameters(runs) if parameters is None else parameters
    runs = usable(runs)
    runs = each_once(where(runs, np.isfinite(floats(runs[response]))), response)
    blocks = group_codes(runs, INSTANCE)
    # The instance is the block in any case.
    asked = ["algorithm" if name == "label" else name
             for name in factors or () if name not in INSTANCE]

    algorithm = algorithm_factor(runs)
    found = [algorithm] if len(algorithm.levels) > 1 else []
    for column in dict.fromkeys([*asked, *settings, *PROBLEM, "budget", *declared]):
        if column in runs and column not in ("algorithm", "label", response, *INSTANCE):
            found += column_factors(runs, column, algorithm, blocks, column in settings,
                                    insist=column in asked or column in declared)
    notes = [f"{name} has one level only, so it cannot be tested."
             for name in asked if all(factor.column != name for factor in found)]
    if factors is not None:
        found = _chosen(found, asked)
    return Design(runs, response, floats(runs[response]), blocks,
                  nest(_without_twins(found, notes)), {"algorithm", "budget", *settings}, notes)


def _chosen(found: list[Factor], asked: list[str]) -> list[Factor]:
    wanted = [factor for column in dict.fromkeys(asked) for factor in found
              if factor.column == column]
    partial = {factor.name for factor in wanted if not factor.applies.all()}
    above = {name for factor in (nest(found) if partial else []) if factor.name in partial
             for name in factor.within}
    return [factor for factor in found if factor.name in above and factor not in wanted] + wanted


def _without_twins(factors: list[Factor], notes: list[str]) -> list[Factor]:
    """Of factors that always change together, only one can be in the model."""
    kept: list[Factor] = []
    for factor in factors:
        twin = next((i for i, other in enumerate(kept)
                     if np.array_equal(factor.applies, other.applies)
                     and refines(factor, other) and refines(other, factor)), None)
        if twin is None:
            kept.append(factor)
        else:
            notes.append(f"{factor.name} always changes together with {kept[twin].name}, so "
                         f"their effects cannot be told apart: {kept[twin].name} stands for both.")
    return kept
