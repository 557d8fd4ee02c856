#!/usr/bin/python3
"""Runs one experiment on four SLURM nodes while they fail. Needs root, and takes some minutes.

One node's TMPDIR fills up, one is cut off, the master's node dies, and the time limit comes. The
file must then hold each run once, exactly as an undisturbed launch makes it.
"""

import csv
import io
import json
import os
import re
import shutil
import sys
import tempfile
import time
from pathlib import Path

from nodes import shell, start_cluster, wait_for

PROGRAM = Path(os.environ.get("FLOWLAB_PROGRAM", Path(__file__).parents[2] / "build/flowlab"))
PLACE_AND_TIME = {"cpu_seconds", "wall_seconds", "rank", "host"}
RUNS = 1220
# The command takes a second until the file "hurry" is there, so that the faults find it at work.
EXPERIMENT = """
[[instances]]
names = ["ta001..002"]
[[algorithms]]
name = "ig"
replicates = 10
budget.iterations = 20
[[algorithms]]
name = "patient"
replicates = 600
budget.seconds = 1
command = ["sh", "-c", '''touch busy.$SLURM_RESTART_COUNT.$SLURMD_NODENAME
    [ -e hurry ] || sleep 1; cp "$0" "$TMPDIR/copy" && seq -s, 20''', "{instance}"]
[slurm]
setup = ['export SLURM_RESTART_COUNT=${SLURM_RESTART_COUNT:-0} TMPDIR=$PWD/tmp']
"""


def flowlab(words):
    return shell(f"'{PROGRAM}' {words}")


def runs_of(results):
    return list(csv.DictReader(io.StringIO(flowlab(f"export {results}"))))


def essence(runs):
    return [{name: run[name] for name in run.keys() - PLACE_AND_TIME} for run in runs]


class Drill:
    def __init__(self, folder):
        self.started = time.monotonic()
        self.nodes = start_cluster(folder, 4)
        Path("e.toml").write_text(EXPERIMENT)
        self.job = re.search(r"\d+", flowlab("submit e.toml -- --nodes=2-4 --time=10"))[0]

    def say(self, text):
        done = json.loads(flowlab("status e.h5 --json"))["done"]
        print(f"{time.monotonic() - self.started:4.0f} s, {done:4} runs done: {text}", flush=True)

    def fact(self, name):
        return re.search(rf"\b{name}=(\S*)", shell(f"scontrol show job {self.job}"))[1]

    def log(self):
        return Path(f"flowlab-{self.job}.log").read_text()

    def await_work(self, restarts, nodes):
        wait_for(f"work on {nodes} nodes",
                 lambda: len(list(Path().glob(f"busy.{restarts}.*"))) >= nodes)
        time.sleep(3)

    def await_requeue(self, restarts):
        wait_for("the requeue", lambda: self.fact("JobState") in ("PENDING", "FAILED", "TIMEOUT"))
        assert (self.fact("JobState"), self.fact("Restarts")) == ("PENDING", str(restarts))
        self.say("the job is back in the queue")

    def run(self):
        first, _, third, fourth = self.nodes
        self.await_work(0, 4)
        self.say("filling the TMPDIR of node4")
        fourth.fill_tmpdir()
        wait_for("its retirement", lambda: "on node4 gets no more runs" in self.log())
        self.say("node4 is retired; cutting node3 off")
        third.cut_off()
        self.await_requeue(1)

        self.await_work(1, 2)
        assert self.fact("BatchHost") == first.name
        self.say("killing node1, which has the master")
        first.kill()
        self.await_requeue(2)

        shell(f"scontrol update JobId={self.job} TimeLimit=2")
        wait_for("the time limit", lambda: "before the deadline" in self.log())
        self.say("the time limit has come")
        Path("hurry").touch()
        self.await_requeue(3)
        shell(f"scontrol update JobId={self.job} TimeLimit=10")
        wait_for("the end", lambda: self.fact("JobState") in ("COMPLETED", "FAILED", "TIMEOUT"))
        self.say("the job has ended")
        assert self.fact("JobState") == "COMPLETED"

    def check(self):
        runs = runs_of("e.h5")
        assert len(runs) == len({run["run_id"] for run in runs}) == RUNS
        assert {run["status"] for run in runs} == {"ok"}
        assert {run["host"] for run in runs} == {node.name for node in self.nodes}
        flowlab("run e.toml -o undisturbed.h5 2>&1")
        assert essence(runs) == essence(runs_of("undisturbed.h5"))
        print(flowlab("verify e.h5") + "Each run is there once, as an undisturbed launch makes it.")


def main():
    if "IN_DRILL" not in os.environ:
        os.environ.update(IN_DRILL="yes", FLOWLAB_PROGRAM=str(PROGRAM.resolve()))
        os.execvp("unshare", ["unshare", "--net", "--mount", "--uts", "--pid", "--kill-child",
                              "--mount-proc", "sh", "-c", '"$@"; exit', "sh", sys.executable,
                              os.path.abspath(__file__)])
    # Short, because the paths of SLURM's sockets are limited to about a hundred bytes.
    folder = Path(tempfile.mkdtemp(prefix="drill", dir="/tmp"))
    print(f"Logs are in {folder}, which stays if the drill fails.", flush=True)
    os.chdir(folder)
    drill = Drill(folder)
    drill.run()
    drill.check()
    print(drill.log())
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main()
