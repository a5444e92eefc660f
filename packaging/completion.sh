# shellcheck shell=bash
# Bash completion for babelspec and babelref. It asks the program itself for its commands, options and cases.
# Where it offers nothing, bash offers file names.

_babelspec_interfaces() {
  local path
  for path in /sys/class/net/*; do [ ! -e "$path" ] || echo "${path##*/}"; done
}

_babelspec() {
  local program=${1/#\~/$HOME} current=$2 previous=$3
  local help commands command='' word entry='' words='' targets='reference @target_names@'
  COMPREPLY=()
  help=$("$program" --help 2>/dev/null) || return 0
  commands=$(sed -n '/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p' <<<"$help")
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ $'\n'$commands$'\n' = *$'\n'"$word"$'\n'* ]] || continue
    command=$word
    help=$("$program" "$command" --help 2>/dev/null)
    break
  done

  # Bash splits --option=value into three words.
  [ "$current" != = ] || current=
  [ "$previous" != = ] || previous=${COMP_WORDS[COMP_CWORD - 2]}
  # The help's name for the value that the previous word takes, if it takes one.
  if [[ $previous =~ ^--?[a-z][a-z-]*$ ]]; then
    entry=$(sed -En "/^  (-.,)?${previous}[ ,]/{s/^  [^ ]+ ?([^ ]*).*/\\1/p;q;}" <<<"$help")
    [[ $entry != Excludes: && $entry != Needs: ]] || entry=
  fi

  if [[ $entry ]]; then
    case $previous:$entry in
      --only:* | --skip:*) words=$("$program" list --ids) ;;
      --interfaces:*) words=$(_babelspec_interfaces) ;;
      *:TARGET*) words=$targets ;;
      *\{*\}*) entry=${entry#*\{} && entry=${entry%\}*} && words=${entry//,/ } ;;
      *\|*) words=${entry//|/ } ;;
    esac
  elif [[ $current = -* ]]; then
    words=$(sed -En 's/^  (-.,)?(--[a-z0-9-]+).*/\2/p' <<<"$help")
  else
    case ${program##*/}:$command in
      babelref:) words="$commands $(_babelspec_interfaces)" ;;
      *:) words=$commands ;;
      *:certify | *:explore) words=$targets ;;
      *:start) words="${targets#reference } $(_babelspec_interfaces)" ;;
      *:delay) words=$(_babelspec_interfaces) ;;
      *:list | *:explain) words=$("$program" list --ids) ;;
      *:lab) words=$("$program" lab | awk '/^[a-z]/ { print $1 }') ;;
    esac
  fi

  # In a list such as babeld,bird it is the last item that is completed.
  local last=${current##*,} candidates
  read -d '' -ra candidates <<<"$words" || true
  for word in "${candidates[@]}"; do
    [[ $word != "$last"* ]] || COMPREPLY+=("${current%"$last"}$word")
  done
}

complete -o default -F _babelspec babelspec babelref
