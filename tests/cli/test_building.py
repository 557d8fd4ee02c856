"""Building without root, the internet or CBC. Git may read local files only, and nothing whole is
compiled: the libraries here are stand-ins."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PINS = re.findall(r"set\(pin_(\w+) (\S+) (\S+) (\w{40})\)", (ROOT / "cmake/Pins.cmake").read_text())
OFFLINE = {**os.environ, "GIT_ALLOW_PROTOCOL": "file", "LC_ALL": "C"}


def call(*command, status=0, **env):
    done = subprocess.run(list(map(str, command)), env={**OFFLINE, **env}, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == status, done.stdout
    return done.stdout


def commit(repository, text):
    (repository / "library.h").write_text(text)
    git = ("git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@invalid")
    call(*git, "add", ".")
    call(*git, "commit", "-m", text)
    return call(*git, "rev-parse", "HEAD").strip()


def test_fetching_takes_the_pinned_commit_or_leaves_nothing(tmp_path):
    upstream = tmp_path / "upstream"
    call("git", "init", upstream)
    pinned = commit(upstream, "pinned")
    commit(upstream, "later")
    for folder in ("cmake", "scripts"):
        shutil.copytree(ROOT / folder, tmp_path / "check out" / folder)
    pins = tmp_path / "check out/cmake/Pins.cmake"
    script = tmp_path / "check out/scripts/fetch-sources.sh"
    pins.write_text(re.sub(r"https://\S+", upstream.as_uri(), pins.read_text()))
    assert "git cannot fetch" in call(script, tmp_path / "other", status=1)
    assert not list((tmp_path / "other").iterdir())

    pins.write_text(re.sub(r"\w{40}", pinned, pins.read_text()))
    call(script)
    files = list((tmp_path / "check out/third-party").glob("*/*"))
    assert {file.parent.name for file in files} == {f"{pin[0]}-{pin[1]}" for pin in PINS}
    assert {file.read_text() for file in files} == {"pinned"}
    shutil.rmtree(upstream)
    call(script)


@pytest.fixture(scope="module")
def configure(tmp_path_factory):
    """Configures one build folder as on a cluster, and gives what CMake said."""
    build = tmp_path_factory.mktemp("build")

    def configure(*options, status=0):
        said = call("cmake", "-G", "Unix Makefiles", "-S", ROOT, "-B", build,
                    "-DFLOWLAB_SYSTEM_LIBRARIES=OFF", "-DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON",
                    *options, status=status)
        return " ".join(said.split())

    configure.build = build
    return configure


def test_all_that_is_missing_is_named_at_once(configure, tmp_path):
    said = configure(f"-DFLOWLAB_SOURCES={tmp_path}", "-DFLOWLAB_MILP=ON",
                     "-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON", status=1)
    assert re.findall(r"\* (\w+)", said) == ["HDF5", "CBC", "These"]
    assert "libraries: fmt, highway, json, tomlplusplus, xxhash" in said
    assert "scripts/fetch-sources.sh" in said and said.count("Fetching") == 1


def test_a_filled_folder_is_enough_and_milp_says_what_it_lacks(configure, flowlab):
    compiled = re.findall(r"[\w/]+\.cc?\b", (ROOT / "cmake/SmallLibraries.cmake").read_text())
    for name, version, *_ in PINS:
        for file in compiled:
            flowlab.write(f"sources/{name}-{version}/{file}", "")
    said = configure(f"-DFLOWLAB_SOURCES={flowlab.folder}/sources", "-UFLOWLAB_MILP",
                     "-UCMAKE_DISABLE_FIND_PACKAGE_HDF5")
    assert "Fetching" not in said and "without the algorithm milp" in said

    units = json.loads((configure.build / "compile_commands.json").read_text())
    (milp,) = (unit for unit in units if "algorithms_milp" in unit["file"])
    assert f"{flowlab.folder}/sources/fmt-" in milp["command"]
    main = flowlab.write("main.cpp", f"""
        #include "{milp["file"]}"
        int main() {{ std::puts(flowlab::milp_algorithm().refusal({{5, 2}}, {{}})->c_str()); }}""")
    build = flowlab.program.parent
    compiler = re.search(r"CMAKE_CXX_COMPILER:\w+=(.*)", (build / "CMakeCache.txt").read_text())[1]
    call(compiler, "-std=c++20", "-fopenmp", "-Wall", "-Werror", f"-I{build}/include",
         *re.findall(r"-D\w+CBC", milp["command"]), main, build / "core/libflowlab_core.a",
         "-lfmt", "-lhwy", "-lxxhash", "-o", flowlab.folder / "main")
    assert "built without it" in call(flowlab.folder / "main")


def test_the_quickstart_names_the_tools_that_are_missing(tmp_path):
    for tool in ("bash", "dirname", "make"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    said = call(ROOT / "scripts/quickstart.sh", status=1, PATH=str(tmp_path), CXX="")
    assert re.findall(r"\* (\w+ \S+)", said) == ["a C++20", "CMake 3.22"]
