#!/usr/bin/env bash
# Installs what is missing, builds everything and runs every test.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/dependencies.sh --tests
cmake --preset tests --log-level=WARNING "$@"
cmake --build build
ctest --test-dir build --output-on-failure --parallel "$(nproc)"
# Debian's packages belong to this Python, which may not be the first on the PATH.
/usr/bin/python3 -m pytest --quiet --numprocesses 2 --dist loadfile
