"""Calls to the flowlab program."""

import json
import os
import signal
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError


def _command(arguments: Sequence[str | Path]) -> list[str]:
    return [os.environ.get("FLOWLAB_PROGRAM", "flowlab"), *map(str, arguments)]


def ask(*arguments: str | Path) -> Any:
    """What a command prints with --json."""
    done = subprocess.run(_command([*arguments, "--json"]), capture_output=True, text=True)
    if done.returncode != 0:
        raise InputError(done.stderr.strip().removeprefix("flowlab: "))
    return json.loads(done.stdout)


def run(experiment: Path, results: Path, options: Sequence[str]) -> int:
    """The exit status of `flowlab run`, which shows its progress but not its own table."""
    with subprocess.Popen(_command(["run", experiment, "-o", results, *options]),
                          stdout=subprocess.DEVNULL) as child:
        # Only the run itself can stop cleanly, so a signal goes to it while we wait.
        before = {number: signal.signal(number, lambda received, _: child.send_signal(received))
                  for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1)}
        status = child.wait()
    for number, handler in before.items():
        signal.signal(number, handler)
    return status if status >= 0 else 128 - status
