#!/usr/bin/env bash
# ./dev lint [--fix] [FOLDER...]: checks the format of C++ and Bazel files, then
# runs shellcheck, ruff, mypy and clang-tidy. With --fix it only rewrites the format.
# With no folder it also checks the order of the packages.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly BUILDIFIER_VERSION=8.2.1

# Debian has no buildifier, but its npm package holds the binaries.
install_buildifier() {
  local folder=$ROOT/.cache/buildifier-$BUILDIFIER_VERSION
  PATH=$PATH:$folder
  command -v buildifier >/dev/null && return
  command -v npm >/dev/null || install_packages npm ca-certificates
  mkdir -p "$folder"
  local archive
  archive=$(cd "$folder" && npm pack --silent "@bazel/buildifier@$BUILDIFIER_VERSION")
  tar -xzf "$folder/$archive" -C "$folder" --transform='s,.*,buildifier,' \
    "package/buildifier-linux_$(dpkg --print-architecture)"
  chmod +x "$folder/buildifier"
}

# Debian 12 has no ruff, but conda-forge does.
install_ruff() {
  local folder=$ROOT/.cache/ruff
  PATH=$PATH:$folder/bin
  command -v ruff >/dev/null && return
  command -v micromamba >/dev/null || die "lint: install ruff, or micromamba to fetch it"
  micromamba create --quiet --yes --prefix "$folder" --channel conda-forge ruff >&2
}

# Lists the files under FOLDERS whose paths match the extended regular expression.
files() {
  find "${FOLDERS[@]}" \( -name .git -o -name .cache \) -prune -o -type f -print |
    sed 's,^\./,,' | { grep -E "$1" || true; } | sort
}

readonly CPP='\.(h|cc)$'
readonly PYTHON='\.py$'
readonly STARLARK='(^|/)(WORKSPACE|[^/]*\.(bazel|bzl))$'
readonly SHELL_SCRIPTS='(\.sh|\.bash|^dev|^\.ci/run)$'

cd "$ROOT"
fix=false
[[ ${1:-} != --fix ]] || { fix=true && shift; }
readonly FOLDERS=("${@:-.}")
for folder in "${FOLDERS[@]}"; do
  [[ -d $folder ]] || die "lint: $folder is not a folder of the checkout"
done
install_packages clang-format-19 clang-tidy-19 shellcheck mypy "${TEST_PACKAGES[@]}" "${MPI_PACKAGES[@]}"
install_buildifier
install_ruff

if $fix; then
  files "$CPP" | xargs -r clang-format-19 -i
  files "$STARLARK" | xargs -r buildifier --lint=fix --warnings=load
  files "$PYTHON" | xargs -r ruff format --no-cache --quiet
  exit
fi

failed=()
files "$CPP" | xargs -r clang-format-19 --dry-run --Werror || failed+=(clang-format)
# Bazel 4 has the C++ and shell rules built in, with nowhere to load them from.
native_rules=-native-cc-binary,-native-cc-common,-native-cc-info,-native-cc-library,-native-cc-test
native_rules+=,-native-sh-binary,-native-sh-library,-native-sh-test
files "$STARLARK" | xargs -r buildifier --mode=check --lint=warn --warnings="$native_rules" ||
  failed+=(buildifier)
files "$SHELL_SCRIPTS" | xargs -r shellcheck --external-sources --source-path=SCRIPTDIR ||
  failed+=(shellcheck)
files "$PYTHON" | xargs -r ruff check --no-cache --quiet || failed+=(ruff)
files "$PYTHON" | xargs -r /usr/bin/mypy --strict --cache-dir=/dev/null || failed+=(mypy)
files "$CPP" | xargs -r dirname | sort -u | xargs -r -n 1 -P "$(nproc)" tools/tidy.sh ||
  failed+=(clang-tidy)
(($#)) || tools/layers.sh || failed+=(layers)
((${#failed[@]} == 0)) || die "lint: findings from ${failed[*]}"
echo "lint: clean"
