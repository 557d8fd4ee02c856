#!/usr/bin/env bash
# Runs the linters on all code, or on the given folders. Needs the build folder of scripts/test.sh.
set -euo pipefail
cd "$(dirname "$0")/.."
folders=("${@:-.}")

files() { git ls-files --cached --others --exclude-standard -- "${folders[@]}" | grep -E "$1" || true; }

status=0
/usr/bin/python3 scripts/layers.py || status=1
files '\.(cpp|hpp)$' | xargs --no-run-if-empty clang-format --dry-run --Werror || status=1
if files '\.(cpp|hpp)$' | xargs --no-run-if-empty grep -Hn '<fmt/core\.h>' | grep .; then
  echo "Include <fmt/format.h>: in fmt 12, <fmt/core.h> has no fmt::format." >&2
  status=1
fi
files '(\.(sh|sbatch|bash)|^\.ci/run)$' | xargs --no-run-if-empty shellcheck || status=1
files '\.py$' | xargs --no-run-if-empty /usr/bin/python3 -m flake8 || status=1
if [[ -n $(files '^analysis/.*\.py$') ]]; then
  /usr/bin/python3 -m mypy --strict analysis/flowlab || status=1
fi
files '\.cpp$' | xargs --no-run-if-empty /usr/bin/python3 scripts/tidy.py || status=1
exit "$status"
