#!/usr/bin/env bash
# Installs what is missing, builds flowlab, runs a small experiment and writes its report.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/dependencies.sh
cmake --preset release --log-level=WARNING
cmake --build build --target flowlab
mkdir -p results
build/flowlab run configs/quickstart.toml -o results/quickstart.h5
build/flowlab report results/quickstart.h5 -o results/quickstart
echo "The report is $PWD/results/quickstart/report.html"
