"""Tables of the levels that a calibration prefers."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ..output.table import Table
from ..report import Study
from ..results import Results
from ..stats import signal_to_noise
from .files import published
from .layout import design_runs, table


def calibration(results: Results) -> list[Table]:
    """The numbers in learn-forget's means plots, of which its text gives only the choices."""
    choices = published("learn-forget-choices", 3).index
    rows = []
    for label, runs in design_runs(results).groupby("label"):
        study = Study(replace(results, runs=runs.drop(columns="size")))
        for factor, comparison in study.comparisons.items():
            rows += [(label, factor, level, mean, letters,
                      "chosen" if (label, factor, level) in choices else "")
                     for level, mean, letters in zip(comparison.factor.levels, comparison.means,
                                                     comparison.letters())]
    frame = pd.DataFrame(rows, columns=["algorithm", "factor", "level", "ARPD", "Tukey", "paper"])
    return [table("levels", "ARPD of each level. Levels that share a letter do not differ at 95%.",
                  frame.set_index(["algorithm", "factor", "level"]), 3)]


def ratios(runs: pd.DataFrame, factors: Sequence[str]) -> pd.DataFrame:
    """Taguchi's signal-to-noise ratio of each level, in each class of sizes."""
    parts = {name: signal_to_noise(group, factors).set_index(["factor", "level"])
             for name, group in runs.groupby("class")}
    order = [name for name in ("small", "medium", "large") if name in parts]
    return pd.concat(parts, keys=order, names=["class"])


def best_levels(found: pd.DataFrame) -> pd.DataFrame:
    """A row per class and a column per factor."""
    best = found[found["best"]].reset_index()
    return best.pivot(index="class", columns="factor", values="level").astype(float)


def ratio_table(label: str, found: pd.DataFrame) -> Table:
    frame = found[["ratio", "mean"]].set_axis(["ratio (dB)", "ARPD"], axis=1)
    return table(f"ratios-{label.lower()}", f"{label}: signal-to-noise ratios of RPD. The larger "
                 "wins; it is infinite if a trial always finds the best order.", frame, 3)
