#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer under ASan and UBSan.
#
#   scripts/fuzz.sh                      a short run with a fixed seed, as in CI
#   scripts/fuzz.sh SECONDS [TARGET...]  that long for each target, keeping what it learns
#
# A target is tests/fuzz/NAME.cpp. Its comments "// fuzz sources:" and "// fuzz seeds:" give globs
# of the sources to instrument and of the inputs to start from. The rest of the code comes from the
# libraries that scripts/test.sh builds. An input that fails is left in build/fuzz/NAME/.
set -euo pipefail
shopt -s nullglob globstar
cd "$(dirname "$0")/.."

seconds=${1:-}
if [[ ! $seconds =~ ^([1-9][0-9]*)?$ ]]; then
  echo "usage: scripts/fuzz.sh [SECONDS [TARGET...]]" >&2
  exit 2
fi
targets=("${@:2}")
if ((${#targets[@]} == 0)); then
  mapfile -t targets < <(basename -a -s .cpp tests/fuzz/*.cpp)
fi

# listed WHAT TARGET: the files that the target's comments name.
listed() {
  local globs glob
  read -r -a globs <<<"$(sed -n "s|^// fuzz $1: ||p" "tests/fuzz/$2.cpp" | tr '\n' ' ')"
  for glob in "${globs[@]}"; do
    compgen -G "$glob" || { echo "tests/fuzz/$2.cpp: no file matches $glob" >&2; return 1; }
  done
}

# One translation unit, optimised only for a long run: compiling takes longer than the short one.
build() {
  local folder=build/fuzz/$1 level=-O0 packages
  if ((${seconds:-0} > 30)); then level=-O1; fi
  { listed sources "$1"; echo "tests/fuzz/$1.cpp"; } | sed 's|.*|#include "&"|' >"$folder/unit.cpp"
  read -r -a packages <<<"$(pkg-config --cflags --libs fmt libhwy libxxhash cbc hdf5 tomlplusplus \
    libzip expat)"
  clang++ -std=c++20 "$level" -gline-tables-only -D_GLIBCXX_ASSERTIONS -DFLOWLAB_XLSX \
    -I. -Ibuild/include \
    -fsanitize=fuzzer,address,undefined,float-cast-overflow -fno-sanitize-recover=all \
    -fno-sanitize=vptr,alignment,null "$folder/unit.cpp" -o "$folder/fuzzer" -Wl,--as-needed \
    build/runner/libflowlab_runner.[a] build/core/libflowlab_core.[a] "${packages[@]}" \
    -lboost_program_options -l:libgomp.so.1
}

fuzz() {
  local folder=build/fuzz/$1 corpus length seeds
  if [[ -n $seconds ]]; then
    corpus=$folder/corpus
    length=(-max_total_time="$seconds")
  else
    corpus=$folder/short-corpus
    length=(-seed=1 -runs=5000 -max_total_time=5)
    rm -rf "$corpus"
  fi
  mkdir -p "$corpus"
  seeds=$(listed seeds "$1" | paste -s -d ,)
  # Keeping the entropic schedule costs nearly as much as running these parsers.
  if ! "$folder/fuzzer" "${length[@]}" -entropic=0 -max_len=2048 -timeout=30 -malloc_limit_mb=512 \
    ${seeds:+"-seed_inputs=$seeds"} -artifact_prefix="$folder/" "$corpus" >"$folder/log" 2>&1; then
    tail -n 60 "$folder/log"
    return 1
  fi
  echo "$1: $(tail -n 1 "$folder/log")"
}

for target in "${targets[@]}"; do
  mkdir -p "build/fuzz/$target"
  build "$target"
  fuzz "$target"
done
