"""Whole configurations against the best one. There can be too many for all pairs."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Codes, Floats, floats
from ..stats import Anova, Design, Factor, studentized_range
from ..stats.paired import on_common_instances


@dataclass
class Standings:
    names: list[str]
    means: Floats  # on the instances that all of them have finished
    order: Codes  # best first
    p: Floats  # Tukey's, against the best; NaN without an error variance
    instances: int
    left_out: int

    @staticmethod
    def of(design: Design, fit: Anova, factor: Factor, higher: bool) -> "Standings | None":
        paired = on_common_instances(design, factor)
        if len(paired.values) == 0:
            return None
        means = floats(paired.values.mean(axis=0))
        order = np.argsort(-means if higher else means, kind="stable")
        p = np.full(len(means), np.nan)
        if np.isfinite(fit.error_variance):
            variances = fit.error_variance * (paired.variances + paired.variances[order[0]])
            units = np.sqrt(variances / 2)
            p = studentized_range.tail(np.abs(means - means[order[0]]) / units, len(means),
                                       fit.error_df)
        return Standings(factor.levels, means, order, p, len(paired.values), paired.left_out)
