"""An installation works from anywhere, with no help from the checkout."""

import json
import shutil
import subprocess

import pytest

EXPERIMENT = """
budget = { iterations = 5 }
replicates = 2
[[instances]]
names = ["ta001..003"]
[[algorithms]]
name = "ig"
k = [2, 4]
"""


def call(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(flowlab):
    """Moved after installing, so that no absolute path can still be right."""
    call("cmake", "--install", flowlab.program.parent, "--prefix", flowlab.folder / "first place")
    return (flowlab.folder / "first place").rename(flowlab.folder / "second place")


def unpack_package(flowlab):
    call("cpack", "--config", flowlab.program.parent / "CPackConfig.cmake", "-B", flowlab.folder)
    (package,) = flowlab.folder.glob("flowlab_*.deb")
    assert "libhdf5" in call("dpkg-deb", "--field", package, "Depends")
    call("dpkg-deb", "--extract", package, flowlab.folder / "root")
    return flowlab.folder / "root" / "usr"


@pytest.mark.parametrize("route", [install, unpack_package])
def test_an_installation_runs_and_reports_by_itself(flowlab, route):
    prefix = route(flowlab)
    flowlab.program = prefix / "bin" / "flowlab"
    data = prefix / "share" / "flowlab"
    assert not [path for path in prefix.rglob("*") if path.is_symlink()]
    assert (prefix / "share" / "bash-completion" / "completions" / "flowlab").stat().st_size > 0

    quickstart = data / "configs" / "quickstart.toml"
    assert json.loads(flowlab("plan", quickstart, "--json").stdout)["runs"] > 0
    assert "#SBATCH" in flowlab("submit", quickstart, "--dry-run").stdout
    flowlab("run", flowlab.write("small.toml", EXPERIMENT), "-o", "small.h5")
    flowlab("report", "small.h5", "-o", "report")
    assert (flowlab.folder / "report" / "report.html").exists()

    # The report must have come from the installed package, not from the checkout's.
    shutil.rmtree(data / "analysis")
    refusal = flowlab("report", "small.h5", "-o", "again", env={"PYTHONPATH": ""}, status=2).stderr
    assert f"cannot find flowlab's Python package: it is neither in {data}/analysis" in refusal


def test_another_program_builds_against_the_library(flowlab):
    prefix = install(flowlab)
    build = flowlab.folder / "build"
    call("cmake", "-G", "Ninja", "-S", flowlab.fixtures / "library_user", "-B", build,
         f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", build)
    makespan, order = call(build / "library_user").split(":")
    scored = flowlab("eval", "ta001", "--sequence", ",".join(order.split()), "--json")
    assert json.loads(scored.stdout)["makespan"] == float(makespan)

    headers = sorted((prefix / "include").rglob("*.hpp"))
    everything = flowlab.write("all.cpp", "".join(f'#include "{path}"\n' for path in headers))
    call("g++", "-std=c++20", "-fsyntax-only", "-I", prefix / "include", everything)
