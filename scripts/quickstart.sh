#!/usr/bin/env bash
# Installs what is missing, builds flowlab, runs a small experiment and writes its report. Without
# root it goes as far as it can, and says what is missing. Its arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/dependencies.sh --if-possible

has() { command -v "$1" >/dev/null; }
missing=()
has "${CXX:-c++}" || has g++ || has clang++ || missing+=("a C++20 compiler (GCC 11, clang 14 or later)")
has cmake || missing+=("CMake 3.22 or later")
has ninja || has make || missing+=("make or Ninja")
if ((${#missing[@]} > 0)); then
  printf '%s\n' "To build flowlab, you still need:" "${missing[@]/#/ * }" \
    "Load their modules, with those of MPI, HDF5 and Boost. See docs/installation.md." >&2
  exit 1
fi

if has ninja; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
cmake -S . -B build --log-level=NOTICE "$@"
# A login node's cores are shared.
cores=$(nproc)
cmake --build build --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$((cores < 8 ? cores : 8))}"
mkdir -p results
build/flowlab run configs/quickstart.toml -o results/quickstart.h5
if ! build/flowlab report results/quickstart.h5 -o results/quickstart; then
  echo "build/flowlab is built and has made results/quickstart.h5. Only the report is missing." >&2
  exit 1
fi
echo "The report is $PWD/results/quickstart/report.html"
