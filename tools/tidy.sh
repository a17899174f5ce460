#!/usr/bin/env bash
# tools/tidy.sh FOLDER: runs clang-tidy on the C++ files directly in FOLDER.
#
# Nearly all of clang-tidy's time goes to the system headers, so the files are
# included into one translation unit, which reads those headers once. A unit that
# was clean is not checked again until one of its inputs changes.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly FOLDER=$1
readonly CLEAN_UNITS=${XDG_CACHE_HOME:-$HOME/.cache}/mme-tidy
# Delayed parsing skips the bodies of the many library templates that go unused.
readonly CLANG_FLAGS=(-w -fdelayed-template-parsing)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints a translation unit of the files, giving each entry point its own name.
unit_of() {
  local file index=0
  for file; do
    index=$((index + 1))
    echo "#define main Main$index // NOLINT"
    echo "#define LLVMFuzzerTestOneInput Fuzz$index // NOLINT"
    echo "#include \"$file\""
    echo "#undef main"
    echo "#undef LLVMFuzzerTestOneInput"
  done
}

# Prints a hash of all that decides the findings in the unit, given its flags.
fingerprint() {
  {
    echo "$@"
    g++ -MM -MT '' "$@" "$scratch/unit.cc" | tr -d ':\134' | xargs cat .clang-tidy tools/tidy.sh
  } | sha256sum | cut -d ' ' -f 1
}

# tidy PATH FILE...: checks the files as one unit, compiled for that vector path.
tidy() {
  local path=$1 flags=(-std=c++20 -I. "-DMME_SIMD_$1") key
  shift
  case $path in
    AVX512) flags+=(-march=icelake-server) ;;
    AVX512_EMULATED) flags+=(-DMME_SIMD_AVX512 -march=haswell) ;;
    AVX2) flags+=(-march=haswell) ;;
  esac
  unit_of "$@" >"$scratch/unit.cc"
  key=$(fingerprint "${flags[@]}") || return
  [[ ! -e $CLEAN_UNITS/$key ]] || return 0

  local findings filter="^(\./)?${FOLDER#.}/?[^/]*$"
  if findings=$(GLIBC_TUNABLES=glibc.malloc.hugetlb=1 clang-tidy-19 --quiet \
    --config-file=.clang-tidy --header-filter="$filter" "$scratch/unit.cc" \
    -- "${flags[@]}" "${CLANG_FLAGS[@]}" 2>&1); then
    mkdir -p "$CLEAN_UNITS" && touch "$CLEAN_UNITS/$key"
    return
  fi

  local clash='error: .*(redefinition|ambiguous|overloaded).*clang-diagnostic-error'
  if (($# > 1)) && grep -qE "$clash" <<<"$findings"; then
    echo "tidy: file-local names clash in $FOLDER, which slows this check:"
    grep -E -m 3 "$clash" <<<"$findings"
    local half=$(($# / 2)) status=0
    tidy "$path" "${@:1:half}" || status=1
    tidy "$path" "${@:half+1}" || status=1
    return "$status"
  fi
  grep -vE '^[0-9]+ warnings? (and .*)?generated' <<<"$findings"
  return 1
}

cd "$ROOT"
mapfile -t sources < <(find "$FOLDER" -maxdepth 1 -name '*.cc' | sed 's,^\./,,' | sort)
mapfile -t headers < <(find "$FOLDER" -maxdepth 1 -name '*.h' ! -name 'lanes_*' | sed 's,^\./,,' | sort)
widest=PORTABLE
[[ $(uname -m) != x86_64 ]] || widest=AVX512
tidy "$widest" "${headers[@]}" "${sources[@]}"

# Kernels are one text for every path; only the lane types differ.
if [[ -e $FOLDER/lanes.h && $widest == AVX512 ]]; then
  tidy AVX512_EMULATED "$FOLDER/lanes.h"
  tidy AVX2 "$FOLDER/lanes.h"
  tidy PORTABLE "$FOLDER/lanes.h"
fi
