"""The ranking of Nouri, Samadzad and Ghahremani Nahr (2019)."""

from ..averages import arpd
from ..output.table import Table
from ..results import Results
from ..stats import topsis
from .files import published
from .layout import design_runs, gap_table, papers_runs, table

SEARCHES = ("GA", "PSO", "ICA", "WOA", "LCA")


def ranking(results: Results) -> list[Table]:
    """The paper's criteria are lost, so there is a ranking for each likely pair."""
    runs = papers_runs(results)
    runs = runs[runs["label"].isin(SEARCHES)]
    if runs.empty:
        return []
    frame = arpd(runs, ["label"]).set_index("label")[[]].rename_axis("algorithm")
    for title, response in (("cost", "objective"), ("ARPD", "rpd"), ("time", "cpu_seconds")):
        frame[f"mean/{title}"] = arpd(runs, ["label"], response)["mean"].to_numpy()
    for quality in ("cost", "ARPD"):
        frame[f"closeness/by {quality} and time"] = topsis(frame[[f"mean/{quality}", "mean/time"]])
    frame["closeness/paper"] = published("due-date-resources-topsis", 1)["closeness"]
    return [table("topsis", "TOPSIS with equal weights: closeness to the ideal, from 0 to 1.",
                  frame.sort_values("closeness/by cost and time", ascending=False),
                  formats={"closeness": 4}),
            gap_table(design_runs(results), "jobs", [*SEARCHES, "assignment", "auto"])]
