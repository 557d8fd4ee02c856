"""A run that goes wrong is recorded, and harms nothing else."""

import json
import signal
import sys

import pytest
from launches import Launch, counts, experiment, kill, shell_block, wait_until

ORDER = "seq -s ' ' 20"
EATER = "import time; x = b'x' * 150_000_000; time.sleep(600)"
MISBEHAVIOUR = {
    "exits": ("echo early >&2; echo out of luck >&2; exit 3", "error", "exit status 3"),
    "throws": (f"{sys.executable} -Sc 'raise KeyError(42)'", "error", "KeyError: 42"),
    "crashes": ("ulimit -c 0; echo last words >&2; kill -SEGV $$", "crashed", "last words"),
    "is-killed": ("echo again >>attempts; kill -9 $$", "crashed", "signal 9"),
    "eats": (f'{sys.executable} -Sc "{EATER}"; true', "error", "memory limit of 100 MB"),
    "nonsense": ("echo banana", "error", "'banana', is not an order"),
    "repeats": ("echo 1 1 $(seq 3 20)", "error", "is not an order"),
    "short": ("echo 1 2 3", "error", "is not an order"),
    "silent": ("true", "error", "printed nothing"),
    "binary": (r"printf '\377\000\033x'; printf '\300\000end' >&2", "error", "end"),
    "floods": ("yes | head -c 9000000; seq 90000 >&2; exit 1", "error", "89999\n90000"),
    "chatty": (f"echo 1 2; echo hello >&2; {ORDER}; echo", "ok", ""),
    "spoils": (f"echo >$1; {ORDER}", "ok", ""),
    "reads": (f"cat; {ORDER}", "ok", ""),
    "litters": (f"sleep 600 & setsid sh -c 'sleep 600 & sleep 600' & {ORDER}", "ok", ""),
}


def test_each_failure_is_recorded_and_the_rest_go_on(flowlab):
    blocks = [shell_block(name, script) for name, (script, _, _) in MISBEHAVIOUR.items()]
    blocks.append(shell_block("hangs", "trap '' TERM; echo stuck >&2; setsid sleep 600 & sleep 600",
                              "timeout = 1.5"))
    flowlab.write("e.toml", experiment(*blocks, 'name = "neh"', head="memory_limit_mb = 100"))
    scratch = flowlab.folder / "scratch"
    scratch.mkdir()
    with Launch(flowlab, "e.toml", "--workers", 2, env={"TMPDIR": str(scratch)}) as launch:
        assert "--retry-failed" in launch.finish(1)

    records = {record["algorithm"]: record for record in flowlab.records("e.h5")}
    expected = {**MISBEHAVIOUR, "hangs": ("", "timeout", "1.5 s; stderr: stuck")}
    for name, (_, status, message) in expected.items():
        record = records[name]
        assert record["status"] == status and message in record["message"], record
        assert len(record["message"]) < 2200
        assert record["objective"] == ("1448" if status == "ok" else "NaN")
    assert records["exits"]["message"].endswith("early\nout of luck")
    assert records["neh"]["objective"] == "1286"
    assert (flowlab.folder / "attempts").read_text().count("again") == 3
    assert not list(scratch.iterdir())
    flowlab("verify", "e.h5")


def test_a_command_gets_its_instance_and_arguments_untouched_by_a_shell(flowlab):
    words = ["sh", "-c", f'cp "$0" seen.json; printf "%s\\n" "$@" >seen; {ORDER}', "{instance}",
             "--seed={seed}", "{seconds}", "{threads}", "$HOME; *"]
    flowlab.write("study/e.toml", experiment(
        f'name = "x"\ncommand = {json.dumps(words)}',
        head='budget = { time_factor = 30 }\n[problem]\nshop = "no-wait"'))
    flowlab("run", "study/e.toml", "--threads", 2)
    record, = flowlab.records("e.h5")
    assert (flowlab.folder / "study/seen").read_text().splitlines() == [
        f"--seed={record['seed']}", "1.5", "2", "$HOME; *"]
    seen = json.loads((flowlab.folder / "study/seen.json").read_text())
    assert seen["shop"] == "no-wait" and seen["processing"][0] == [54, 79, 16, 66, 58]


def test_only_retry_failed_repeats_failures(flowlab):
    flowlab.write("e.toml", experiment(shell_block("x", f"[ -e mended ] && {ORDER}"),
                                       'name = "neh"', head="replicates = 2"))
    flowlab("run", "e.toml", status=1)
    neh = flowlab.records("e.h5")[-1]
    flowlab.write("mended", "")
    assert "nothing to do" in flowlab("run", "e.toml", status=1).stderr
    assert counts(flowlab, "e.h5") == (1, 2, 0)
    assert "2 runs to do" in flowlab("run", "e.toml", "--retry-failed").stderr
    assert counts(flowlab, "e.h5") == (3, 0, 0)
    assert flowlab.records("e.h5")[-1] == neh


ENDLESS = 'name = "ig"\nbudget = { iterations = 1e12 }'


def test_our_own_algorithm_may_crash(flowlab):
    flowlab.write("e.toml", experiment(ENDLESS, 'name = "neh"'))
    with Launch(flowlab, "e.toml", "--workers", 1,
                launcher=("sh", "-c", 'ulimit -c 0; exec "$@"', "sh")) as launch:
        # One that dies before it has begun a run is merely replaced.
        def crashed():
            for worker in launch.workers():
                with open(f"/proc/{worker}/stat") as stat:
                    if int(stat.read().split()[13]) > 10:
                        kill(worker, signal.SIGSEGV)
                        return True
        wait_until(crashed)
        launch.finish(1)
    ig, neh = flowlab.records("e.h5")
    assert ig["status"] == "crashed" and "signal 11" in ig["message"]
    assert neh["status"] == "ok"


def test_our_own_algorithm_may_hang(flowlab):
    flowlab.write("e.toml", experiment(ENDLESS, 'name = "neh"'))
    flowlab("run", "e.toml", "--workers", 1, "--timeout", 1, status=1)
    assert [record["status"] for record in flowlab.records("e.h5")] == ["timeout", "ok"]


def test_our_own_algorithm_may_run_out_of_memory(flowlab):
    flowlab.write("e.toml", experiment(
        'name = "ig"', names='"ta001", "SDST50_ta111"',
        head='budget = { iterations = 1 }\n[problem]\nshop = "no-wait"\nlearning = "learn-forget"'))
    flowlab("run", "e.toml", "--workers", 1, "--memory-limit", 8, status=1)
    small, large = flowlab.records("e.h5")
    assert small["status"] == "ok"
    assert (large["status"], large["message"]) == ("error", "exceeded the memory limit of 8 MB")


@pytest.mark.parametrize("victim", ["rank", "worker"])
def test_no_process_outlives_a_kill(flowlab, victim):
    script = f"mkdir first && {{ setsid sleep 600 & touch started; sleep 600; }}; {ORDER}"
    flowlab.write("e.toml", experiment(shell_block("x", script)))
    with Launch(flowlab, "e.toml", env={"TMPDIR": str(flowlab.folder)}) as launch:
        wait_until((flowlab.folder / "started").exists)
        kill(launch.process.pid if victim == "rank" else launch.workers()[0])
        launch.finish(-signal.SIGKILL if victim == "rank" else 0)


def test_children_that_are_not_ours_are_spared(flowlab):
    flowlab.write("e.toml", experiment('name = "neh"'))
    piped = ("bash", "-c", 'exec "$@" > >(cat; echo spared)', "bash")
    assert flowlab("run", "e.toml", launcher=piped).stdout.endswith("spared\n")
