"""Experiments whose truth is known, and the claims that a report would make about them."""

import copy

import numpy as np
import pandas as pd

from flowlab import stats

INSTANCES = 30
_DESIGNS = {}
# Draws with mean 0 and variance 1.
SHAPES = {
    "normal": lambda random, size: random.normal(size=size),
    "exponential": lambda random, size: random.exponential(size=size) - 1,
    "lognormal": lambda random, size: (random.lognormal(0, 0.8, size) - np.exp(0.32)) / 1.304}


def equal_algorithms(random, algorithms, replicates, shape):
    """All have one true mean. They vary between instances by 0.3 to 1.5, and by less on one."""
    draw = SHAPES[shape]
    means = (8 + 2 * draw(random, (INSTANCES, 1))
             + draw(random, (INSTANCES, algorithms)) * np.geomspace(0.3, 1.5, algorithms))
    values = means[:, :, np.newaxis] + 0.3 * draw(random, (*means.shape, replicates))
    instance, algorithm, _ = np.indices(values.shape).reshape(3, -1)
    return pd.DataFrame({"instance": instance, "algorithm": algorithm, "rpd": values.ravel(),
                         "set": np.where(instance < 10, "one", "other")})


def with_a_lead(runs, lead):
    return runs.assign(rpd=runs["rpd"] - lead * (runs["algorithm"] == 0))


def with_weak_rivals(random, runs, count):
    own = runs[runs["algorithm"] == 0]
    return pd.concat([runs, *(
        own.assign(algorithm=100 + number,
                   rpd=own["rpd"] + random.gamma(4, 2 + number, INSTANCES)[own["instance"]])
        for number in range(count))], ignore_index=True)


def design_of(runs):
    """Finding the factors takes far longer than a test, so each layout of runs does it once."""
    layout = len(runs), runs["algorithm"].max()
    if layout not in _DESIGNS:
        _DESIGNS[layout] = stats.make_design(runs, factors=["algorithm"], parameters=[])
        assert len(_DESIGNS[layout].units) == INSTANCES
    design = copy.copy(_DESIGNS[layout])
    design.values = runs["rpd"].to_numpy()
    return design


def compared(runs):
    design = design_of(runs)
    return stats.PairedComparison(design, design.factors[0])


def claims_a_difference(runs):
    """In the answer, or in any pair, letter or list."""
    found = compared(runs)
    return found.verdict().significant or bool(found.beats().any())


def tukey_claims_a_difference(runs):
    design = design_of(runs)
    return bool(stats.tukey(design, stats.anova(design), "algorithm").differ.any())


def anova_p(runs):
    design = stats.make_design(runs, factors=["algorithm", "set"], parameters=[])
    return stats.instance_anova(design).table.set_index("term")["p"]
