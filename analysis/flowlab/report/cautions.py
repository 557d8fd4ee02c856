"""What a reader must know before trusting the answer."""

import numpy as np
import pandas as pd

from ..arrays import combine, determines
from ..averages import flag, succeeded
from ..columns import PROBLEM, is_ours, unfamiliar_columns
from ..stats.factors import algorithm_factor
from .answer import counted, listed
from .study import Study


def cautions(study: Study) -> list[str]:
    return [*_on_runs(study), *_on_fairness(study), *_on_pooling(study), *study.design.notes,
            *study.fit.notes, *study.results.warnings]


def design_runs(study: Study) -> pd.DataFrame:
    """Each run of the design once, failed or not."""
    return study.runs if study.runs.index.is_unique else study.runs[~study.runs.index.duplicated()]


def _on_runs(study: Study) -> list[str]:
    runs = design_runs(study)
    ok = succeeded(runs)
    algorithms = algorithm_factor(runs)
    notes = []
    if not ok.all():
        failures = np.bincount(algorithms.codes[~ok])
        owners = listed([f"{count:,} of {name}" for name, count in zip(algorithms.levels, failures)
                         if count and name])
        notes.append(f"{(~ok).sum():,} of {counted(len(runs), 'run')} failed"
                     f"{f' ({owners})' * bool(owners)}. They are left out of all means and tests.")
    planned = study.results.design_runs or 0
    if planned > len(runs):
        notes.append(f"The experiment is unfinished: {planned - len(runs):,} of "
                     f"{counted(planned, 'run')} are missing.")
    if ok.sum() > len(study.design.values):
        notes.append(f"Left out for having no value of {study.response}: "
                     f"{counted(ok.sum() - len(study.design.values), 'run')}.")
    absent = [name for name in algorithms.levels if name not in study.algorithms.levels]
    if absent and len(study.design.values):
        notes.append(f"Not compared, for lack of any usable run: {listed(absent)}.")
    if len(study.results.runs) > len(runs):
        notes.append("Left out as no longer in the design: "
                     f"{counted(len(study.results.runs) - len(runs), 'run')}.")
    return notes


def _on_fairness(study: Study) -> list[str]:
    notes = []
    if study.adjusted:
        notes.append(
            f"The levels of {listed(study.adjusted)} were not all run equally on the same "
            "instances and settings, so their plain means can mislead. This page compares adjusted "
            "means (tukey-adjusted.csv); tukey.csv has the plain ones.")
    runs = study.design.runs
    if "budget" in runs and len(study.algorithms.levels) > 1:
        timed = ~flag(runs, "constructive", False)
        budgets = runs["budget"][timed].groupby(study.algorithms.codes[timed]).unique()
        if len({frozenset(found) for found in budgets}) > 1:
            each = [f"{study.algorithms.levels[code]}: {', '.join(sorted(found))}"
                    for code, found in budgets.items()]
            notes.append(f"The algorithms did not have the same budgets ({'; '.join(each)}).")
    if "instance" not in runs:
        notes.append("There is no column named instance, so all runs count as runs on one.")
    return notes


def _on_pooling(study: Study) -> list[str]:
    """Runs that count as replicates of each other, although they are not quite that."""
    design = study.design
    runs = design.runs
    others = () if is_ours(runs) else unfamiliar_columns(runs)
    suspects = ["label" if "label" in runs else "algorithm", "budget", *PROBLEM, "start_sequence",
                "command_version", *study.results.parameters, *others]
    cells = combine([design.blocks, design.treatments], len(runs))
    pooled = [name for name in dict.fromkeys(suspects) if name in runs and name != study.response
              and not determines(cells, pd.factorize(runs[name])[0])]
    return [f"Runs that differ in {listed(pooled)} count as replicates of each other. If that is "
            "a setting to compare, name it with --factors."] * bool(pooled)
