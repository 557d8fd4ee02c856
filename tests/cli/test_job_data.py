"""Due dates, weights and release dates: they tell runs apart where they count, and only there."""

import json
from xml.etree import ElementTree

import pytest

TIMES = [[5, 9], [8, 3], [4, 7], [6, 6]]


def write(flowlab, name, **keys):
    flowlab.write(name, json.dumps({"processing": TIMES, **keys}))


def run(flowlab, name, files, objectives):
    flowlab.write(f"{name}.toml", f"""
        problem.objective = {json.dumps(objectives)}
        instances = [{{files = {json.dumps(files)}}}]
        algorithms = [{{name = "exact"}}]""")
    flowlab("run", f"{name}.toml")
    return exported(flowlab, name)


def exported(flowlab, name):
    flowlab("verify", f"{name}.h5")
    return flowlab.records(f"{name}.h5")


def test_other_due_dates_make_another_instance_only_under_tardiness(flowlab):
    write(flowlab, "plain.json")
    write(flowlab, "tight.json", due_dates=[0, 0, 0, 0], weights=[2, 2, 2, 2])
    write(flowlab, "loose.json", due_dates=[99, 99, 99, 99])
    [plain] = run(flowlab, "plain", ["plain.json"], ["makespan"])
    [tight] = run(flowlab, "tight", ["tight.json"], ["makespan"])
    assert (tight["run_id"], tight["instance_key"]) == (plain["run_id"], plain["instance_key"])

    objectives = ["makespan", "tardiness", "weighted-tardiness"]
    rows = run(flowlab, "both", ["tight.json", "loose.json"], objectives)
    assert {(r["instance"], r["criterion"]): float(r["objective"]) for r in rows} == {
        ("tight", "makespan"): 29, ("tight", "tardiness"): 81, ("tight", "weighted-tardiness"): 162,
        ("loose", "tardiness"): 0, ("loose", "weighted-tardiness"): 0}
    assert [r["run_id"] for r in rows if r["criterion"] == "makespan"] == [plain["run_id"]]
    for row in rows:
        flowlab("replay", "both.h5", "--run", row["run_id"])
    flowlab("merge", "plain.h5", "both.h5", "-o", "all.h5")
    assert {r["run_id"] for r in exported(flowlab, "all")} == {r["run_id"] for r in rows}


def test_release_dates_always_count_and_have_no_published_value(flowlab):
    instance = json.loads(flowlab("instance", "ta001").stdout)
    flowlab.write("late.json", json.dumps({**instance, "release_dates": [100] * 20}))
    answer = json.loads(flowlab("solve", "late.json", "-a", "neh", "--json").stdout)
    assert (answer["objective"], answer["published"]) == (1386, None)
    write(flowlab, "a.json")
    write(flowlab, "b.json", release_dates=[10] * 4)
    rows = run(flowlab, "both", ["a.json", "b.json"], ["makespan"])
    assert sorted(float(r["objective"]) for r in rows) == [29, 39]


def test_other_formats_drop_nothing_in_silence(flowlab):
    command = ["instance", "I_0.2_0.2_50_10_1", "--format", "taillard"]
    assert "no place for due dates" in flowlab(*command).stderr
    assert flowlab(*command, "--objective", "tardiness", status=2).stdout == ""


def test_the_chart_shows_blocked_time_dates_and_late_jobs(flowlab):
    write(flowlab, "a.json", due_dates=[14, 16, 30, 30], release_dates=[0, 1, 2, 3])
    flowlab("eval", "a.json", "--sequence", "1,2,3,4", "--shop", "blocking", "--gantt", "a.svg")
    tips = {}
    for bar in ElementTree.parse(flowlab.folder / "a.svg").iter():
        tips.setdefault(bar.get("class"), []).append("".join(bar.itertext()))
    assert tips["blocked"] == ["Blocked by 2: 13 to 14", "Blocked by 4: 24 to 25"]
    assert tips["late"] == ["Job 2 is late by 1", "Job 4 is late by 1"]
    assert (len(tips["due"]), tips["released"][3]) == (4, "Job 4 is released at 3")


def test_the_due_date_cost_keeps_its_digits_under_extreme_weights(flowlab):
    ones = [[1, 1], [1, 1]]
    flowlab.write("a.json", json.dumps({
        "shop": "no-wait", "objective": "due-date-cost", "processing": ones,
        "due_date": {"earliness": 1e12, "tardiness": 1e12, "due": 1e-6, "resource": 1,
                     "exponent": 1, "resource_cost": ones}}))
    answer = json.loads(flowlab("solve", "a.json", "--json").stdout)
    assert answer["objective"] == pytest.approx(2000000.006828, abs=1e-6)
