"""Reads the results file that `flowlab run` writes."""

import json
import shutil
import tempfile
import weakref
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

from ..errors import InputError
from ..program import output_of
from ..runs.arrays import Floats
from ..runs.columns import FLAGS, STORED
from ..runs.race import Race
from ..runs.results import Results

FORMAT_VERSION = 2
# Compression that is built into HDF5 or h5py. For any other filter, HDF5 would load a library.
_FILTERS = {*range(1, 7), h5py.h5z.FILTER_LZF}


def has_journal(path: Path) -> bool:
    return Path(f"{path.resolve()}.journal").exists()


class ResultsFile:
    """`snapshot` is a copy that also has the journal's runs. It is made here if one is needed."""

    def __init__(self, path: Path, snapshot: Path | None = None) -> None:
        self.path, self._source = path, snapshot or path
        if snapshot is None and has_journal(path):
            self._take_snapshot("its newest runs are in its journal")

    def _take_snapshot(self, reason: str) -> None:
        self._source = Path(tempfile.mkdtemp(prefix="flowlab-"), "snapshot.h5")
        weakref.finalize(self, shutil.rmtree, self._source.parent, True)
        output_of("merge", self.path.absolute(), "-o", self._source,
                  purpose=f"{self.path}: {reason}")

    def read(self, sequences: bool = False) -> Results:
        with self._open() as file:
            if "format_version" not in file.attrs or "runs" not in file:
                raise InputError(f"{self.path}: an HDF5 file, but not one of flowlab's results")
            if (version := file.attrs["format_version"]) > FORMAT_VERSION:
                raise InputError(f"{self.path}: results format {version} needs a newer flowlab")
            results = _results(self.path, file, sequences)
            results.has_traces = len(file.get("traces/objective", ())) > 0
        if version < FORMAT_VERSION and set(results.parameters) & set(STORED):
            self._take_snapshot("a parameter has a name that flowlab now uses itself")
            return self.read(sequences)
        results.traces, results.file_instances = self._traces, self._file_instances
        return results

    def _traces(self, rows: Iterable[int]) -> dict[int, tuple[Floats, Floats]]:
        with self._open() as file:
            offsets = file["traces/offsets"][()]
            seconds, objective = file["traces/cpu_seconds"], file["traces/objective"]
            spans = {row: slice(int(offsets[row]), int(offsets[row + 1])) for row in sorted(rows)}
            return {row: (seconds[span], objective[span])
                    for row, span in spans.items() if span.stop > span.start}

    def _file_instances(self, keys: Container[str]) -> Iterator[dict[str, Any]]:
        with self._open() as file:
            stored = file["instances"]
            offsets = stored["offsets"][()]
            for row, (key, kind) in enumerate(zip(stored["key"][()], stored["kind"][()])):
                if _text(kind) == "json" and _text(key) in keys:
                    yield json.loads(stored["text"][offsets[row]:offsets[row + 1]].tobytes())

    @contextmanager
    def _open(self) -> Iterator[h5py.File]:
        # Through a stream HDF5 takes no lock, and shares nothing with the user's own open file.
        try:
            with self._source.open("rb") as stream, h5py.File(stream, rdcc_nbytes=32 << 20) as file:
                if name := _outward_part(file):
                    raise InputError(f"{self.path}: /{name} is a link, is stored in another file "
                                     "or needs a filter plugin; a results file may hold none")
                yield file
        except InputError:
            raise
        except (KeyError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"{self.path}: the results file is damaged: {error}") from error


def _outward_part(file: h5py.File) -> str | None:
    """The name of whatever would make HDF5 open another file. Neither walk follows a link."""
    def link(name: bytes, info: Any) -> str | None:
        return _text(name) if info.type != h5py.h5l.TYPE_HARD else None

    def dataset(name: str, item: Any) -> str | None:
        if not isinstance(item, h5py.Dataset):
            return None
        layout = item.id.get_create_plist()
        filters = {layout.get_filter(place)[0] for place in range(layout.get_nfilters())}
        return name if item.is_virtual or item.external or filters - _FILTERS else None

    found: str | None = file.id.links.visit(link, info=True) or file.visititems(dataset)
    return found


def _results(path: Path, file: h5py.File, sequences: bool) -> Results:
    # Whatever else lies under /runs is the user's own.
    declared = {name: json.loads(_text(names)) for name, names in file["runs"].attrs.items()
                if name in ("parameter_columns", "problem_columns", "recorded_columns")}
    runs = _table(file["runs"], {*STORED}.union(*declared.values()))
    for name in (*FLAGS, "setup_every_sublot"):
        if name in runs and pd.api.types.is_integer_dtype(runs[name]):
            runs[name] = runs[name].astype(bool)
    if sequences:
        jobs, offsets = file["sequences/jobs"][()], file["sequences/offsets"][()]
        runs["sequence"] = [" ".join(str(job or "|") for job in jobs[start:end].tolist())
                            for start, end in zip(offsets, offsets[1:])]
    design_runs = int(file.attrs["design_runs"]) if "design_runs" in file.attrs else None
    race = None
    if plan := _experiment(file, "race"):
        race = Race.of(plan, _experiment(file, "race_course"), design_runs or 0)
        # Spared runs are not missing.
        design_runs = int(np.sum(runs["in_design"])) + race.remaining
    report = dict(json.loads(_experiment(file, "report") or "{}") or {})
    if race or "chosen_by_race" in report:
        runs["chosen_by_race"] = True
    return Results(
        path=path,
        name=_text(file.attrs.get("name", "")) or path.stem,
        runs=runs,
        parameters=declared["parameter_columns"],
        factors=json.loads(_experiment(file, "factors") or "[]"),
        design_runs=design_runs,
        race=race,
        experiment=_experiment(file, "text"),
        report=report,
        arrays=json.loads(_experiment(file, "arrays") or "{}") or {},
        sessions=_table(file.get("sessions", {}), {
            "started", "version", "commit", "compiler", "instruction_set", "slurm_job_id", "host",
            "command", "cut_off"}))


def _experiment(file: h5py.File, name: str) -> str:
    dataset = file.get(f"experiment/{name}")
    return "" if dataset is None else _text(dataset[()])


def _table(group: h5py.Group, names: set[str]) -> pd.DataFrame:
    return pd.DataFrame({name: _column(group[name][()]) for name in group if name in names},
                        copy=False)


def _column(values: Any) -> Any:
    if values.dtype.kind not in "SO":
        # Differences of unsigned counts would wrap around.
        return values.astype(np.int64) if values.dtype.kind in "iu" else values
    # Decoding each distinct text once also makes a million rows share a few strings.
    codes, distinct = pd.factorize(values.astype(object))
    return np.array([_text(value) for value in distinct], dtype=object)[codes]


def _text(value: Any) -> str:
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)
