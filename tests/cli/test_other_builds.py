"""Results files that another flowlab wrote: an older one, or one whose HDF5 has or lacks zlib."""

import os
import subprocess

import h5py

EXPERIMENT = 'instances = [{ names = "ta001..002" }]\nalgorithms = [{ name = "neh" }]'


def test_replay_names_the_version_that_an_older_solver_needs(flowlab):
    results = flowlab.fixtures / "replay" / "solvers-1.0.0.h5"
    changed = 0
    for record in flowlab.records(results):
        done = subprocess.run([flowlab.program, "replay", results, "--run", record["run_id"]],
                              capture_output=True, text=True, timeout=120)
        needs = f"this run needs flowlab {record['version']}\n" in done.stderr
        assert (done.returncode, done.stdout.split()[-1], needs) in [
            (0, "identical", False), (1, "DIFFERENT", True)]
        changed += needs
    assert changed > 0


def test_an_hdf5_without_zlib_writes_plainly_and_leaves_compressed_files_alone(flowlab):
    source = flowlab.write("no_zlib.c", "int H5Zfilter_avail(int filter) { return filter != 1; }")
    subprocess.check_call(["cc", "-shared", "-fPIC", source, "-o", source.with_suffix(".so")])
    no_zlib = {"LD_PRELOAD": os.fspath(source.with_suffix(".so"))}
    flowlab.write("e.toml", EXPERIMENT)
    flowlab("run", "e.toml", "-o", "plain.h5", env=no_zlib)
    flowlab("verify", "plain.h5", env=no_zlib)
    flowlab("run", "e.toml", "-o", "packed.h5")
    for name, compression in (("plain.h5", None), ("packed.h5", "gzip")):
        with h5py.File(flowlab.folder / name) as file:
            assert file["runs/objective"].compression == compression

    before = (flowlab.folder / "packed.h5").read_bytes()
    for words in (["run", "e.toml", "-o"], ["export"]):
        refusal = flowlab(*words, "packed.h5", env=no_zlib, status=2).stderr
        assert "packed.h5 is compressed" in refusal and "without zlib" in refusal
    assert (flowlab.folder / "packed.h5").read_bytes() == before
    subprocess.check_call(["h5repack", "-f", "NONE", "packed.h5", "open.h5"], cwd=flowlab.folder)
    flowlab("verify", "open.h5", env=no_zlib)
