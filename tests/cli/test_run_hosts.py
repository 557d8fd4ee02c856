"""Ranks on several hosts, each with its own MPI daemon, that talk over TCP on loopback."""

import signal

from launches import (MPICH, MPIRUN, Launch, counts, essence, experiment, kill, mpirun,
                      shell_block, wait_until)

OTHER_HOST = MPIRUN.with_name("other_host.sh")
# MPICH keeps to shared memory, as over TCP its 4.0 hangs when it shuts down.
SEVERAL_HOSTS = mpirun(
    3, "-hosts", "node1,node2,node3", "-launcher", "rsh", "-launcher-exec", OTHER_HOST
) if MPICH else mpirun(
    3, "--host", "node1,node2,node3", "--bind-to", "none", "--mca", "btl", "self,tcp",
    "--mca", "btl_tcp_if_include", "lo", "--mca", "oob_tcp_if_include", "lo",
    "--mca", "plm_rsh_agent", OTHER_HOST, "--mca", "plm_rsh_no_tree_spawn", "1")
# Each run says that it has started, and waits for the file "open".
GATED = experiment(
    shell_block("x", "touch started.$(hostname); until [ -e open ]; do sleep 0.1; done; "
                     "seq -s, 20", "timeout = 300"), head="replicates = 6")


def all_have_started(flowlab):
    return len(list(flowlab.folder.glob("started.*"))) == 3


def test_records_are_the_same_on_several_hosts(flowlab):
    flowlab.write("e.toml", experiment('name = "ig"', names='"SDST50_ta001..004"',
                                       head="replicates = 3\nbudget.iterations = 5"))
    flowlab("run", "e.toml", "--workers", 2, launcher=SEVERAL_HOSTS)
    flowlab("run", "e.toml", "-o", "alone.h5")
    records = flowlab.records("e.h5")
    assert {record["host"] for record in records} == {"node1", "node2", "node3"}
    assert essence(records) == essence(flowlab.records("alone.h5"))


def test_the_runs_of_a_frozen_rank_go_to_the_others_and_count_once(flowlab):
    flowlab.write("e.toml", GATED)
    with Launch(flowlab, "e.toml", "--workers", 1, "--rank-timeout", 3,
                launcher=SEVERAL_HOSTS) as launch:
        wait_until(lambda: all_have_started(flowlab))
        frozen = launch.ranks()[-1]
        kill(frozen, signal.SIGSTOP)
        wait_until(lambda: "has not answered" in launch.log.read_text())
        # It comes back with an answer for a run that is no longer its own.
        kill(frozen, signal.SIGCONT)
        flowlab.write("open", "")
        log = launch.finish(0)
    # The rank that was merely quiet, as its run was long, stays.
    assert log.count("has not answered") == 1
    records = flowlab.records("e.h5")
    assert sorted(record["replicate"] for record in records) == list("123456")
    assert len({record["host"] for record in records}) == 2


def test_a_rank_that_never_comes_back_does_not_hold_up_the_results(flowlab):
    flowlab.write("e.toml", GATED)
    with Launch(flowlab, "e.toml", "--workers", 1, "--rank-timeout", 3,
                launcher=SEVERAL_HOSTS) as launch:
        wait_until(lambda: all_have_started(flowlab))
        kill(launch.ranks()[-1], signal.SIGSTOP)
        flowlab.write("open", "")
        log = launch.finish()
    assert "not every rank has left" in log and "6 done, 0 failed, 0 remaining" in log
    assert counts(flowlab, "e.h5") == (6, 0, 0)
    flowlab("verify", "e.h5")
