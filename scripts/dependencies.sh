#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that are missing, or says which they are.
# Usage: scripts/dependencies.sh [--tests]
set -euo pipefail

packages=(
  g++ cmake ninja-build pkg-config
  libopenmpi-dev openmpi-bin libhdf5-dev libboost-program-options-dev libhwy-dev
  libtomlplusplus-dev nlohmann-json3-dev libfmt-dev libxxhash-dev libpcg-cpp-dev coinor-libcbc-dev
  python3 python3-h5py python3-numpy python3-pandas python3-scipy python3-matplotlib python3-jinja2
)
if [[ ${1-} == --tests ]]; then
  packages+=(
    git libgtest-dev python3-pytest python3-pytest-xdist hdf5-tools coinor-cbc dpkg-dev file
    slurmctld slurmd slurm-client munge iproute2 procps r-base-core r-cran-irace r-cran-hdf5r
    chromium texlive-latex-base texlive-latex-recommended
    clang libclang-rt-dev libomp-dev clang-format clang-tidy flake8 mypy shellcheck
  )
fi

explain() {
  cat >&2 <<END
$1
On a cluster, load modules for a C++20 compiler (GCC 12 or later), CMake, Ninja, MPI, HDF5, Boost,
Highway, toml++, nlohmann-json, fmt, xxHash, pcg-cpp and CBC, and for reports a Python with h5py,
numpy, pandas, scipy, matplotlib and Jinja2. docs/installation.md has the commands to build with them.
END
  exit 1
}

command -v dpkg-query >/dev/null || explain "This is not Debian or Ubuntu, so nothing was installed."

installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package} ${Provides}\n' |
  sed -n 's/^installed //p' | tr -s ', ' '\n')
missing=()
for package in "${packages[@]}"; do
  grep -qxF -- "$package" <<<"$installed" || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

as_root=()
if ((EUID != 0)); then
  as_root=(sudo)
  [[ -t 0 ]] || as_root+=(--non-interactive)
  if ! command -v sudo >/dev/null || ! "${as_root[@]}" true; then
    explain "These packages are missing, and installing them needs root:
  apt-get install ${missing[*]}"
  fi
fi
echo "Installing ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -qq --yes --no-install-recommends "${missing[@]}" >/dev/null
