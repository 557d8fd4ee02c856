"""Result tables as other people lay them out."""

import re

import pytest
from analysis_support import FIXTURES

import flowlab

LONG = [("a", "SA", 100), ("a", "GA", 104), ("b", "SA", 204), ("b", "GA", 200), ("c", "SA", 300),
        ("c", "GA", 309)]
TIMED = "a,100,1,104,2\nb,204,1,200,2\nc,300,1,309,2\n"
WIDE = "a,100,104\nb,204,200\nc,300,309\n"


def long(header, row="{0},{1},{2}", below=""):
    return header + "\n" + "".join(row.format(*run) + "\n" for run in LONG) + below


@pytest.fixture
def report(tmp_path):
    def of(content, **options):
        (tmp_path / "runs.csv").write_text(content, encoding="utf-8")
        return flowlab.report(tmp_path / "runs.csv", **options)
    return of


def means(report):
    """Each algorithm's ARPD, over all conditions."""
    frame = report.contract["arpd"].frame
    column, = report.verdict["winner"]
    return frame.groupby(column)["arpd"].mean().round(2).to_dict()


@pytest.mark.parametrize("name, options, expected", [
    ("problem_column", {}, {"alpha": 0, "beta": 2.25}),
    ("status_words", {}, {"cp": 0.62, "ls": 2.67}),
    ("wide", {}, {"NEH": 13.33, "SA": 0.67, "GA": 2.33}),
    ("other_names", {"column": ["instance=Problem name", "algorithm=Method", "objective=Cmax"]},
     {"SA": 0.67, "GA": 2.33}),
    ("execution_counter", {}, {"greedy": 1.12, "random": 7.88})])
def test_the_samples(name, options, expected):
    assert means(flowlab.report(FIXTURES / f"{name}.csv", **options)) == expected


@pytest.mark.parametrize("content, warning", [
    (long("File,Heuristic,Best makespan"), "'File' as instance, 'Best makespan' as objective"),
    (long("problem,solver,Cost,Time (s)", "{0},{1},{2},0.5"), "'Cost' as objective"),
    (long(",instance,algorithm,objective", "7,{0},{1},{2}"), ""),
    (long("instance,algorithm,objective\n-,-,[min]"), "Line 2 .* a row of units"),
    (long("instance,algorithm,objective", below="Total,,1217\n"), "Line 8 .'Total'. was skipped"),
    (long("instance,algorithm,objective", below="Mean,SA,201\nMean,GA,204\n"), "and 1 more"),
    (long("instance,algorithm,objective", below=",average,203\n"), "totals or averages"),
    (long("instance,algorithm,objective", below="Total,1217\n"), "totals or averages"),
    (long("instance,algorithm,objective", below="Yhteensä,,1217\n"), "totals or averages"),
    (long("instance,algorithm,objective,value", "{0},{1},makespan,{2}"), "'value' as objective"),
    (long("instance,algorithm,objective,Solver status", "{0},{1},{2},OPTIMAL"), "as status"),
    ("instance,SA,GA\n" + WIDE, "wide table"), (",SA,GA\n" + WIDE, "wide table"),
    ("Name,SA,GA\n" + WIDE + "Average,201.3,204.3\n", "totals or averages"),
    ("Inst.,SA,GA\n,(s),(s)\n" + WIDE, "row of units"),
    ("instance,n,m,LB,SA,SA time,GA,Best\na,20,5,9,100,1,104,100\nb,20,5,9,204,2,200,200\n"
     "c,50,5,9,300,3,309,300\n", "Not used: LB, SA time, Best"),
    ("instance,run,SA,GA\n" + "".join(f"{row[:2]}{run}{row[1:]}\n" for row in WIDE.split()
                                      for run in (1, 2)), "wide table"),
    ("instance,SA_best,SA_avg,SA_sd,GA_best,GA_avg,GA_sd\na,90,100,1,99,104,2\n"
     "b,200,204,1,190,200,2\nc,290,300,1,300,309,2\n", "columns SA, GA. Not used: SA_best"),
    ("Instance,SA,,GA,\n,Cmax,Time,Cmax,Time\n" + TIMED, "Not used: SA Time, GA Time"),
    (",SA,,GA\nInstance,Cmax,Time,Cmax,Time\n" + TIMED, "columns SA, GA"),
    ("Method,a,b,c\nSA,100,204,300\nGA,104,200,309\n", "one instance in each"),
    ("jobs,instance,algorithm,objective\n" + "".join(
        f"{ord(name)},1,{algorithm},{value}\n" for name, algorithm, value in LONG), "in jobs"),
])
def test_layouts(report, content, warning):
    found = report(content)
    assert means(found) == {"SA": 0.67, "GA": 2.33}
    assert re.search(warning, " ".join(found.cautions))


def twice(column, levels, scale):
    return f"instance,algorithm,{column},objective\n" + "".join(
        f"{name},{algorithm},{level},{value * factor}\n"
        for level, factor in zip(levels, (1, scale)) for name, algorithm, value in LONG)


@pytest.mark.parametrize("content, options", [
    (twice("Problem type", "xy", 1.1), {}), (twice("kind", ["no-wait", "blocking"], 1.1), {}),
    (twice("what", "xy", 9), {}), (twice("dataset", "xy", 1.1), {}),
    (twice("what", "xy", 1.1), {"column": {"problem": "what"}})])
def test_no_reference_is_shared_across_problems(report, content, options):
    assert means(report(content, **options)) == {"SA": 0.67, "GA": 2.33}


def test_a_setting_stays_one(report):
    assert report(twice("init", "xy", 1.1)).verdict["winner"]["init"] == "x"
    assert report(twice("init", "xy", 9), column="setting=init").verdict["winner"]["init"] == "x"
    assert "time_limit" not in report(twice("time_limit", [60, 10], 1.1)).verdict["winner"]


@pytest.mark.parametrize("column, effect, is_factor", [
    ("Run No.", 0, False), ("random_seed", 5, False), ("lauf", 0, False), ("k", 0, True),
    ("kicks", 20, True)])
def test_counters_are_no_factors(report, column, effect, is_factor):
    found = report(f"instance,algorithm,{column},objective\n" + "".join(
        f"{name},{algorithm},{count},{value + effect * count + (count * row) % 3}\n"
        for row, (name, algorithm, value) in enumerate(LONG) for count in (1, 2, 3, 4)))
    assert len(found.verdict["winner"]) == 1 + is_factor


def test_a_measurement_with_few_values_is_no_factor(report):
    found = report("Instance,Algorithm,Run,BestCost,TimeMs,Routes\n" + "".join(
        f"{name},{algorithm},{run},{value},{run % 2},{3 + (row * run) % 3}\n"
        for row, (name, algorithm, value) in enumerate(LONG) for run in (1, 2, 3, 4)))
    assert means(found) == {"SA": 0.67, "GA": 2.33}


def test_an_infeasible_run_has_failed(report):
    content = long("instance,algorithm,objective,Feasible", "{0},{1},{2},True", "a,GA,1,False\n")
    assert means(report(content)) == {"SA": 0.67, "GA": 2.33}


def test_a_status_is_never_guessed(report):
    content = long("instance,algorithm,objective,status", "{0},{1},{2},ok").replace(
        "309,ok", "309,TimeLimit")
    with pytest.raises(flowlab.InputError, match="runs.csv:7: the status 'TimeLimit' is unknown"):
        report(content)
    assert means(report(content, status="timelimit=ok")) == {"SA": 0.67, "GA": 2.33}
    assert "1 of 6 runs failed" in report(content, status={"time limit": "failed"}).cautions[0]
    assert "'TimeLimit' is unknown" in report(content.replace("309", "")).cautions[-1]


@pytest.mark.parametrize("cell", ["", "-", "timeout", "inf", "-1"])
def test_a_cell_without_a_result_is_a_failure(report, cell):
    found = report("instance,SA,GA\n" + WIDE.replace("204", cell))
    assert found.verdict["winner"] == {"algorithm": "GA"}
    assert found.answer[0].startswith("SA failed 1 of its 3 runs")


@pytest.mark.parametrize("header, options", [
    ("objective", {"better": "higher"}), ("profit", {}), ("score", {"better": "higher"}),
    ("objective", {"better": "higher", "response": "objective"}),
    ("x", {"better": "higher", "column": "objective=x"})])
def test_where_higher_is_better_the_reference_is_the_highest(report, header, options):
    found = report(long(f"instance,algorithm,{header}"), **options)
    assert found.verdict["winner"] == {"algorithm": "GA"}
    assert means(found) == {"SA": 2.25, "GA": 0.65}


def test_a_wide_table_of_deviations(report):
    found = report("instance,SA,GA\na,0,4\nb,2,0\nc,0,3\n", column="rpd=*")
    assert means(found) == {"SA": 0.67, "GA": 2.33}


def test_published_values_are_claimed_only_if_used(report):
    def words(found):
        return " ".join([*found.cautions, *found.contract["arpd"].notes])

    without = words(flowlab.report(FIXTURES / "taillard_names.csv"))
    assert "no published value was used" in without and "--problem" in without
    assert "best value known" not in without
    own = report(long("instance,algorithm,objective,BKS", "{0},{1},{2},102"))
    assert "best value known" in words(own) and "a (100 against 102)" in own.answer[-1]


@pytest.mark.parametrize("content, options, message", [
    (long("instance,algorithm,score"), {}, "--column objective=NAME"),
    ("instance,k,heat,outcome\n" + "".join(f"{name},{k},{t},{k + t}\n" for name in "ab"
                                           for k in (2, 3) for t in (4, 5)), {}, "--column"),
    ("size,SA,GA\n20x5,0.1,2.5\n50x5,-0.3,1.2\n", {}, "say what the columns SA, GA hold"),
    ("solver,tried,better\nSA,120,15\nGA,120,30\n", {}, "columns are solver, tried, better;"),
    (long("a,b,c"), {"column": "instance=d"}, "no column 'd' for --column instance"),
    (long("a,b,c"), {"column": "instanse=a"}, "knows no part 'instanse'"),
    (long("a,b,c"), {"column": "instance"}, "NAME=VALUE")])
def test_what_is_unclear_is_refused(report, content, options, message):
    with pytest.raises(flowlab.InputError, match=message):
        report(content, **options)
