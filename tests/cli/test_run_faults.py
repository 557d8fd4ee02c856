"""Kills, signals and deadlines: nothing finished is lost, and the same command carries on."""

import random
import signal
import time

import pytest
from launches import (Launch, counts, essence, experiment, kill, mpirun, shell_block,
                      wait_until)

ORDER = "seq -s ' ' 20"


def damage(journal, chance):
    data = bytearray(journal.read_bytes())
    start = chance.randrange(max(0, len(data) - 400), len(data) + 1)
    kind = chance.choice(["cut", "noise", "zeros"])
    if kind == "cut":
        del data[start:]
    elif start > 16:
        size = chance.randrange(1, 60)
        data[start:start + size] = chance.randbytes(size) if kind == "noise" else bytes(size)
    journal.write_bytes(data)


@pytest.mark.parametrize("seed, launcher", [(1, ()), (2, ()), (3, mpirun(3))])
def test_random_kills_leave_every_run_exactly_once(flowlab, seed, launcher):
    chance = random.Random(seed)
    # The gate keeps one worker, and so the launch, from ending before its fault.
    gate = shell_block("gate", f"until [ -e open ]; do sleep 0.2; done; {ORDER}", "replicates = 1")
    flowlab.write("e.toml", experiment(
        'name = "ig"\nk = [2, 3]', gate, names='"ta001..002"',
        head="replicates = 250\nbudget = { iterations = 3 }"))
    journal = flowlab.folder / "e.h5.journal"

    for victim in ["master", "rank", "worker", "master"]:
        with Launch(flowlab, "e.toml", "--workers", 1 if launcher else 3,
                    launcher=launcher) as launch:
            wait_until(launch.workers if victim != "master" or launcher else launch.ranks)
            time.sleep(chance.uniform(0, 0.3))
            if victim == "worker":
                kill(chance.choice(launch.workers()))
                time.sleep(chance.uniform(0, 0.2))
            kill(launch.ranks()[-1 if victim == "rank" else 0])
            launch.finish()
        if journal.exists():
            damage(journal, chance)
            flowlab("verify", "e.h5")

    flowlab.write("open", "")
    flowlab("run", "e.toml")
    flowlab("run", "e.toml", "-o", "undisturbed.h5")
    assert essence(flowlab.records("e.h5")) == essence(flowlab.records("undisturbed.h5"))
    assert "1002 runs checked, 0 wrong" in flowlab("verify", "e.h5").stdout
    assert [path.name for path in flowlab.folder.glob("e.h5*")] == ["e.h5"]


def test_killed_workers_cost_nothing_even_within_a_batch(flowlab):
    chance = random.Random(4)
    flowlab.write("e.toml", experiment('name = "neh"', 'name = "ig"',
                                       head="replicates = 4000\nbudget = { iterations = 0 }"))
    with Launch(flowlab, "e.toml", "--workers", 1) as launch:
        # Twice at most, since a run that is killed three times counts as crashed.
        for _ in range(2):
            victims = wait_until(lambda: launch.workers() or launch.process.poll() is not None)
            time.sleep(chance.uniform(0.03, 0.1))
            if victims is not True:
                kill(victims[0])
        launch.finish(0)
    assert "4001 runs checked, 0 wrong" in flowlab("verify", "e.h5").stdout


def test_a_kill_loses_at_most_a_second_of_results(flowlab):
    script = f"sleep 0.05; {ORDER}; echo $2 $(date +%s.%N) >>ended"
    flowlab.write("e.toml", experiment(shell_block("x", script), head="replicates = 9999"))
    ended = flowlab.write("ended", "")
    with Launch(flowlab, "e.toml", "--workers", 1) as launch:
        wait_until(ended.read_text)
        time.sleep(1.5)
        killed = time.time()
        launch.process.kill()
        launch.finish()
    lines = [line.split() for line in ended.read_text().splitlines()]
    due = {seed for seed, moment in lines if float(moment) < killed - 1}
    assert due and due <= {record["seed"] for record in flowlab.records("e.h5")}
    assert "stopped" in flowlab("status", "e.h5").stdout


def test_a_kill_while_the_file_is_written_spares_the_old_one(flowlab):
    study = experiment('name = "ig"', head="replicates = 4000\nbudget = { iterations = 0 }")
    flowlab.write("e.toml", study)
    flowlab("run", "e.toml")
    flowlab.write("e.toml", study + "# changed, so it is saved again\n")
    with Launch(flowlab, "e.toml") as launch:
        while launch.process.poll() is None and not list(flowlab.folder.glob("*.lock/*.part")):
            time.sleep(0.001)
        launch.process.kill()
        launch.finish()
    assert counts(flowlab, "e.h5") == (4000, 0, 0)
    assert "nothing to do" in flowlab("run", "e.toml").stderr
    assert [path.name for path in flowlab.folder.glob("e.h5*")] == ["e.h5"]


def held_study(flowlab, replicates=6):
    script = f"touch began.$2; until [ -e go ]; do sleep 0.05; done; {ORDER}"
    flowlab.write("e.toml", experiment(shell_block("x", script), head=f"replicates = {replicates}"))
    return lambda: len(list(flowlab.folder.glob("began.*")))


@pytest.mark.parametrize("target", ["all", "last rank", "mpirun"])
def test_usr1_lets_runs_end_and_starts_no_more(flowlab, target):
    begun = held_study(flowlab)
    launcher, workers = ((), 2) if target == "all" else (mpirun(2), 1)
    with Launch(flowlab, "e.toml", "--workers", workers, "--grace", 60,
                launcher=launcher) as launch:
        wait_until(lambda: begun() == 2)
        targets = {"all": launch.processes(), "last rank": launch.ranks()[-1:],
                   "mpirun": [launch.process.pid]}[target]
        for process_id in [*targets, *targets]:
            kill(process_id, signal.SIGUSR1)
        wait_until(lambda: "stopping" in launch.log.read_text())
        flowlab.write("go", "")
        assert "the same command resumes" in launch.finish(75)
    assert begun() == 2 and counts(flowlab, "e.h5") == (2, 0, 4)
    assert not (flowlab.folder / "e.h5.journal").exists()
    assert "4 runs to do" in flowlab("run", "e.toml").stderr


@pytest.mark.parametrize("which", [signal.SIGUSR1, signal.SIGTERM, signal.SIGINT])
def test_runs_that_a_stop_cuts_off_are_not_failures(flowlab, which):
    begun = held_study(flowlab)
    with Launch(flowlab, "e.toml", "--grace", 0.1) as launch:
        wait_until(begun)
        for process_id in launch.processes():
            kill(process_id, which)
        launch.finish(75)
    assert counts(flowlab, "e.h5") == (0, 0, 6)


def test_usr1_before_the_start_stops_cleanly(flowlab):
    begun = held_study(flowlab)
    pending = ("env", "--block-signal=USR1", "bash", "-c", 'kill -USR1 $$; exec "$@"', "bash")
    flowlab("run", "e.toml", launcher=pending, status=75)
    assert begun() == 0 and counts(flowlab, "e.h5") == (0, 0, 6)


def test_term_to_mpirun_loses_nothing_finished(flowlab):
    script = f"mkdir first || sleep 600; {ORDER}"
    flowlab.write("e.toml", experiment(shell_block("x", script), head="replicates = 3"))
    with Launch(flowlab, "e.toml", launcher=mpirun(2)) as launch:
        wait_until((flowlab.folder / "first").exists)
        wait_until(lambda: counts(flowlab, "e.h5")[0])
        launch.process.terminate()
        launch.finish()
    assert counts(flowlab, "e.h5") == (1, 0, 2)


@pytest.mark.parametrize("slurm", [False, True])
def test_no_run_starts_that_cannot_end_before_the_deadline(flowlab, slurm):
    block = ('name = "x"\ncommand = ["sh", "-c", "echo $0 >>began; seq -s , 20", "{seconds}"]\n'
             "budget = { seconds = [1, 500] }")
    flowlab.write("e.toml", experiment(block))
    env = {"SLURM_JOB_END_TIME": str(int(time.time()) + 400)} if slurm else {}
    done = flowlab("run", "e.toml", *(() if slurm else ("--stop-after", 400)), env=env, status=75)
    assert "before the deadline" in done.stderr
    assert (flowlab.folder / "began").read_text().split() == ["1"]
    flowlab("run", "e.toml")
    assert counts(flowlab, "e.h5") == (2, 0, 0)


def test_the_deadline_ends_a_run_of_unknown_length(flowlab):
    held_study(flowlab, replicates=1)
    with Launch(flowlab, "e.toml", "--stop-after", 0.7) as launch:
        launch.finish(75)
    assert counts(flowlab, "e.h5") == (0, 0, 1)
