"""What the tests on a real one-node SLURM share."""

import json
import re
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

SLURM = Path(__file__).resolve().parents[2] / "slurm"
PLACE_AND_TIME = {"cpu_seconds", "wall_seconds", "rank", "host"}
QUICK = """
    replicates = 3
    budget.iterations = 20
    [[instances]]
    names = ["ta001"]
    [[algorithms]]
    name = "ig"
    k = [2, 3, 4]
    """
# One run that waits for the file "open", so that a test decides when the experiment can end.
GATE = """
    [[algorithms]]
    name = "gate"
    replicates = 1
    command = ["sh", "-c", "touch waiting; until [ -e open ]; do sleep 0.1; done; seq -s, 20"]
    timeout = 300
    """


def output(*words, **options):
    return subprocess.check_output([str(word) for word in words], text=True, timeout=200, **options)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.1)


def local_cluster():
    """The body of a fixture."""
    # Short, because the paths of SLURM's sockets are limited to about a hundred bytes.
    with tempfile.TemporaryDirectory(prefix="slurm", dir="/tmp") as folder:
        with pytest.MonkeyPatch.context() as patch:
            output(SLURM / "local-cluster.sh", "start", folder, 8)
            patch.setenv("SLURM_CONF", f"{folder}/slurm.conf")
            yield folder
            daemons = [file.read_text().strip() for file in Path(folder).glob("*.pid")]
            output(SLURM / "local-cluster.sh", "stop", folder)
    assert len(daemons) == 3 and not any(is_alive(pid) for pid in daemons)


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return state[:1] not in ("", "Z")


class Job:
    def __init__(self, flowlab, submission):
        self.id = re.search(r"[\d_]+", submission)[0]
        self.folder = flowlab.folder

    def fact(self, name):
        return re.search(rf"\b{name}=(.*?)(?: \S+=|$)", output("scontrol", "show", "job", self.id),
                         re.MULTILINE)[1].strip()

    def log(self):
        return (self.folder / f"flowlab-{self.fact('JobId')}.log").read_text()

    def signal(self):
        output("scancel", "--batch", "--signal=USR1", self.id)

    def restart_soon(self, cluster):
        """SLURM holds a requeued job for two minutes. It can start sooner, but not before the old
        step frees its socket, nor within the second in which it was ended."""
        wait_for(lambda: self.fact("JobState") == "PENDING")
        wait_for(lambda: not list(Path(cluster, "spool").glob(f"stepd.slurm.pmix.{self.id}.*")))
        output("scontrol", "update", f"JobId={self.id}", "StartTime=now+2")

    def end(self):
        """Waits for it. Returns the exit status and how often it was requeued."""
        wait_for(lambda: self.fact("JobState") in ("COMPLETED", "FAILED"))
        return int(self.fact("ExitCode").split(":")[0]), int(self.fact("Restarts"))


def submit(flowlab, text, *options, env=None):
    flowlab.write("e.toml", text)
    return Job(flowlab, flowlab("submit", "e.toml", "--", *options, env=env).stdout)


def outcomes(flowlab, results):
    return sorted(sorted(item for item in record.items() if item[0] not in PLACE_AND_TIME)
                  for record in flowlab.records(results))


def status(flowlab, results="e.h5"):
    return json.loads(flowlab("status", results, "--json").stdout)
