#!/usr/bin/env bash
# usage: manual.sh PROGRAM OUTPUT [EMULATOR...]
# Writes a man page: NAME.1.in, with its line @HELP@ replaced by every --help of the program.
set -euo pipefail
here=$(dirname "$0") program=$1 output=$2 run=("${@:3}" "$1")

convert() { "${run[@]}" ${1:+"$1"} --help | awk -v command="${1-}" -f "$here/help-to-man.awk"; }

from_help() {
  local command
  convert
  for command in $("${run[@]}" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p'); do
    convert "$command"
  done
}

version=$("${run[@]}" --version)
while IFS= read -r line; do
  if [ "$line" = @HELP@ ]; then from_help; else printf '%s\n' "${line//@VERSION@/$version}"; fi
done <"$here/${program##*/}.1.in" | gzip -9n >"$output.new"
mv "$output.new" "$output"
