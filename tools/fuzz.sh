#!/usr/bin/env bash
# ./dev fuzz [SECONDS]: runs the targets of formats/fuzz side by side under ASan and
# UBSan, for ten minutes by default.
#
# libFuzzer needs Clang, while Bazel builds with the system's compiler, so the code
# is compiled here: one unit a folder, and again only when it has changed.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly DURATION=${1:-600}
readonly WORK=${XDG_CACHE_HOME:-$HOME/.cache}/mme-fuzz
# Later versions of Clang's ABI mangle some of Abseil's names unlike its libraries.
readonly CLANG=(clang++-19 -std=c++20 -fclang-abi-compat=17 -I. -w -O1 -gline-tables-only -ffunction-sections
  "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all)

# Compiles the files as one unit, and prints the object's path.
compile() {
  local unit object
  unit=$(printf '#include "%s"\n' "$@")
  object=$WORK/$({ echo "${CLANG[*]}" && "${CLANG[@]}" -E -xc++ - <<<"$unit"; } | sha256sum | cut -c 1-16).o
  [[ -e $object ]] || "${CLANG[@]}" -c -xc++ - -o "$object" <<<"$unit" || return
  echo "$object"
}

# Writes each string in the readers' tests as a seed into the folder.
write_seeds() {
  local text count=0
  while IFS= read -r text; do
    count=$((count + 1))
    printf %b "${text:1:-1}" >"$1/seed$count" 2>/dev/null
  done < <(grep -ohP '"([^"\\]|\\.)+"' formats/*_test.cc | sed 's/\\"/\\x22/g' | sort -u)
  sed -n '/kPhcpack.*R"(/,/^)";/{s/.*R"(//;/^)";/!p}' formats/polynomials_test.cc >"$1/phcpack"
  printf "\x93NUMPY\1\0\x39\0{'descr': '<f2', 'fortran_order': True, 'shape': (2, 2)}\n12345678" >"$1/npy"
  { gzip <<<'1,2' && gzip <<<'3,4'; } >"$1/gzip"
}

cd "$ROOT"
[[ $DURATION =~ ^[1-9][0-9]*$ ]] || die "usage: ./dev fuzz [SECONDS]"
install_packages "${BUILD_PACKAGES[@]}" clang-19 libclang-rt-19-dev
mkdir -p "$WORK/seeds"
write_seeds "$WORK/seeds"

objects=("$(compile base/{errors,number,point_set,simd_path,support}.cc base/internal/{coded_ring,context,float_mode,guard,machine,memo,pages,system,threads}.cc)")
for folder in formula{,/internal} oracles{,/internal} formats{,/testing} formats/internal{,/*/}; do
  mapfile -t files < <(find "$folder" -maxdepth 1 -name '*.cc' ! -name '*_test.cc' | sort)
  objects+=("$(compile "${files[@]}")")
done
mapfile -t absl < <(find "$(dirname "$(g++ -print-file-name=libabsl_base.a)")" -name 'libabsl_*.a')

names=()
for source in formats/fuzz/*_fuzz.cc; do
  names+=("$(basename "$source" .cc)")
  "${CLANG[@]}" -o "$WORK/${names[-1]}" "$(compile "$source")" "${objects[@]}" \
    -Wl,--gc-sections,--start-group "${absl[@]}" -Wl,--end-group -lmpfr -lgmp -lz
done

cd "$WORK"
runs=()
for name in "${names[@]}"; do
  mkdir -p "$name.corpus"
  "./$name" "-max_total_time=$DURATION" -max_len=1024 -timeout=60 -print_funcs=0 \
    "-artifact_prefix=$WORK/$name." "$name.corpus" seeds 2>"$name.log" &
  runs+=($!)
done
status=0
for i in "${!runs[@]}"; do
  wait "${runs[i]}" || status=1
  echo "${names[i]}: $(tail -n 1 "${names[i]}.log")"
done
((status == 0)) || die "a target failed; its log and its input are in $WORK"
