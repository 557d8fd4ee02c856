"""submit and the job script, on a real one-node SLURM."""

import json
import os
import re
import shutil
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


def listeners(cluster):
    """The addresses on which the cluster's daemons and everything that they started listen."""
    found = {}
    for line in output("ss", "-Hltnup").splitlines():
        for name, pid in re.findall(r'\("([^"]+)",pid=(\d+)', line):
            try:
                if str(cluster).encode() in Path(f"/proc/{pid}/environ").read_bytes():
                    found.setdefault(name, set()).add(line.split()[4].rsplit(":", 1)[0])
            except OSError:
                pass
    return found


@pytest.fixture(scope="module")
def cluster():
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
        self.id = re.search(r"\d+", submission)[0]
        self.log_file = flowlab.folder / f"flowlab-{self.id}.log"

    def fact(self, name):
        return re.search(rf"\b{name}=(.*?)(?: \S+=|$)", output("scontrol", "show", "job", self.id),
                         re.MULTILINE)[1].strip()

    def log(self):
        return self.log_file.read_text()

    def signal(self):
        output("scancel", "--batch", "--signal=USR1", self.id)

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


def test_an_interrupted_job_requeues_and_ends_as_an_uninterrupted_one(flowlab, cluster):
    job = submit(flowlab, "threads = 2" + QUICK + GATE + """
        [slurm]
        ntasks = 2
        cpus_per_task = 2
        time = "1-02:00:00"
        """)
    wait_for((flowlab.folder / "waiting").exists)
    wait_for(lambda: json.loads(flowlab("status", "e.h5", "--json").stdout)["done"] == 9)
    # One step holds all runs, with the CPUs that the job asked for.
    [step] = output("scontrol", "--oneliner", "show", "step", f"{job.id}.0").splitlines()
    assert "CPUs=4 Tasks=2" in step
    addresses = listeners(cluster)
    assert {"slurmctld", "slurmd", "srun"} <= set(addresses)
    assert set().union(*addresses.values()) == {"127.0.0.1"}, addresses

    job.signal()
    wait_for(lambda: job.fact("JobState") == "PENDING")
    assert len(flowlab.records("e.h5")) == 9
    flowlab.write("open", "")
    # SLURM holds a requeued job for two minutes. It can start sooner, but not before the old step
    # frees its socket, nor within the second in which it was ended.
    wait_for(lambda: not list(Path(cluster, "spool").glob(f"stepd.slurm.pmix.{job.id}.*")))
    output("scontrol", "update", f"JobId={job.id}", "StartTime=now+2")
    assert job.end() == (0, 1), job.log() + Path(cluster, "slurmd.log").read_text()

    assert re.search(r"start 1: srun --mpi=pmix.*requeueing.*start 2.*complete", job.log(), re.S)
    assert 26 * 3600 - 300 < int(re.search(r"--stop-after (\d+)", job.log())[1]) <= 26 * 3600 - 120
    flowlab("run", "e.toml", "-o", "alone.h5")
    assert outcomes(flowlab, "e.h5") == outcomes(flowlab, "alone.h5")
    flowlab("verify", "e.h5")


def test_a_job_that_makes_no_progress_is_not_requeued(flowlab, cluster):
    job = submit(flowlab, QUICK.replace("iterations = 20", "seconds = 600"), "--time=5")
    assert job.end() == (75, 0), job.log()
    assert "time limit may be too short" in job.log()


def test_the_script_works_by_hand_and_uses_mpirun_where_srun_has_no_pmix(flowlab, cluster):
    flowlab.write("e.toml", QUICK)
    flowlab.write("bin/srun", "#!/bin/sh\necho none\n").chmod(0o755)
    # mpirun listens on every interface whatever it is told, so it gets a network of its own.
    flowlab.write("bin/mpirun", f"""#!/bin/sh
        exec unshare --net --map-current-user --keep-caps \\
            sh -c 'ip link set lo up && exec "$@"' sh {shutil.which("mpirun")} "$@"
        """).chmod(0o755)
    env = {**os.environ, "PATH": f"{flowlab.folder}/bin:{os.environ['PATH']}",
           "FLOWLAB_PROGRAM": str(flowlab.program)}
    job = Job(flowlab, output("sbatch", "--ntasks=2", SLURM / "flowlab.sbatch", "e.toml", "r.h5",
                              "--workers", 1, cwd=flowlab.folder, env=env))
    assert job.end() == (0, 0), job.log()
    assert "mpirun -np 2" in job.log() and len(flowlab.records("r.h5")) == 9


def test_a_signal_during_start_up_is_survived(flowlab, cluster):
    job = submit(flowlab, QUICK + """
        [slurm]
        setup = ["kill -USR1 $$"]
        launcher = ["sh", "-c", 'kill -USR1 $$ && exec "$@"', "sh"]
        margin = 30
        """, "--time=10")
    assert job.end() == (0, 0), job.log()
    assert len(flowlab.records("e.h5")) == 9


def test_copies_that_are_not_one_mpi_job_write_nothing(flowlab, cluster):
    job = submit(flowlab, QUICK + '[slurm]\nlauncher = ["srun", "--mpi=none"]', "--ntasks=2")
    status, restarts = job.end()
    assert status != 0 and restarts == 0 and not list(flowlab.folder.glob("e.h5*")), job.log()


def test_a_launcher_that_starts_nothing_does_not_pass_for_complete(flowlab, cluster):
    flowlab("run", flowlab.write("e.toml", QUICK))
    job = submit(flowlab, QUICK + 'temperature = 0\n[slurm]\nlauncher = ["true"]')
    assert job.end() == (1, 0) and "complete" not in job.log().replace(str(flowlab.folder), "")


def test_users_text_stays_text(flowlab, cluster):
    text = """a "b" 'c' $(touch run) `touch run` \\ #d"""
    file = flowlab.write(f"{text}/e.toml", f"name = '''{text}'''" + QUICK)
    job = Job(flowlab, flowlab("submit", file, "-o", f"{text}/-r.h5").stdout)
    assert job.end() == (0, 0), job.log()
    assert job.fact("JobName") == text and len(flowlab.records(f"{text}/-r.h5")) == 9
    assert not (flowlab.folder / "run").exists()


def test_what_cannot_work_is_refused_before_it_queues(flowlab, cluster):
    flowlab.write("e.toml", QUICK + '[slurm]\npartition = "absent"')
    assert "partition" in flowlab("submit", "e.toml", status=2).stderr
    flowlab.write("e.toml", QUICK)
    for results in ("absent/r.h5", flowlab.write("thesis.h5", "not ours")):
        assert flowlab("submit", "e.toml", "-o", results, status=2).stdout == ""


def test_a_dry_run_prints_a_sound_script_and_needs_no_slurm(flowlab):
    flowlab.write("e.toml", QUICK + '[slurm]\nmodules = ["a/1", "b;c"]\nexclusive = true')
    script = flowlab("submit", "e.toml", "--dry-run", "--shard", "2/3", "--", "--nodes=3", "-t", 5,
                     env={"PATH": "/absent"}).stdout
    assert "\n#SBATCH --exclusive\n" in script and "\nmodule load a/1 'b;c' ||" in script
    assert "\n#SBATCH --nodes=3 -t 5\n" in script and "/e.2-of-3.h5 --shard=2/3\n" in script
    output("bash", "-n", input=script)
    assert "flowlab run" in flowlab("submit", "e.toml", env={"PATH": "/absent"}, status=2).stderr
    assert [path.name for path in flowlab.folder.iterdir()] == ["e.toml"]
