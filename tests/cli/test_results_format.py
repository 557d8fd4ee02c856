"""Files of every format version still open, and other programs read them as the manual says."""

import csv
import io
import json
import re
import shutil
import subprocess
import sys

import h5py
import pytest
from launches import counts

from flowlab import load


@pytest.fixture
def version_1(flowlab):
    """A launch that was killed: nine runs are in the file, and three in the journal."""
    for suffix in ("h5", "h5.journal"):
        shutil.copy(flowlab.fixtures / "results" / f"version-1.{suffix}",
                    flowlab.folder / f"study.{suffix}")
    return "study.h5"


def test_version_1_opens_whole(flowlab, version_1):
    expected = (flowlab.fixtures / "results" / "version-1.csv").read_text(encoding="utf-8")
    expected = list(csv.DictReader(io.StringIO(expected)))
    assert counts(flowlab, version_1) == (9, 3, 3)
    flowlab("merge", version_1, "-o", "saved-again.h5")
    for name in (version_1, "saved-again.h5"):
        # Later releases may add columns.
        assert [{column: record[column] for column in expected[0]}
                for record in flowlab.records(name)] == expected
        assert "12 runs checked, 0 wrong" in flowlab("verify", name).stdout


def test_the_journal_alone_gives_its_runs(flowlab, version_1):
    (flowlab.folder / version_1).unlink()
    assert [record["replicate"] for record in flowlab.records(version_1)] == ["2"] * 3


def test_a_parameter_survives_a_later_column_of_its_name(flowlab, monkeypatch):
    monkeypatch.setenv("FLOWLAB_PROGRAM", str(flowlab.program))
    old = flowlab.fixtures / "results" / "release-1.1" / "factories"
    shutil.copy(old.with_suffix(".h5"), flowlab.folder / "e.h5")
    flowlab("merge", "e.h5", "-o", "saved-again.h5")
    columns = ["label", "parameter_factories", "parameter_fingerprint", "factories", "fingerprint"]
    for name in ("e.h5", "saved-again.h5"):
        assert sorted(map(list, load(flowlab.folder / name)[columns].values)) == (
            [["mine", 2, "short", 1, ""]] * 6 + [["mine", 3, "short", 1, ""]] * 6)
        assert "12 runs checked, 0 wrong" in flowlab("verify", name).stdout
        assert "winner     mine parameter_factories=3\n" in flowlab("status", name).stdout
        assert "parameter_factories=3" in flowlab("report", name, "-o", f"on-{name}").stdout
    text = re.sub("factories|fingerprint", r"parameter_\g<0>", old.with_suffix(".toml").read_text())
    # The shell that ran then may be another build than this machine's.
    assert "nothing to do" in flowlab("run", flowlab.write("e.toml", text), "--keep-runs").stderr
    assert len(flowlab.records("e.h5")) == 12


def test_a_condition_on_a_real_column_keeps_its_name_beside_such_a_parameter(flowlab):
    shutil.copy(flowlab.fixtures / "results" / "release-1.1" / "factories.h5", flowlab.folder)
    with h5py.File(flowlab.folder / "factories.h5", "r+") as file:
        file["experiment/report"][()] = '{"where": ["Factories >= 2", "cpu_model!=slow"]}'
    flowlab("merge", "factories.h5", "-o", "new.h5")
    with h5py.File(flowlab.folder / "new.h5") as file:
        assert json.loads(file["experiment/report"][()]) == {
            "where": ["parameter_Factories >= 2", "cpu_model!=slow"]}


@pytest.fixture
def version_2(flowlab):
    """A launch that was killed: twelve runs are in the file, and ten in the journal. Each has
    a solution of several orders."""
    shutil.copytree(flowlab.fixtures / "results" / "version-2", flowlab.folder, dirs_exist_ok=True)
    return list(csv.DictReader((flowlab.folder / "runs.csv").read_text().splitlines()))


def test_version_2_opens_whole(flowlab, version_2, monkeypatch):
    monkeypatch.setenv("FLOWLAB_PROGRAM", str(flowlab.program))
    flowlab("merge", "e.h5", "-o", "saved-again.h5")
    for name in ("e.h5", "saved-again.h5"):
        assert [{column: record[column] for column in version_2[0]}
                for record in flowlab.records(name)] == version_2
        assert "22 runs checked, 0 wrong" in flowlab("verify", name).stdout
        assert list(load(flowlab.folder / name)["restarts"].dropna()) == [6.5] * 6
    (flowlab.folder / "e.h5").unlink()
    assert sorted(run["restarts"] for run in flowlab.records("e.h5")) == ["6.5"] * 2 + ["NaN"] * 8


def test_version_2_resumes(flowlab, version_2):
    assert "2 runs to do" in flowlab("run", "e.toml").stderr
    flowlab("run", "e.toml", "-o", "afresh.h5")
    resumed, afresh = ([(run["run_id"], run["sequence"], run["restarts"], run["in_design"])
                        for run in flowlab.records(name)] for name in ("e.h5", "afresh.h5"))
    assert resumed == afresh and len(resumed) == 24
    assert [run["host"] for run in flowlab.records("e.h5")].count("node1") >= 22
    flowlab("verify", "e.h5")


@pytest.mark.parametrize("language, program", [("python", sys.executable), ("r", "Rscript")])
def test_the_examples_of_the_manual(flowlab, version_1, language, program):
    flowlab("merge", version_1, "-o", version_1)
    manual = (flowlab.root / "docs" / "results.md").read_text(encoding="utf-8")
    example = flowlab.write("example", re.search(f"```{language}\n(.*?)```", manual, re.S)[1])
    output = subprocess.run([program, example], cwd=flowlab.folder, check=True, text=True,
                            stdout=subprocess.PIPE).stdout
    records = flowlab.records(version_1)
    neh = sum(float(record["rpd"]) for record in records if record["label"] == "neh") / 3
    assert float(re.search(r"neh +(\S+)", output)[1]) == pytest.approx(neh, abs=1e-5)
    assert output.splitlines()[-1].strip() == records[0]["sequence"]


def test_the_manual_names_every_column(flowlab, version_1):
    manual = (flowlab.root / "docs" / "results.md").read_text(encoding="utf-8")
    columns = list(flowlab.records(version_1)[0])
    del columns[columns.index("budget") + 1:columns.index("replicate")]
    assert [column for column in columns if f"`{column}`" not in manual] == []
