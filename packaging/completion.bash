# shellcheck shell=bash
# Bash completion for mme. It reads the words from mme's own help.

_mme() {
  local program=$1 current=$2 previous=$3 words=
  if ((COMP_CWORD == 1)); then
    words="--help --version $("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\).*/\1/p')"
  elif [[ $previous == --method || $previous == --field-method ]]; then
    words="auto $("$program" methods | grep -xE '[a-z-]+')"
  elif [[ $current == -* ]]; then
    words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
      grep -oE '^  (-[a-z], )?--?[a-z-]+' | tr -d ,)
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

# With no match, Bash completes file names.
complete -o default -F _mme mme
