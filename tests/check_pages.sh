#!/usr/bin/env bash
# check_pages.sh PAGE...: runs the examples of Markdown pages.
#
# In a ```console block, "$ " starts a command, and "> " or a closing backslash
# continues it. The lines after it are what it prints, on both streams; "..."
# stands for any text. A page's commands run in one shell, in a fresh folder that
# holds examples/. There `mme`, `./dev run` and `bazel run` start the programs
# that are already built.
#
# A ```cpp block with a main must equal a file in examples/.

# The pages' commands share this shell, so its own names start with "_".
readonly _ROOT=$PWD
_SCRATCH=$(mktemp -d "${TEST_TMPDIR:-/tmp}/pages.XXXXXX")
readonly _SCRATCH
trap 'rm -rf "$_SCRATCH"' EXIT

_install_programs() {
  mkdir "$_SCRATCH/bin"
  ln -s "$_ROOT"/cli/mme* "$_SCRATCH/bin"
  printf '#!/bin/sh\nshift\nexec mme "$@"\n' >"$_SCRATCH/bin/dev"
  cat >"$_SCRATCH/bin/bazel" <<END
#!/bin/sh
program=$_ROOT/\$(echo "\$2" | tr : /)
shift 2
[ "\$1" != -- ] || shift
exec "\$program" "\$@"
END
  chmod +x "$_SCRATCH/bin/dev" "$_SCRATCH/bin/bazel"
  PATH=$_SCRATCH/bin:$PATH
}

_set_status() { return "$1"; }

# Runs the command that has been collected, if any, and compares its output.
_run_command() {
  [[ -n $_command ]] || return 0
  _set_status "$_status"
  eval "$_command" >"$_SCRATCH/output" 2>&1 </dev/null
  _status=$?
  local _actual _pattern=${_expected%$'\n'} _special
  _actual=$(<"$_SCRATCH/output")
  for _special in "\\" '*' '?' '[' '('; do
    _pattern=${_pattern//"$_special"/"\\$_special"}
  done
  # shellcheck disable=SC2053 # The right side is a pattern.
  if [[ $_actual != ${_pattern//.../*} ]]; then
    printf '%s: $ %s\n--- expected\n%s--- got\n%s\n\n' \
      "$_place" "$_command" "$_expected" "$_actual"
    _failed=1
  fi
  _command='' _expected=''
}

_take_console_line() {
  if [[ $1 == '$ '* ]]; then
    _run_command
    _command=${1:2} _place=$_page:$_number
  elif [[ -z $_expected && $1 == '> '* ]]; then
    _command+=$'\n'${1:2}
  elif [[ -z $_expected && $_command == *\\ ]]; then
    _command+=$'\n'$1
  else
    _expected+=$1$'\n'
  fi
}

_check_program() {
  [[ $_program == *'int main('* ]] || return 0
  local file
  for file in "$_ROOT"/examples/*.cc; do
    [[ $(<"$file")$'\n' != "$_program" ]] || return 0
  done
  echo "$_page:$_number: this program equals no file in examples/"
  _failed=1
}

_check_page() (
  _page=$1 _number=0 _block='' _command='' _expected='' _status=0 _failed=0
  mapfile -t _lines <"$_page" || exit
  cd "$(mktemp -d "$_SCRATCH/page.XXXXXX")" || exit
  mkdir examples && ln -s "$_ROOT"/examples/* examples && ln -s ../bin/dev dev
  for _line in "${_lines[@]}"; do
    _number=$((_number + 1))
    if [[ $_line == '```'* ]]; then
      _run_command
      [[ $_block != cpp ]] || _check_program
      _block=${_line:3} _program=''
    elif [[ $_block == console ]]; then
      _take_console_line "$_line"
    else
      _program+=$_line$'\n'
    fi
  done
  exit "$_failed"
)

(($# > 0)) || { echo "check_pages.sh: no pages" && exit 1; }
_install_programs
_result=0
for _page; do
  _check_page "$_page" || _result=1
done
exit "$_result"
