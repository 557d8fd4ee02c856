"""[race], through the commands that a user gives."""

import json
import signal

import pandas as pd
import pytest
import slurm_jobs
from launches import Launch, counts, essence, experiment, mpirun, shell_block, wait_until

cluster = pytest.fixture(scope="module")(slurm_jobs.local_cluster)
FACTORIAL = """
budget = { iterations = 8 }
[problem]
shop = "no-wait"
objective = "flowtime"
[[instances]]
generate = { jobs = [15, 25], machines = 3, count = 12 }
[[algorithms]]
name = "ig"
init = "random"
k = [1, 3, 5]
local_search = ["vnd", "rs", "none"]
rebuild = ["dr", "mdr1"]
"""
RACE = FACTORIAL + "[race]\n"
RUNS = 24 * 18


def ask(flowlab, *arguments):
    return json.loads(flowlab(*arguments, "--json").stdout)


@pytest.fixture
def raced(flowlab):
    flowlab("run", flowlab.write("e.toml", RACE), "--workers", 1)
    return essence(flowlab.records("e.h5"))


def test_a_race_spares_runs_and_the_factorial_repeats_none(flowlab):
    flowlab.write("e.toml", RACE)
    plan = ask(flowlab, "plan", "e.toml")
    assert (plan["least_remaining"], plan["remaining"], plan["runs"]) == (4 * 18, RUNS, RUNS)
    assert f"72 to {RUNS}" in flowlab("plan", "e.toml").stdout

    assert "winner     ig k=" in flowlab("run", "e.toml").stdout
    raced = flowlab.records("e.h5")
    status = ask(flowlab, "status", "e.h5")
    assert (status["done"], status["remaining"]) == (len(raced), 0)
    assert status["race"]["runs"] == len(raced) < RUNS * 0.8
    survivors = [setting["name"] for setting in status["race"]["survivors"]]
    assert sorted(row["variant"] for row in status["arpd"]) == sorted(survivors)
    assert "nothing to do" in flowlab("run", "e.toml").stderr
    flowlab("verify", "e.h5")

    flowlab.write("e.toml", FACTORIAL)
    assert f"{RUNS - len(raced)} runs to do" in flowlab("run", "e.toml").stderr
    whole = {run["run_id"]: run for run in flowlab.records("e.h5")}
    assert len(whole) == RUNS
    assert all(whole[run["run_id"]]["wall_seconds"] == run["wall_seconds"] for run in raced)
    status = ask(flowlab, "status", "e.h5")
    assert status["race"] is None and status["arpd"][0]["variant"] in survivors

    # Over the whole factorial, the race takes the same course without a run.
    replayed = ask(flowlab, "plan", flowlab.write("again.toml", RACE), "-o", "e.h5")
    assert (replayed["remaining"], replayed["race"]["runs"]) == (0, len(raced))


def test_the_runs_depend_on_neither_ranks_nor_restarts(flowlab, raced):
    flowlab("run", "e.toml", "-o", "ranks.h5", "--workers", 2, launcher=mpirun(3))
    assert essence(flowlab.records("ranks.h5")) == raced

    # From any part of the factorial, of which some is of no use to the race.
    flowlab("run", flowlab.write("f.toml", FACTORIAL), "--shard", "1/3", "-o", "part.h5")
    before = {run["run_id"] for run in flowlab.records("part.h5")}
    flowlab("run", "e.toml", "-o", "part.h5")
    assert {run["run_id"] for run in flowlab.records("part.h5")} == before | {
        run["run_id"] for run in raced}


def gated(flowlab):
    """Four programs that tie. The second stops at a gate in its fourth run."""
    script = ('if [ {n} = 2 ]; then '
              '[ $( (flock 9; echo >&9; wc -l < calls) 9>> calls) != 4 ] || '
              'until [ -e open ]; do sleep 0.05; done; fi; seq -s " " 20')
    flowlab.write("e.toml", experiment(shell_block("s", script, "n = [1, 2, 3, 4]"),
                                       names='"ta001..008"') + "[race]\n")


def test_workers_run_ahead_of_a_straggler_and_a_killed_race_resumes(flowlab):
    gated(flowlab)
    with Launch(flowlab, "e.toml", "--workers", 2) as launch:
        wait_until((flowlab.folder / "calls").exists)
        # The first test needs 16 runs, of which one cannot end.
        wait_until(lambda: counts(flowlab, "e.h5")[0] > 15)
        status = flowlab("status", "e.h5").stdout
        assert "4 of 4 settings survive after 2 of 8" in status and "at most" in status
        launch.process.send_signal(signal.SIGKILL)
    flowlab.write("open", "")
    flowlab("run", "e.toml")
    assert counts(flowlab, "e.h5") == (32, 0, 0)


def test_failures_lose_until_they_are_mended(flowlab):
    flowlab.write("e.toml", experiment(
        shell_block("steady", "seq -s ' ' 20"), shell_block("broken", "[ -e ok ] && seq -s ' ' 20"),
        names='"ta001..008"') + "[race]\n")
    assert "winner     steady" in flowlab("run", "e.toml", status=1).stdout
    assert counts(flowlab, "e.h5")[1:] == (4, 0)
    flowlab("report", "e.h5", "-o", "report")
    assert "“steady” wins" in (flowlab.folder / "report/report.html").read_text()
    flowlab.write("ok", "")
    flowlab("run", "e.toml", "--retry-failed")
    assert counts(flowlab, "e.h5") == (16, 0, 0)


def test_shards_are_refused(flowlab):
    flowlab.write("e.toml", RACE)
    for words in (["run", "--shard", "1/2"], ["submit", "--shards", "2", "--dry-run"]):
        assert "cannot be split into shards" in flowlab(words[0], "e.toml", *words[1:],
                                                        status=2).stderr


def test_a_race_under_slurm_makes_the_same_runs(flowlab, raced, cluster):
    (flowlab.folder / "e.h5").unlink()
    job = slurm_jobs.submit(flowlab, RACE, "--ntasks=2")
    assert job.end() == (0, 0), job.log()
    assert essence(flowlab.records("e.h5")) == raced


def test_the_report_names_the_winner_and_tests_only_what_all_settings_ran(flowlab, raced):
    from flowlab import report

    race = ask(flowlab, "status", "e.h5")["race"]
    flowlab("report", "e.h5", "-o", "report")
    folder = flowlab.folder / "report"
    verdict = json.loads((folder / "verdict.json").read_text())
    assert verdict["winner"] == race["survivors"][0]["levels"]
    assert all(verdict["factors"][name]["best"] == level
               for name, level in verdict["winner"].items())
    assert set(pd.read_csv(folder / "paired.csv")["instances"]) == {4}
    assert pd.read_csv(folder / "anova.csv")["df"].sum() == 4 * 18 - 1
    fallen = pd.read_csv(folder / "tables/race-fallen.csv")
    assert len(fallen) + len(race["survivors"]) == 18 and fallen["instances"].min() == 4
    page = (folder / "report.html").read_text()
    assert "wins the race of 18 settings" in page and "unfinished" not in page
    assert "first 4 instances" in (folder / "tables/anova.tex").read_text()

    survivors = pd.read_csv(folder / "tables/race-survivors.csv")
    arpd = {row["variant"]: row["arpd"] for row in ask(flowlab, "status", "e.h5")["arpd"]}
    assert dict(zip(survivors["setting"], survivors["arpd"])) == pytest.approx(arpd)
    assert (survivors["lower"] < survivors["upper"]).all()
    assert list(pd.read_csv(folder / "arpd.csv")["instances"]) == [24] * len(survivors)
    assert report(flowlab.folder / "e.h5", factors="k").tables[0].csv() == (
        folder / "tables/race-survivors.csv").read_text()
    assert page.index("race-survivors.tex") < page.index("arpd-by-size.tex")


def test_a_race_s_runs_make_no_claim_without_the_race(flowlab, raced):
    flowlab("run", flowlab.write("plain.toml", FACTORIAL.replace("[1, 3, 5]", "2")))
    flowlab("merge", "plain.h5", "e.h5", "-o", "merged.h5")
    flowlab("merge", "plain.h5", "merged.h5", "-o", "again.h5")
    for name in ("e", "again", "plain"):
        flowlab.write(f"{name}.csv", flowlab("export", f"{name}.h5").stdout)
    for name in ("e.csv", "merged.h5", "again.csv", "e.h5", "plain.csv"):
        answer = flowlab("report", name, "-o", f"on-{name}").stdout
        assert ("a race chose these runs" in answer) == (name not in ("e.h5", "plain.csv")), name


def test_a_merge_misses_only_the_runs_that_a_race_still_needs(flowlab, raced):
    flowlab("run", flowlab.write("plain.toml", FACTORIAL.replace("[1, 3, 5]", "2")))
    flowlab("run", "e.toml", "-o", "begun.h5", "--stop-after", 0, status=75)
    for parts, expected in [(["e.h5"], (len(raced), 0)), (["begun.h5"], (0, RUNS)),
                            (["e.h5", "begun.h5"], (len(raced), 0))]:
        flowlab("merge", "plain.h5", *parts, "-o", "merged.h5")
        assert counts(flowlab, "merged.h5") == (RUNS // 3 + expected[0], 0, expected[1]), parts
        (flowlab.folder / "merged.h5").unlink()


def test_the_confirming_experiment_holds_nothing_private_and_runs_once_that_is_back(flowlab):
    from flowlab import report

    (flowlab.folder / "study").mkdir()
    flowlab.write("study/mine.py", "def search(run, k=1):\n    run.offer(run.neh())\n")
    flowlab.write("study/order.sh", "seq -s ' ' 20")
    flowlab.write("study/e.toml", f"""# DUMMY-COMMENT
        budget = {{ iterations = 1 }}
        instances = [{{ names = "SDST10_ta001..004" }},
                     {{ generate = {{ jobs = 20, machines = 5, count = 26 }} }}]
        algorithms = [
            {{ name = "mine", python = "mine.py:search", k = [1, 2] }},
            {{ name = "fixed", command = ["/bin/sh", "{flowlab.folder}/study/order.sh",
                "--token=DUMMY-ONE", "--api-key", "DUMMY-TWO", "DUMMY", "-pDUMMY", "--user=DUMMY",
                "DUMMY={{pin}}", "--pass", "4711", "--fast", "-n", "100000", "--in={{instance}}"
            ], pin = "DUMMY-PIN" }}]
        race\u00a0= {{}}
        slurm = {{ account = "DUMMY-ACCOUNT" }}
        """)
    flowlab("run", "study/e.toml", "-o", "e.h5")
    flowlab("report", "e.h5", "-o", "out/report")
    text = (flowlab.folder / "out/report/confirm.toml").read_text()
    assert "DUMMY" not in text and str(flowlab.folder) not in text and '"/' not in text
    assert "4711" not in text and '"--fast", "-n", "100000", "--in={instance}"]' in text
    assert "put back what WITHHELD-N" in flowlab("run", "out/report/confirm.toml", status=2).stderr
    flowlab("run", flowlab.write("out/report/confirm.toml", text.replace("WITHHELD", "word")))
    fresh = pd.DataFrame(flowlab.records("confirm.h5"))
    assert set(fresh["label"]) == {"mine k=1", "mine k=2", "fixed"}
    assert fresh["processing_key"].nunique() == 30
    assert not set(fresh["processing_key"]) & {run["processing_key"]
                                               for run in flowlab.records("e.h5")}
    assert "tie" in report(flowlab.folder / "confirm.h5").answer[0]


def test_the_confirming_instances_hold_what_the_files_do(flowlab):
    from flowlab import report

    for number in range(5):
        flowlab.write(f"plant{number}.json", json.dumps({
            "processing": [[0.5, 2], [1, 3 + number]], "release_dates": [0, 4],
            "setups": [[[0, 1], [2, 0]]] * 2}))
    flowlab("run", flowlab.write("e.toml", """instances = [{ files = "*.json" }]
        algorithms = [{ name = "neh" }, { name = "frb5" }]
        race = {}"""))
    text = report(flowlab.folder / "e.h5").files["confirm.toml"]
    assert "processing = [50, 700], setups = [100, 200], release_dates = [0, 400] }" in text
    flowlab("run", flowlab.write("confirm.toml", text))


@pytest.mark.parametrize("budget, favoured", [
    ("{ seconds = 0.002 }", """command = ["sh", "-c", "$0 solve $1 -a ig-rs --seconds 0.03 | """
     """sed -n 's/^sequence *//p'", "{program}", "{instance}"]\nname = "mine\""""),
    ("{ iterations = 2 }", 'name = "ig-rs"\nlabel = "mine"\nbudget = { iterations = 300 }')],
    ids=["overrun", "larger budget"])
def test_no_race_is_won_with_more_time(flowlab, budget, favoured):
    from flowlab import report

    flowlab.write("e.toml", experiment('name = "ig-rs"', favoured.replace(
        "{program}", str(flowlab.program)), names='"ta051..056"', head=f"budget = {budget}")
        + "[race]\n")
    printed = flowlab("run", "e.toml").stdout
    assert "winner     ig-rs" in printed and "barred     mine" in printed
    assert "nothing to do" in flowlab("run", "e.toml").stderr
    found = report(flowlab.folder / "e.h5")
    assert found.verdict["winner"] == {"algorithm": "ig-rs"}
    assert "“mine” had more time than it, and so could not win" in found.answer[0]
