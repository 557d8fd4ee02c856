"""What `solve` shows while it runs, and what Ctrl-C leaves."""

import contextlib
import json
import os
import pty
import re
import select
import signal
import subprocess
import termios
import time

import pytest
from launches import cpu_seconds, wait_until


@contextlib.contextmanager
def solving(flowlab, *arguments, stderr=subprocess.PIPE):
    with subprocess.Popen(
            ["env", "--default-signal=INT", flowlab.program, "solve", *arguments, "--json"],
            stdout=subprocess.PIPE, stderr=stderr, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def terminal(columns):
    screen, device = pty.openpty()
    termios.tcsetwinsize(device, (24, columns))
    yield screen, device
    os.close(screen)
    os.close(device)


def catches(process, which):
    with open(f"/proc/{process.pid}/status") as status:
        return int(re.search(r"SigCgt:\s+(\w+)", status.read())[1], 16) >> (which - 1) & 1


def read_until(screen, pattern):
    shown = ""
    deadline = time.monotonic() + 30
    while not (found := re.search(pattern, shown)):
        assert select.select([screen], [], [], 30)[0] and time.monotonic() < deadline, shown
        shown += os.read(screen, 4096).decode()
    return found


@pytest.mark.parametrize("which, words", [
    (signal.SIGINT, ["-a", "exact"]),
    (signal.SIGINT, ["-a", "milp"]),
    (signal.SIGTERM, ["-a", "ig", "--iterations", "1000000000"]),
    (signal.SIGINT, ["--seconds", "3600", "--threads", "2"])])
def test_a_signal_gives_the_best_order_so_far(flowlab, which, words):
    with solving(flowlab, "ta051", *words) as process:
        wait_until(lambda: catches(process, which))
        loading = cpu_seconds(process.pid)
        wait_until(lambda: cpu_seconds(process.pid) > loading + 0.2)
        process.send_signal(which)
        output, messages = process.communicate(timeout=30)
    assert process.returncode == 75
    assert messages == "Interrupted: this is the best order so far.\n"
    best = json.loads(output)
    scored = flowlab("eval", "ta051", "--sequence", ",".join(map(str, best["sequence"])), "--json")
    assert best["objective"] == json.loads(scored.stdout)["objective"] < 4200
    assert best["status"] == "interrupted" and not best["optimal"]


def test_a_terminal_shows_the_best_value_the_bound_and_the_time_left(flowlab):
    with terminal(100) as (screen, device), \
            solving(flowlab, "ta051", "--seconds", "600", stderr=device) as process:
        line = read_until(screen, r"best (\d+), bound (\d+) \(gap [\d.]+%\), \d+ (min|h) .* left")
        process.send_signal(signal.SIGINT)
        read_until(screen, "\r\x1b\\[KInterrupted")
        best = json.loads(process.communicate(timeout=30)[0])
    assert int(line[2]) <= best["lower_bound"] < best["objective"] <= int(line[1])


def test_the_line_never_wraps(flowlab):
    with terminal(20) as (screen, device), solving(flowlab, "ta051", "-a", "exact", stderr=device):
        assert len(read_until(screen, "\x1b\\[K(.+?)\r")[1]) == 19
