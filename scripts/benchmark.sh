#!/usr/bin/env bash
# Prints each benchmark's figures beside its targets. Let nothing else run meanwhile.
# Usage: scripts/benchmark.sh [SUITE...] [OPTIONS OF THE SUITE quality]
set -euo pipefail
cd "$(dirname "$0")/.."

suites=()
while (($# > 0)) && [[ $1 != -* ]]; do
  suites+=("$1")
  shift
done
all=(no_wait_scan permutation wide_models certificates anytime rivals threads no_wait_proofs methods limits
  parts populations decoding parallel_shops runner own_algorithms own_objectives python_ties report false_claims race race_ranges quality)
((${#suites[@]} > 0)) || suites=("${all[@]}")
for suite in "${suites[@]}"; do
  if [[ " ${all[*]} " != *" $suite "* ]]; then
    echo "There is no suite '$suite'; there are: ${all[*]}" >&2
    exit 2
  fi
done

scripts/dependencies.sh --tests
cmake --preset tests --log-level=WARNING >&2
cmake --build build >&2
build/flowlab --version
# As the program sets it for its own runs.
export GOMP_SPINCOUNT=10000

for suite in "${suites[@]}"; do
  printf '\n### %s\n\n| What | Figure | Target | |\n| --- | --- | --- | --- |\n' "$suite"
  if [[ $suite == quality ]]; then
    /usr/bin/python3 tests/bench/quality.py "$@"
  elif [[ -f tests/bench/$suite.py ]]; then
    /usr/bin/python3 "tests/bench/$suite.py"
  else
    "build/bench_$suite"
  fi
done
