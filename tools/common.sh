# shellcheck shell=bash
# What the scripts behind ./dev share: the checkout's root, Bazel, and installing.

set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
readonly ROOT

# shellcheck disable=SC2034 # The scripts that source this file read these.
{
  readonly BUILD_PACKAGES=(g++ libabsl-dev libgmp-dev libboost-dev libmpfr-dev libflint-dev libcli11-dev
    zlib1g-dev)
  readonly PEER_PACKAGES=(libflint-arb-dev libntl-dev libbenchmark-dev)
  readonly TEST_PACKAGES=("${BUILD_PACKAGES[@]}" "${PEER_PACKAGES[@]}" libgmock-dev pari-gp
    singular-ui singular-modules python3-sympy python3-numpy)
  readonly MPI_PACKAGES=(libopenmpi-dev openmpi-bin)
}

die() {
  echo "dev: $*" >&2
  exit 1
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing. Without dpkg it
# does nothing, and the build names the library that it lacks.
install_packages() {
  command -v dpkg-query >/dev/null || return 0
  local installed missing
  installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' |
    sed -n 's/^installed //p')
  mapfile -t missing < <(printf '%s\n' "$@" | grep -vxFf <(echo "$installed"))
  ((${#missing[@]})) || return 0
  echo "dev: installing ${missing[*]}" >&2
  # Standard input and output belong to the program that `./dev run` starts.
  {
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
      apt-get install -qq --no-install-recommends "${missing[@]}"
  } </dev/null >&2
}

# Runs Bazel: the command in $BAZEL, else the one on PATH, else Debian's.
run_bazel() {
  if ! command -v "${BAZEL:-bazel}" >/dev/null || [[ -d /usr/share/bazel ]]; then
    install_packages bazel-bootstrap bazel-platforms bazel-rules-java bazel-skylib
  fi
  "${BAZEL:-bazel}" "$@"
}

# Builds targets of this workspace from any folder, leaving standard streams alone.
build() {
  (cd "$ROOT" && run_bazel build --ui_event_filters=-info --show_result=0 "$@") </dev/null >&2
}
