"""`python -m flowlab.papers NAME`, which `flowlab reproduce` runs."""

import argparse
import difflib
import math
import sys
import tempfile
import textwrap
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..averages import usable
from ..errors import InputError
from ..output.figure import Figure
from ..output.table import Table
from ..readers import read
from . import program
from .catalogue import CURVES, EXPERIMENTS
from .curves import figure2
from .files import FOLDER, experiment_file, summary, write_quick_form

_PASSED_ON = ("workers", "stop_after")
_TABULATED_AFTER = (0, 1, 75)  # done, some runs failed, stopped early


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="flowlab reproduce", allow_abbrev=False,
        description="Runs a paper's experiment, and prints its tables beside the published ones.")
    add = parser.add_argument
    add("name", nargs="?", type=str.lower, metavar="NAME", help="without it, lists the experiments")
    add("--quick", action="store_true", help="run the small form")
    add("-o", "--output", type=Path, default=Path(), metavar="DIR",
        help="where NAME.h5 and the tables' folder NAME go (default: here)")
    add("--no-run", action="store_true", help="tabulate the runs that NAME.h5 has")
    add("--workers", metavar="N", help="as for run")
    add("--stop-after", metavar="SECONDS", help="as for run")
    return parser


def _listing() -> str:
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(8) as pool:
        def row(name: str) -> tuple[str, int, float, int, float, str]:
            full, quick = (program.ask("plan", file, "-o", Path(folder) / "none.h5") for file in
                           (experiment_file(name), write_quick_form(name, Path(folder))))
            return (name, full["runs"], full["core_hours"] or math.nan, quick["runs"],
                    60 * quick["core_hours"] or math.nan, summary(name))

        rows = [(CURVES, 0, 0.0, 0, 0.0, "Figure 2: the learning and forgetting curve"),
                *pool.map(row, EXPERIMENTS)]
    columns = ["name", ("full", "runs"), ("full", "core-hours"), ("quick", "runs"),
               ("quick", "core-minutes"), "gives"]
    caption = f"The experiments in {FOLDER}. Times are the sums of time limits, where set."
    return Table("", caption, pd.DataFrame(rows, columns=columns), decimals=1).text()


def _publish(outputs: Sequence[Table | Figure], folder: Path) -> None:
    for output in outputs:
        output.write(folder)
        if isinstance(output, Table):
            print(output.text())
    print(f"Written to {folder}")


def _shortfall(name: str, done: int, options: argparse.Namespace, results: Path) -> str:
    """Why the runs are not the whole experiment, if they are not."""
    if options.quick:
        return f"the quick form, {done:,} runs"
    plan = program.ask("plan", experiment_file(name), "-o", results)
    if done == plan["runs"] and plan["remaining"] == 0:
        return ""
    return (f"{done:,} good runs; the experiment has {plan['runs']:,}, of which "
            f"{plan['remaining']:,} are still to do")


def _reproduce(name: str, options: argparse.Namespace) -> int:
    options.output.mkdir(parents=True, exist_ok=True)
    folder = options.output / (f"{name}-quick" if options.quick else name)
    path = folder.with_suffix(".h5")
    status = 0
    if not options.no_run:
        file = write_quick_form(name, options.output) if options.quick else experiment_file(name)
        status = program.run(file, path, [f"--{key.replace('_', '-')}={value}" for key in _PASSED_ON
                                          if (value := getattr(options, key)) is not None])
    if status not in _TABULATED_AFTER:
        return status

    results = read(path)
    done = len(usable(results.runs)) if len(results.runs) else 0
    shortfall = _shortfall(name, done, options, path)
    tables = EXPERIMENTS[name].tabulate(results) if done else []
    notes = [f"{name}. {summary(name)}.", EXPERIMENTS[name].instances, *results.warnings]
    if shortfall:
        notes.append(f"NOT COMPARABLE with the published figures: this is {shortfall}.")
        tables = [replace(table, caption=f"{table.caption} (Not the full experiment.)")
                  for table in tables]
    print(*(textwrap.fill(note, 100) for note in notes), "", sep="\n")
    _publish(tables, folder)
    print(f"For the ANOVA and plots: flowlab report {path} -o {folder / 'report'}")
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        if options.name in EXPERIMENTS:
            return _reproduce(options.name, options)
        if options.name == CURVES:
            _publish(figure2(), options.output / CURVES)
        elif options.name is None:
            print(_listing(), end="")
        else:
            names = [CURVES, *EXPERIMENTS]
            near = ([name for name in names if options.name in name]
                    or difflib.get_close_matches(options.name, names) or names)
            raise InputError(f"there is no experiment '{options.name}'; try {', '.join(near)}")
    except (InputError, OSError) as error:
        print(f"flowlab: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
