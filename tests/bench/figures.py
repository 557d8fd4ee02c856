"""What the benchmark scripts share: the program, and the table rows that they print."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FLOWLAB = Path(os.environ.get("FLOWLAB_PROGRAM", ROOT / "build" / "flowlab"))


def _with_unit(value, unit):
    number = f"{value:.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return f"{number} {unit}".strip()


def print_figure(what, value, unit, target="", verdict=""):
    print(f"| {what} | {_with_unit(value, unit)} | {target} | {verdict} |", flush=True)


def print_at_least(what, value, unit, target):
    verdict = "met" if value >= target else "MISSED"
    print_figure(what, value, unit, f"at least {_with_unit(target, unit)}", verdict)


def print_at_most(what, value, unit, target):
    verdict = "met" if value <= target else "MISSED"
    print_figure(what, value, unit, f"at most {_with_unit(target, unit)}", verdict)
