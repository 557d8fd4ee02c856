"""Each way to install with pip. The wheels hold the finished build, and no index is asked."""

import os
import shutil
import subprocess
import sys

import pytest

EXPERIMENT = """
budget = { iterations = 2 }
instances = [{ names = "ta001..002" }]
algorithms = [{ name = "neh" }, { name = "mine", python = "mine.py:search" }]
"""
SESSION = """
import importlib.metadata, sys, flowlab
assert flowlab.__file__.startswith(sys.prefix)
assert flowlab.solve(flowlab.instance("ta001"), "neh").objective == 1286
print(flowlab.__version__, importlib.metadata.version("flowlab"), flowlab._core.version)
"""
# Debian's h5py goes by another name in pip's eyes, so dependencies are not checked.
OFFLINE = ("--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir",
           "--disable-pip-version-check")


class Site:
    """A virtual environment that is never activated, and a copy of the checkout."""

    def __init__(self, flowlab):
        self.flowlab = flowlab
        self.checkout = flowlab.folder / "check out"
        self.bin = flowlab.folder / "environment" / "bin"
        self.variables = {"PATH": os.defpath, "HOME": str(flowlab.folder),
                          "GIT_ALLOW_PROTOCOL": "file"}
        shutil.copytree(flowlab.root, self.checkout, ignore=shutil.ignore_patterns(
            ".*", "build", "build-*", "results", "tests", "third-party", "__pycache__"))
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip",
                  self.bin.parent)

    def call(self, *command, **variables):
        done = subprocess.run(list(map(str, command)), cwd=self.flowlab.folder, text=True,
                              env={**self.variables, **variables}, capture_output=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def pip(self, command, *words):
        self.call(self.bin / "python", "-m", "pip", command, *OFFLINE, *words,
                  FLOWLAB_BUILD=str(self.flowlab.program.parent))

    def use(self, program, *words):
        """With the copy deleted, and the checkout that the build came from hidden."""
        shutil.rmtree(self.checkout, ignore_errors=True)
        return self.call("unshare", "--mount", "--map-root-user", "sh", "-c",
                         'mount -t tmpfs none "$0" && exec "$@"', self.flowlab.root,
                         self.bin / program, *words)


def from_checkout(site):
    site.pip("install", site.checkout)


def from_wheel(site):
    site.pip("wheel", site.checkout)
    shutil.rmtree(site.checkout)
    site.pip("install", *site.flowlab.folder.glob("flowlab-*-linux_*.whl"))


def from_git(site):
    for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
        site.call("git", "-C", site.checkout, "-c", "user.name=test", "-c",
                  "user.email=test@invalid", *words)
    site.pip("install", "git+" + site.checkout.as_uri())


def version_of(flowlab):
    return flowlab("--version").stdout.split()[1]


@pytest.mark.parametrize("route", [from_checkout, from_wheel, from_git])
def test_pip_gives_the_module_and_the_command(flowlab, route):
    site = Site(flowlab)
    route(site)
    assert site.use("python", "-c", SESSION).split() == 3 * [version_of(flowlab)]
    flowlab.write("e.toml", EXPERIMENT)
    flowlab.write("mine.py", "def search(run):\n    run.offer(run.neh())\n")
    site.use("flowlab", "run", "e.toml")
    assert [record["status"] for record in flowlab.records("e.h5")] == 4 * ["ok"]
    site.use("flowlab", "report", "e.h5", "-o", "report")
    assert "mine" in (flowlab.folder / "report" / "report.html").read_text()
    assert "#SBATCH" in site.use("flowlab", "submit", "e.toml", "--dry-run")
    assert (site.bin.parent / "include" / "flowlab" / "plugin.hpp").exists()


def test_the_analysis_installs_alone_and_whole(flowlab):
    site = Site(flowlab)
    package = site.checkout / "analysis" / "flowlab"
    files = {file.relative_to(package) for file in package.rglob("*")}
    site.pip("install", package.parent)
    version, folder = site.use(
        "python", "-c", "import importlib.metadata, flowlab; flowlab.load;"
        "print(importlib.metadata.version('flowlab'), flowlab.__path__[0])").split()
    assert [file for file in files if not os.path.exists(f"{folder}/{file}")] == []
    assert version == version_of(flowlab)
    assert f"\nversion: {version}\n" in (flowlab.root / "CITATION.cff").read_text()
