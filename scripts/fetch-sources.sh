#!/usr/bin/env bash
# Fetches the pinned sources of the small libraries, for a build without the internet.
# Usage: scripts/fetch-sources.sh [FOLDER]
set -euo pipefail
checkout=$(realpath "$(dirname "$0")/..")
folder=$(realpath -m -- "${1:-$checkout/third-party}")

cmake -DFOLDER="$folder" -P "$checkout/cmake/Pins.cmake"
echo "The sources are in $folder"
[[ $folder == "$checkout/third-party" ]] || printf 'Build with -DFLOWLAB_SOURCES=%q\n' "$folder"
