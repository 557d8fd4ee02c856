"""What the tests of `flowlab run` share: launches in the background, and their processes."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

MPIRUN = Path(__file__).resolve().parents[1] / "support" / "private_mpirun.sh"
# The variable MPIRUN names another launcher than mpirun. MPICH's is called Hydra.
MPICH = "hydra" in os.path.realpath(shutil.which(os.environ.get("MPIRUN", "mpirun")) or "")
TIMES_AND_PLACES = {"cpu_seconds", "wall_seconds", "rank", "host", "threads"}


def mpirun(ranks, *options):
    always = ("-iface", "lo") if MPICH else ("--oversubscribe",)
    return (MPIRUN, *always, *options, "-np", str(ranks))


def experiment(*algorithms, names='"ta001"', head=""):
    blocks = "".join(f"[[algorithms]]\n{block}\n" for block in algorithms)
    return f"{head}\n[[instances]]\nnames = [{names}]\n{blocks}"


def shell_block(name, script, keys=""):
    """An external algorithm. `seq -s ' ' 20` is an order of ta001."""
    words = json.dumps(["sh", "-c", script, "solver", "{instance}", "{seed}"])
    return f'name = "{name}"\ncommand = {words}\n{keys}'


def essence(records):
    return [{column: value for column, value in record.items() if column not in TIMES_AND_PLACES}
            for record in records]


def counts(flowlab, results):
    status = json.loads(flowlab("status", results, "--json").stdout)
    return status["done"], status["failed"], status["remaining"]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def kill(process_id, which=signal.SIGKILL):
    with contextlib.suppress(ProcessLookupError):
        os.kill(process_id, which)


def cpu_seconds(process_id):
    fields = Path(f"/proc/{process_id}/stat").read_text().rpartition(") ")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


class Launch:
    """`flowlab run` in the background. All that it starts inherits a mark in its environment."""

    def __init__(self, flowlab, *arguments, launcher=(), env=None):
        self.log = flowlab.folder / f"launch-{time.monotonic_ns()}.log"
        self.program = os.fsencode(flowlab.program.name)
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*launcher, flowlab.program, "run", *map(str, arguments)], cwd=flowlab.folder,
                env={**os.environ, **(env or {}), "LAUNCH_MARK": str(self.log)},
                stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process_id in self.processes():
            kill(process_id)
        self.process.kill()
        self.process.wait()

    def processes(self):
        """Those that live, as {id: (arguments, environment)}."""
        found = {}
        for folder in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                environment = (folder / "environ").read_bytes().split(b"\0")
                if os.fsencode(f"LAUNCH_MARK={self.log}") in environment:
                    arguments = (folder / "cmdline").read_bytes().split(b"\0")
                    found[int(folder.name)] = arguments, environment
        return found

    def _doing(self, command):
        return {process_id: environment
                for process_id, (arguments, environment) in self.processes().items()
                if arguments[0].endswith(self.program) and arguments[1:2] == [command]}

    def workers(self):
        return sorted(self._doing(b"worker"))

    def ranks(self):
        """The master first."""
        ranks = self._doing(b"run")
        first = {b"OMPI_COMM_WORLD_RANK=0", b"PMI_RANK=0"}
        return sorted(ranks, key=lambda rank: first.isdisjoint(ranks[rank]))

    def finish(self, status=None):
        """Waits until every process of it has gone, and returns its output."""
        self.process.wait(timeout=120)
        wait_until(lambda: not self.processes(), 20)
        output = self.log.read_text(errors="replace")
        assert status in (None, self.process.returncode), output
        return output
