#!/bin/sh
# usage: keeps-fields.sh SAMPLE NOW
#
# Succeeds if the JSON file NOW has the schema of the stored SAMPLE, and each of its fields with the same type.
exec jq -nr --slurpfile old "$1" --slurpfile new "$2" '
  def fields: [paths(. != null) as $path | "\([$path[] | strings] | join(".")) (\(getpath($path) | type))"] | unique;
  ($old[0] | fields) - ($new[0] | fields) + if $old[0].schema == $new[0].schema then [] else ["the schema"] end
  | select(. != []) | "lost: \(join(", "))\n" | halt_error(1)'
