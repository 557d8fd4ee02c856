"""The tables of Li, Yang, Ruiz, Chen and Sui (2018)."""

import numpy as np
import pandas as pd

from ..arrays import floats
from ..output.table import Table
from ..results import Results
from .files import published
from .layout import (beside, by_group, design_runs, gap_table, means, papers_runs, table,
                     with_average)

GREEDY = ("IG_RSLS", "IGX", "IG")
HEURISTICS = ("BIH", "TRIPS", "TRIPS_M", "QUARTS", "IG")


def table1(results: Results) -> list[Table]:
    """One part for each time factor, beside the paper's part for the nearest one."""
    paper = published("learn-forget-table1", 2)
    factors = paper.index.unique("t")
    runs = papers_runs(results)
    tables = []
    for t, part in runs.groupby(runs["budget"].str.partition("=")[2].astype(float)):
        nearest = factors[np.abs(floats(factors) - t).argmin()]
        ours = pd.concat([with_average(means(group, ["size"], GREEDY, column=f"{name}/{{}}"))
                          for name, group in part.groupby("set")], axis=1)
        other = "" if float(nearest) == t else f", beside the paper's at t = {nearest}"
        tables.append(table(f"table1-t{t:g}", f"Table 1: ARPD at time factor t = {t:g}{other}.",
                            beside(ours, paper.loc[nearest])))
    return tables


def table2(results: Results) -> list[Table]:
    def one_set(runs: pd.DataFrame) -> pd.DataFrame:
        return with_average(means(runs, ["size"], HEURISTICS, column="{}/ARPD").join(
            means(runs, ["size"], HEURISTICS, "cpu_seconds", "{}/time")))

    ours = by_group(papers_runs(results), "set", one_set)
    return [table("table2", "Table 2: ARPD and CPU seconds.",
                  beside(ours, published("learn-forget-table2", 2)))]


def gaps(results: Results) -> list[Table]:
    runs = design_runs(results)
    labels = ("IG_RSLS", "IG_RSLS fast", "IG", "auto")
    return [gap_table(runs, "size", labels),
            table("iterations", "Ours: iterations within the budget.",
                  means(runs, ["size"], labels[:-1], "iterations"), 0)]
