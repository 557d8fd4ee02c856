"""The same experiment alone and under mpirun, and what MPI's habits ask of the ranks."""

import os
import time

from launches import (MPICH, Launch, cpu_seconds, essence, experiment, mpirun, shell_block,
                      wait_until)

STUDY = """
replicates = 3
budget = { iterations = 4 }
[problem]
shop = ["permutation", "no-wait"]
objective = "flowtime"
learning = ["none", "learn-forget"]
[[instances]]
names = ["SDST50_ta001"]
[[instances]]
generate = { jobs = 9, machines = 3, count = 1 }
[[algorithms]]
name = "ig"
[[algorithms]]
name = "ga"
[[algorithms]]
name = "neh"
"""
ORDER = "seq -s ' ' 20"


def test_records_depend_on_neither_ranks_nor_threads_nor_instruction_set(flowlab):
    flowlab.write("e.toml", STUDY)
    flowlab("run", "e.toml", "--workers", 1)
    expected = essence(flowlab.records("e.h5"))
    assert len(expected) == 56
    launches = [((), 2, ""), ((), 1, "scalar"), ((), 1, "sse4"), (mpirun(1), 1, "avx2"),
                (mpirun(2), 2, ""), (mpirun(4), 1, "")]
    for number, (launcher, threads, simd) in enumerate(launches):
        flowlab("run", "e.toml", "-o", f"{number}.h5", "--threads", threads, launcher=launcher,
                env={"FLOWLAB_SIMD": simd} if simd else {})
        records = flowlab.records(f"{number}.h5")
        assert essence(records) == expected
        assert {record["threads"] for record in records} == {str(threads)}
    assert {record["rank"] for record in records} == {"0", "1", "2", "3"}


def test_only_rank_0_needs_files(flowlab):
    # Far larger than a pipe or an eager message.
    flowlab.write("large.json", flowlab("instance", "SDST50_ta071").stdout.replace("[[", "[[1", 1))
    flowlab.write("e.toml", 'replicates = 4\nbudget = { iterations = 0 }\n[[instances]]\n'
                            'files = ["large.json"]\n[[algorithms]]\nname = "ig-rs"\n')
    elsewhere = flowlab.folder / "elsewhere"
    elsewhere.mkdir()
    other_rank = ("-wdir", elsewhere, "-np", 1, flowlab.program, "run", "e.toml", "--workers", 2)
    flowlab("run", "e.toml", "--workers", 2, ":", *other_rank, launcher=mpirun(1))
    assert [record["rank"] for record in flowlab.records("e.h5")].count("1") == 2
    assert not list(elsewhere.iterdir())
    flowlab("verify", "e.h5")


def test_bad_input_is_reported_once_and_ends_all_ranks(flowlab):
    flowlab.write("e.toml", experiment('name = "nhe"'))
    assert flowlab("run", "e.toml", launcher=mpirun(3), status=2).stderr.count("'nhe'") == 1


def test_mpi_starts_only_for_run_on_several_ranks(flowlab):
    flowlab.write("e.toml", experiment('name = "neh"'))
    broken = {"OMPI_MCA_pml": "none-such", "UCX_TLS": "none-such"}
    flowlab("run", "e.toml", env=broken)
    flowlab("status", "e.h5", launcher=mpirun(2), env=broken)
    flowlab("run", "e.toml", launcher=mpirun(1), env=broken)
    # Only the status tells, as Open MPI sometimes garbles its own message.
    with Launch(flowlab, "e.toml", launcher=mpirun(2), env=broken) as launch:
        launch.finish()
    assert launch.process.returncode != 0


def test_copies_that_mpi_does_not_connect_are_refused(flowlab):
    flowlab.write("e.toml", experiment('name = "neh"'))
    refusal = flowlab("run", "e.toml", env={"SLURM_STEP_NUM_TASKS": "4"}, status=2).stderr
    assert ("--mpi=pmi2" if MPICH else "--mpi=pmix") in refusal
    assert not (flowlab.folder / "e.h5").exists()
    flowlab("run", "e.toml", env={"SLURM_STEP_NUM_TASKS": "1"})


def test_workers_follow_the_affinity_mask(flowlab):
    cpus = os.sched_getaffinity(0)
    flowlab.write("e.toml", experiment(shell_block("x", f"env -i nproc >cpus; {ORDER}")))

    def log(*options, **how):
        (flowlab.folder / "e.h5").unlink(missing_ok=True)
        return flowlab("run", "e.toml", *options, **how).stderr

    assert "on 1 worker" in log(launcher=("taskset", "-c", str(min(cpus))))
    assert "on 1 worker" in log(env={"SLURM_CPUS_PER_TASK": "1"})
    assert "--bind-to none" in log("--threads", 3, launcher=mpirun(1, "--bind-to", "core"))
    assert f"on {len(cpus)} worker" in log(env={"OMP_PROC_BIND": "true", "OMP_PLACES": "threads"})
    assert int((flowlab.folder / "cpus").read_text()) == len(cpus)


def test_waiting_ranks_sleep_and_commands_stay_out_of_mpi(flowlab):
    script = f"env >env.$2; until [ -e go ]; do sleep 0.2; done; {ORDER}"
    flowlab.write("e.toml", experiment(shell_block("x", script)))
    with Launch(flowlab, "e.toml", launcher=mpirun(2)) as launch:
        wait_until(lambda: list(flowlab.folder.glob("env.*")))
        before = {rank: cpu_seconds(rank) for rank in launch.ranks()}
        time.sleep(1.5)
        # A rank that spins takes whatever it gets, which is more than this on a loaded machine too.
        assert [cpu_seconds(rank) - used < 0.15 for rank, used in before.items()] == [True, True]
        flowlab.write("go", "")
        launch.finish(0)
    inherited = next(flowlab.folder.glob("env.*")).read_text()
    assert "PMIX_RANK" not in inherited and "PMI_RANK" not in inherited
