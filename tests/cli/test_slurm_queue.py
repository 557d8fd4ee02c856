"""Jobs among other jobs: arrays, preemption, second submissions, and what `status` says of them."""

import os
import re

import pytest
from slurm_jobs import (GATE, QUICK, SLURM, Job, local_cluster, outcomes, output, status, submit,
                        wait_for)

cluster = pytest.fixture(scope="module")(local_cluster)
# Each task of an array does one run and then waits in the next for the file "open".
STAGED = """
    [[instances]]
    names = ["ta001"]
    [[algorithms]]
    name = "staged"
    replicates = 18
    timeout = 300
    command = ["sh", "-c", '''mkdir first.$SLURM_ARRAY_TASK_ID ||
        { touch waiting.$SLURM_ARRAY_TASK_ID; until [ -e open ]; do sleep 0.2; done; }
        echo $0 >>ended; seq -s, 20''', "{seed}"]
    """


def all_wait(flowlab, tasks):
    return len(list(flowlab.folder.glob("waiting.*"))) == tasks


def submit_shards(flowlab, count, *options):
    return re.findall(r"\d+", flowlab("submit", "e.toml", "--shards", count, "--", *options).stdout)


def test_shards_requeue_on_their_own_and_are_merged(flowlab, cluster):
    flowlab.write("e.toml", STAGED)
    array, merge = submit_shards(flowlab, 3, "--time=60")
    wait_for(lambda: all_wait(flowlab, 3) and status(flowlab)["done"] == 3)
    now = status(flowlab)
    assert (now["shards"], now["remaining"], now["running"]) == (3, 15, True)
    assert {job["id"]: job["state"] for job in now["jobs"]} == {
        **{f"{array}_{task}": "running" for task in (1, 2, 3)}, merge: "pending"}

    tasks = [Job(flowlab, f"{array}_{task}") for task in (1, 2, 3)]
    tasks[2].signal()
    wait_for(lambda: tasks[2].fact("JobState") == "PENDING")
    flowlab.write("open", "")
    assert [task.end() for task in tasks[:2]] == [(0, 0), (0, 0)]
    assert Job(flowlab, merge).fact("JobState") == "PENDING"
    tasks[2].restart_soon(cluster)
    assert tasks[2].end() == (0, 1) and tasks[2].log().count("--stop-after") == 2
    assert Job(flowlab, merge).end() == (0, 0)

    assert [path.name for path in flowlab.folder.glob("e.*h5*")] == ["e.h5"]
    assert "complete" in flowlab("status", "e.h5").stdout
    assert len((flowlab.folder / "ended").read_text().split()) == 18
    flowlab("run", "e.toml", "-o", "alone.h5")
    assert outcomes(flowlab, "e.h5") == outcomes(flowlab, "alone.h5")


def test_shards_do_only_what_the_results_lack(flowlab, cluster):
    flowlab.write("open", "")
    flowlab("run", flowlab.write("e.toml", STAGED + '[[algorithms]]\nname = "neh"'))
    flowlab.write("e.toml", STAGED.replace("18", "22"))
    submit_shards(flowlab, 2, "--wait")
    now = status(flowlab)
    assert (now["done"], now["remaining"], now["outside_design"]) == (22, 0, 1)
    assert len((flowlab.folder / "ended").read_text().split()) == 22


def test_the_last_task_of_an_array_by_hand_requeues_alone(flowlab, cluster):
    flowlab.write("e.toml", STAGED)
    script = (SLURM / "flowlab.sbatch").read_text().replace(
        "# Site commands", 'task=$SLURM_ARRAY_TASK_ID\n'
        'set -- e.toml "e.$task-of-2.h5" --shard "$task/2" --grace 0\n#')
    array = output("sbatch", "--parsable", "--array=1-2", "--time=60", input=script,
                   cwd=flowlab.folder, env={**os.environ, "FLOWLAB_PROGRAM": str(flowlab.program)})
    first, last = (Job(flowlab, f"{array.strip()}_{task}") for task in (1, 2))
    wait_for(lambda: all_wait(flowlab, 2) and status(flowlab)["done"] == 2)
    last.signal()
    wait_for(lambda: last.fact("JobState") == "PENDING")
    assert "--stop-after" in last.log()
    assert ": pending" in flowlab("status", "e.2-of-2.h5").stdout
    flowlab.write("open", "")
    assert first.end() == (0, 0)
    output("scancel", last.id)


def test_status_names_a_job_that_has_not_started(flowlab, cluster):
    job = submit(flowlab, QUICK, "--hold")
    assert f"{job.id}: pending (JobHeld" in flowlab("status", "e.h5").stdout
    assert status(flowlab)["remaining"] == 9
    assert "cannot be asked" in flowlab("status", "e.h5", env={"PATH": "/absent"}).stdout
    output("scancel", job.id)
    assert f"job {job.id} has ended" in flowlab("status", "e.h5", status=2).stderr


@pytest.mark.parametrize("state, command", [
    ("stopped", ["scancel", "--signal=STOP"]),
    ("special_exit", ["scontrol", "requeuehold", "State=SpecialExit"])])
def test_status_does_not_take_a_paused_job_for_ended(flowlab, cluster, state, command):
    job = submit(flowlab, QUICK + GATE, "--ntasks=2")
    wait_for((flowlab.folder / "waiting").exists)
    output(*command, job.id)
    wait_for(lambda: job.fact("JobState") == state.upper())
    assert f"{job.id}: {state}" in flowlab("status", "e.h5").stdout
    output("scancel", job.id)
    wait_for(lambda: status(flowlab)["jobs"] == [])


def test_a_second_job_ends_though_the_first_makes_progress(flowlab, cluster):
    first = submit(flowlab, STAGED.replace("18", "99999").replace("mkdir", "sleep 0.1 || mkdir"))
    wait_for(lambda: status(flowlab)["done"])
    again = flowlab("submit", "e.toml", "--", "--ntasks=2")
    assert f"job {first.id} is still running" in again.stderr
    second = Job(flowlab, again.stdout)
    assert second.end()[1] == 0 and "another job is writing" in second.log(), second.log()
    assert f"{first.id}: running" in flowlab("status", "e.h5").stdout
    output("scancel", first.id)


def test_a_job_that_is_preempted_before_its_first_result_comes_back(flowlab, cluster):
    output("scontrol", "create", "PartitionName=spare", "Nodes=ALL", "GraceTime=90")
    output("scontrol", "create", "PartitionName=urgent", "Nodes=ALL", "PriorityTier=9")
    job = submit(flowlab, '[[instances]]\nnames = ["ta001"]' + GATE, "--partition=spare",
                 "--ntasks=2")
    wait_for((flowlab.folder / "waiting").exists)
    output("sbatch", "--partition=urgent", "--cpus-per-task=8", "--wrap=true", cwd=flowlab.folder)
    wait_for(lambda: job.fact("Restarts") == "1" or job.fact("JobState") == "FAILED")
    assert "was preempted" in job.log() and "time limit" not in job.log(), job.log()
    # The next start must not take itself for preempted too.
    flowlab.write("e.toml", QUICK.replace("iterations = 20", "seconds = 600"))
    wait_for(lambda: job.fact("JobState") == "PENDING")
    output("scontrol", "update", f"JobId={job.id}", "TimeLimit=5")
    job.restart_soon(cluster)
    assert job.end() == (75, 1), job.log()


def test_a_full_disk_is_named_as_the_cause(flowlab, cluster):
    job = submit(flowlab, QUICK + '[slurm]\nsetup = ["ulimit -f 8"]', "--time=60")
    assert job.end() == (75, 0), job.log()
    assert "cannot write" in job.log() and "time limit" not in job.log()


def test_a_launcher_that_hangs_does_not_take_the_job_to_its_limit(flowlab, cluster):
    # squeue is told that eight seconds are left.
    job = submit(flowlab, QUICK + """
        [slurm]
        setup = ["squeue() { echo 0:08; }"]
        launcher = ["sh", "-c", '"$@"; exec sleep 600', "sh"]
        """)
    wait_for(lambda: job.fact("Restarts") == "1" or job.fact("JobState") == "FAILED")
    assert re.search("requeueing|no run finished", job.log()), job.log()
    output("scancel", job.id)


def test_the_warning_of_a_short_job_does_not_cut_its_runs_off(flowlab, cluster):
    # squeue is told that two minutes are left, and the signal stands for SLURM's own.
    job = submit(flowlab, QUICK + GATE.replace("replicates = 1", "replicates = 2") + """
        budget.iterations = 1
        [slurm]
        setup = ["squeue() { echo 2:00; }", "scontrol() { touch warned; }"]
        """)
    wait_for((flowlab.folder / "waiting").exists)
    job.signal()
    wait_for((flowlab.folder / "warned").exists)
    flowlab.write("open", "")
    assert job.end() == (0, 0) and "stopping" not in job.log(), job.log()


def test_a_requeued_job_that_is_killed_before_a_result_gets_one_more_try(flowlab, cluster):
    job = submit(flowlab, QUICK + """
        [slurm]
        setup = ["SLURM_RESTART_COUNT=1"]
        launcher = ["sh", "-c", "kill -KILL $$"]
        """)
    wait_for(lambda: job.fact("Restarts") == "1")
    job.restart_soon(cluster)
    assert job.end() == (137, 1) and not list(flowlab.folder.glob(".*mishap")), job.log()


def test_a_run_that_cannot_end_does_not_end_the_job_for_those_behind_it(flowlab, cluster):
    # squeue is told that 16 seconds are left.
    job = submit(flowlab, """
        budget.iterations = 1
        [[instances]]
        names = ["ta001"]
        [[algorithms]]
        name = "endless"
        command = ["sleep", "600"]
        [[algorithms]]
        name = "quick"
        command = ["seq", "-s,", "20"]
        [slurm]
        setup = ["squeue() { echo 0:16; }"]
        """)
    wait_for(lambda: job.fact("Restarts") == "1")
    assert "from their turn" in job.log(), job.log()
    job.restart_soon(cluster)
    wait_for(lambda: status(flowlab)["done"] == 1)
    output("scancel", job.id)
