"""What the runner itself costs: dispatching, storing, resuming and waiting."""

import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import h5py
from figures import FLOWLAB, ROOT, print_at_least, print_at_most, print_figure

MPIRUN = ROOT / "tests" / "support" / "private_mpirun.sh"
ENVIRONMENT = {**os.environ, "OMPI_MCA_btl": "self,vader"}
if os.geteuid() == 0:
    ENVIRONMENT.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
# Runs flowlab, and notes its CPU while it dispatches: with a journal, and no file being saved.
MEASURED = ("/usr/bin/python3", "-Sc", """
import glob, os, sys, time
if os.environ.get('OMPI_COMM_WORLD_RANK', '0') != '0':
    os.execv(sys.argv[1], sys.argv[1:])
child = os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:])
def own_cpu():
    fields = open(f'/proc/{child}/stat').read().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf('SC_CLK_TCK')
dispatching = []
while not os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT | os.WNOHANG):
    cpu = own_cpu()
    if glob.glob('*.journal') and not glob.glob('*.lock/*.part'):
        dispatching.append(cpu)
    time.sleep(0.02)
_, status, usage = os.wait4(child, 0)
with open('usage', 'w') as file:
    print(max(dispatching, default=0) - min(dispatching, default=0),
          usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1.024e-3, file=file)
sys.exit(os.waitstatus_to_exitcode(status))
""")


@dataclass
class Cost:
    wall: float
    dispatch_cpu: float
    cpu_with_workers: float
    megabytes: float


def launcher(ranks):
    return (MPIRUN, "--oversubscribe", "-np", str(ranks)) if ranks else ()


def flowlab(*arguments, ranks=0):
    started = time.monotonic()
    subprocess.run([*launcher(ranks), *MEASURED, FLOWLAB, *map(str, arguments)], check=True,
                   env=ENVIRONMENT, capture_output=True)
    return Cost(time.monotonic() - started, *map(float, Path("usage").read_text().split()))


def study(name, algorithm, instances=1, replicates=1, jobs=5, machines=3):
    Path(f"{name}.h5").unlink(missing_ok=True)
    Path(f"{name}.toml").write_text(
        f"replicates = {replicates}\n[[instances]]\n"
        f"generate = {{ jobs = {jobs}, machines = {machines}, count = {instances} }}\n"
        f"[[algorithms]]\n{algorithm}\n")
    return f"{name}.toml"


def column(name, what):
    with h5py.File(f"{name}.h5") as file:
        return file["runs"][what][:]


def many_tiny_runs():
    tiny = f'name = "ig"\nbudget = {{ iterations = 0 }}\nk = {list(range(2, 12))}'
    tenth = flowlab("run", study("tenth", tiny, 100, 100), "--workers", 2)
    whole = flowlab("run", study("million", tiny, 1000, 100), "--workers", 2)
    solving = column("million", "cpu_seconds")
    assert len(solving) == 1_000_000
    print_at_most("Dispatching and storing, CPU of all processes per run",
                  whole.cpu_with_workers - solving.sum(), "µs", 30)
    print_at_most("A million tiny runs on two workers, wall time", whole.wall, "s", 60)
    print_at_most("The master's memory for them", whole.megabytes, "MB", 500)
    print_at_most("CPU per run at a million, over that at 100,000",
                  whole.cpu_with_workers / tenth.cpu_with_workers / 10, "times", 1.1)
    print_at_most("Memory per run at a million, over that at 100,000",
                  whole.megabytes / tenth.megabytes / 10, "times", 1)
    print_figure("Their results file", Path("million.h5").stat().st_size / 1e6, "MB")
    for what, command in (("`plan`", ("plan", "million.toml")),
                          ("`status`", ("status", "million.h5")),
                          ("A resume with nothing to do", ("run", "million.toml"))):
        print_at_most(f"{what} at a million runs", flowlab(*command).cpu_with_workers, "s", 5)
    print_figure("Master throughput in batches", 1e6 / whole.dispatch_cpu, "runs/s")


def unbatched_throughput():
    """Each run has a budget of its own and so is assigned alone, as one-second runs are."""
    budgets = [1e-9 * number for number in range(1, 101)]
    name = study("single", f'name = "ig"\nbudget = {{ seconds = {budgets} }}', 1000)
    print_at_least("Master throughput run by run, under MPI",
                   100_000 / flowlab("run", name, "--workers", 2, ranks=3).dispatch_cpu, "runs/s",
                   100_000)


def scaling():
    """Work per second, as the CPU that the runs got, between a launch's start and its end."""
    def rate(*options, ranks=0):
        timed = 'name = "ig"\nbudget = { seconds = 0.025 }'
        idle = flowlab("run", study("one", 'name = "neh"'), *options, ranks=ranks).wall
        busy = flowlab("run", study("timed", timed, 2, 120, 50, 10), *options, ranks=ranks).wall
        return column("timed", "cpu_seconds").sum() / (busy - idle)

    one = rate("--workers", 1)
    print_at_least("Work of two workers over one", rate("--workers", 2) / one, "times", 1.9)
    print_at_least("The same under `mpirun -np 2`", rate("--workers", 1, ranks=2) / one, "times",
                   1.9)


def waiting():
    for where, ranks in (("alone", 0), ("under `mpirun -np 2`", 2)):
        sleeper = 'name = "x"\ncommand = ["sh", "-c", "sleep 4; seq -s , 5"]'
        cost = flowlab("run", study("wait", sleeper), ranks=ranks)
        print_at_most(f"A waiting master, {where}", 100 * cost.dispatch_cpu / 4, "% of a core", 2)


def oversubscription():
    name = study("crowd", 'name = "ig"\nbudget = { iterations = 20 }', 10, 100, 20, 5)
    subprocess.run([*launcher(64), FLOWLAB, "run", name], check=True, env=ENVIRONMENT,
                   capture_output=True)
    assert list(column("crowd", "status")) == [b"ok"] * 1000
    print_at_least("Oversubscribed ranks that shared an experiment to its end",
                   len(set(column("crowd", "rank"))), "", 64)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for benchmark in (many_tiny_runs, unbatched_throughput, scaling, waiting, oversubscription):
            benchmark()
