"""How good `auto` is in a given time, against best-known values, our other methods and peers."""

import argparse
import csv
import io
import json
import os
import shlex
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import mean

from figures import FLOWLAB, print_at_least, print_at_most, print_figure

# One instance of each size, through the four sets. The large sizes come from the two sets that the
# target against the plain IG names.
SDST_SAMPLE = [
    "SDST10_ta005", "SDST50_ta015", "SDST100_ta025", "SDST125_ta035", "SDST10_ta045",
    "SDST50_ta055", "SDST100_ta065", "SDST50_ta075", "SDST10_ta085", "SDST125_ta095",
    "SDST100_ta105", "SDST125_ta115"]
AUTO = {"name": "auto"}
QUICK = {**AUTO, "label": "quick", "budget": {"time_factor": 3}}


def toml_value(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml_value(one)}" for key, one in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value)


class Race:
    """One experiment, with the peers that the user entered for it."""

    def __init__(self, folder, name, peers):
        self.stem = folder / name
        self.peers = peers
        self.runs = defaultdict(list)

    def run(self, names, problem, algorithms, time_factor=30):
        experiment = {
            "budget": {"time_factor": time_factor}, "problem": problem,
            "instances": [{"names": names}],
            "algorithms": algorithms + [
                {"name": name, "command": command} for name, command in self.peers.items()]}
        file, results = self.stem.with_suffix(".toml"), self.stem.with_suffix(".h5")
        file.write_text("".join(f"{key} = {toml_value(one)}\n" for key, one in experiment.items()))
        subprocess.run([FLOWLAB, "run", file, "-o", results], check=True, stdout=subprocess.DEVNULL)
        exported = subprocess.check_output([FLOWLAB, "export", results], text=True)
        for row in csv.DictReader(io.StringIO(exported)):
            if row["in_design"] == "true":
                self.runs[row["label"]].append(row)
        for rows in self.runs.values():
            rows.sort(key=lambda row: (int(row["jobs"]), int(row["machines"]), row["instance"]))


def size(row):
    return f"{row['jobs']} x {row['machines']}"


def excess(row, base):
    return 100 * (float(row["objective"]) / float(base) - 1)


def by_size(rows):
    groups = defaultdict(list)
    for row in rows:
        groups[size(row)].append(row)
    return groups


def compare_with_best_known(race, what, target=None, own_targets=None):
    """Each size's mean excess over the published best; a peer's target is to be no better."""
    def deviation(rows):
        return mean(excess(row, row["published"]) for row in rows)

    for group, rows in by_size(race.runs["auto"]).items():
        title = f"{what}, {group}: `auto` above best known"
        if target is None:
            print_figure(title, deviation(rows), "%")
        else:
            print_at_most(title, deviation(rows), "%", (own_targets or {}).get(group, target))
        for peer in race.peers:
            print_at_least(f"The same for {peer}", deviation(by_size(race.runs[peer])[group]), "%",
                           deviation(rows))
    return deviation(race.runs["auto"])


def compare_quick(race, what, rival, name, target=0):
    quick = {row["instance"]: row for row in race.runs["quick"]}
    for row in race.runs[rival]:
        lead = round(-excess(quick[row["instance"]], row["objective"]), 6) + 0.0
        print_at_least(f"{what}, {size(row)}: lead of `auto` at 3 over {name} at 30", lead, "%",
                       target)


def learn_forget(race):
    plain = [str(FLOWLAB.parent / "bench_plain_ig"), "{instance}", "{seed}", "{seconds}"]
    race.run(SDST_SAMPLE,
             {"shop": "no-wait", "objective": "flowtime", "learning": "learn-forget"},
             [AUTO, QUICK, {"name": "ig"},
              {"name": "plain", "command": plain, "exclude": [{"jobs": [20, 50, 100]}]}])
    for rival in [("ig", "`ig`"), ("plain", "plain scalar `ig`", 1.5),
                  *((peer, peer) for peer in race.peers)]:
        compare_quick(race, "Learn-forget", *rival)
    for jobs, large, target in [("up to 100", False, 0.5), ("above 100", True, 1)]:
        gaps = [excess(row, row["lower_bound"]) for row in race.runs["auto"]
                if (int(row["jobs"]) > 100) == large]
        print_at_most(f"Learn-forget, {jobs} jobs: certified gap", mean(gaps), "%", target)


def no_wait_flowtime(race):
    race.run(["ta051", "ta081", "ta101"], {"shop": "no-wait", "objective": "flowtime"}, [AUTO], 10)
    for index, row in enumerate(race.runs["auto"]):
        title = f"No-wait flowtime, {size(row)}"
        print_figure(f"{title}: certified gap", excess(row, row["lower_bound"]), "%")
        for peer in race.peers:
            print_at_least(f"{title}: lead of `auto` over {peer}",
                           0.0 - excess(row, race.runs[peer][index]["objective"]), "%", 0)


def permutation_makespan(race):
    race.run(["ta051..060/3", "ta081..087/3", "ta111"], {"objective": "makespan"}, [AUTO])
    compare_with_best_known(race, "Permutation makespan", 0.3)


def permutation_flowtime(race):
    race.run(["ta051", "ta055", "ta081", "ta085", "ta101"], {"objective": "flowtime"}, [AUTO])
    compare_with_best_known(race, "Permutation flowtime")


def sdst_makespan(race):
    race.run(SDST_SAMPLE, {"objective": "makespan"}, [AUTO])
    average = compare_with_best_known(race, "SDST permutation makespan")
    print_at_most("SDST permutation makespan: the mean of these", average, "%", 0.3)


def blocking(race):
    race.run(["ta004..114/10"], {"shop": "blocking"}, [AUTO])
    compare_with_best_known(race, "Blocking makespan", 0.3)


def blocking_quick(race):
    race.run(["ta034..119/5"], {"shop": "blocking"},
             [AUTO, {**QUICK, "budget": {"time_factor": 2}}], 10)
    print_at_most("Blocking makespan at time factor 10: the mean of these",
                  compare_with_best_known(race, "Blocking makespan at time factor 10"), "%", 0.1)
    print_figure("The same at time factor 2",
                 mean(excess(row, row["published"]) for row in race.runs["quick"]), "%")


def tardiness(race):
    race.run([f"I_0.4_0.6_{jobs}_{machines}_1" for jobs in (50, 150, 250, 350)
              for machines in (10, 30, 50)], {"objective": "tardiness"}, [AUTO])
    compare_with_best_known(race, "Total tardiness", 0.3)


def race_quick(race, what, names, problem):
    """`ig` is always a rival, so that there is a target to miss without any peer."""
    race.run(names, problem, [QUICK, {"name": "ig"}])
    for rival in [("ig", "`ig`"), *((peer, peer) for peer in race.peers)]:
        compare_quick(race, what, *rival)


def tardiness_quick(race):
    shapes = ["50_10", "50_30", "50_50", "150_10", "150_30", "250_10", "350_10"]
    race_quick(race, "Total tardiness", [f"I_0.4_0.6_{shape}_1" for shape in shapes],
               {"objective": "tardiness"})


def no_idle(race):
    race_quick(race, "No-idle makespan",
               ["ta034", "ta044", "ta054", "ta073", "ta083", "ta094", "ta104"], {"shop": "no-idle"})


def vrf(race):
    """At time factor 30 the larger ones would take 100 minutes, so they get a tenth of it."""
    small, large = [100, 200], [300, 400, 500, 600, 700, 800]
    race.run([f"VFR{jobs}_{machines}_1" for jobs in small + large for machines in (20, 40, 60)],
             {"objective": "makespan"},
             [{**AUTO, "exclude": [{"jobs": large}]}, {**QUICK, "exclude": [{"jobs": small}]}])
    race.runs["auto"] += race.runs["quick"]
    average = compare_with_best_known(race, "VRF", 0.25, {"100 x 40": 0.35, "100 x 60": 0.35})
    print_at_most("VRF: the mean of these", average, "%", 0)


def memory(_race):
    for what, options in [
            ("permutation makespan", []),
            ("learn-forget", ["--shop=no-wait", "--objective=flowtime",
                              "--learning=learn-forget"])]:
        with subprocess.Popen([FLOWLAB, "solve", "SDST125_ta115", *options],
                              stdout=subprocess.DEVNULL) as solver:
            _, status, usage = os.wait4(solver.pid, 0)
        assert status == 0
        print_at_most(f"Peak memory of `auto` on SDST125_ta115, {what}", usage.ru_maxrss * 1.024e-3,
                      "MB", 500)


RACES = {function.__name__.replace("_", "-"): function for function in [
    learn_forget, no_wait_flowtime, permutation_makespan, permutation_flowtime, sdst_makespan,
    blocking, blocking_quick, tardiness, tardiness_quick, no_idle, vrf, memory]}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--race", action="append", choices=RACES, help="by default, all")
    parser.add_argument("--peer", action="append", nargs=3, default=[],
                        metavar=("RACE", "NAME", "COMMAND"),
                        help="enter a program, given as an experiment's `command` in one string")
    parser.add_argument("--keep", type=Path, help="keep the results here, and resume from them")
    arguments = parser.parse_args()
    for race, _, _ in arguments.peer:
        if race not in RACES:
            parser.error(f"--peer: '{race}' is none of {', '.join(RACES)}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in arguments.race or RACES:
            peers = {peer: shlex.split(command)
                     for race, peer, command in arguments.peer if race == name}
            RACES[name](Race(folder, name, peers))


if __name__ == "__main__":
    main()
