"""What a race costs and keeps, replayed over a real full factorial, beside irace.

The factorial takes five core-minutes, and is kept in build/race-factorial.h5 or in the file that
FLOWLAB_RACE_RESULTS names. `flowlab plan` replays a race over it with the runner's own code.
"""

import io
import json
import os
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
from figures import FLOWLAB, ROOT, print_at_least, print_at_most, print_figure

ORDERS = 200
IRACE_SEEDS = 20
FACTORS = ["init", "k", "local_search", "rebuild", "temperature"]
RESULTS = Path(os.environ.get("FLOWLAB_RACE_RESULTS", ROOT / "build" / "race-factorial.h5"))
FACTORIAL = """
budget = { time_factor = 0.03 }
[problem]
shop = "no-wait"
objective = "flowtime"
learning = "learn-forget"
[[instances]]
[instances.generate]
jobs = [30, 40, 50, 60]
machines = [5, 10]
count = 10
processing = [1, 99]
setups = [1, 99]
[[algorithms]]
name = "ig"
label = "IG"
k = [2, 3, 4, 5, 6, 7, 8]
temperature = [0, 0.25, 0.5]
init = ["isc", "neh", "random"]
local_search = ["vnd", "rs", "none"]
accelerate = false
rebuild = ["dr", "mdr0", "mdr1", "mdr2"]
exclude = [{ local_search = "none", rebuild = "mdr2" }]
"""


def output(*words):
    return subprocess.check_output([str(word) for word in words], text=True)


def deviations(folder):
    """[setting][instance], with a setting's levels joined by blanks."""
    (folder / "factorial.toml").write_text(FACTORIAL)
    output(FLOWLAB, "run", folder / "factorial.toml", "-o", RESULTS)
    runs = pd.read_csv(io.StringIO(output(FLOWLAB, "export", RESULTS)),
                       usecols=[*FACTORS, "instance", "rpd"], dtype=dict.fromkeys(FACTORS, str))
    runs["setting"] = runs[FACTORS[0]].str.cat(runs[FACTORS[1:]], sep=" ")
    return runs.pivot(index="setting", columns="instance", values="rpd")


def replay(folder, seed):
    """The runs that the race makes, and its survivors, best first."""
    (folder / "race.toml").write_text(f"{FACTORIAL}[race]\nseed = {seed}\n")
    plan = output(FLOWLAB, "plan", folder / "race.toml", "-o", RESULTS, "--json")
    race = json.loads(plan)["race"]
    assert race["decided"]
    return race["runs"], [" ".join(setting["levels"][name] for name in FACTORS)
                          for setting in race["survivors"]]


def irace(folder, table, runs):
    table.to_csv(folder / "table.csv")
    lines = output("Rscript", Path(__file__).with_name("race_irace.R"), folder / "table.csv", runs,
                   IRACE_SEEDS).splitlines()
    return [(int(made), elites) for made, *elites in (line.split(",") for line in lines)]


def summary(outcomes, table):
    means = table.mean(axis=1)
    return pd.DataFrame([
        {"cost": 100 * runs / table.size, "kept": 100 * (means.idxmin() in left),
         "won": 100 * (means.idxmin() == left[0]), "regret": means[left[0]] - means.min(),
         "left": len(left), "runs": runs} for runs, left in outcomes]).mean()


def print_quality(who, found):
    print_figure(f"{who}: names the true best as the winner", found["won"], "%")
    print_figure(f"{who}: ARPD of the winner above the true best's", found["regret"], "points")
    print_figure(f"{who}: settings left", found["left"], "")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table = deviations(folder)
        ours = summary([replay(folder, seed) for seed in range(ORDERS)], table)
        print_at_least(f"Race, {ORDERS} orders: keeps the true best", ours["kept"], "%", 95)
        print_at_most("Race: share of the factorial's runs", ours["cost"], "%", 13)
        print_quality("Race", ours)
        theirs = summary(irace(folder, table, round(ours["runs"])), table)
        print_figure(f"irace, {IRACE_SEEDS} seeds: keeps the true best", theirs["kept"], "%")
        print_figure("irace: share of the runs, given the race's", theirs["cost"], "%")
        print_quality("irace", theirs)


if __name__ == "__main__":
    main()
