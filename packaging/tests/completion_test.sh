#!/usr/bin/env bash
# shellcheck source=packaging/tests/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=packaging/completion.sh
. "$build/packaging/completion.bash"

# offered PROGRAM WORD...: the cursor is at the end of the last word.
offered() {
  COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
  _babelspec "$build/$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
  echo "${COMPREPLY[*]}"
}

ends 0 '^certify$' offered babelspec cer
ends 0 '^babeld babelref bird$' offered babelspec certify b
ends 0 '^frr$' offered babelspec certify --verbose f
ends 0 '^--write-baseline$' offered babelspec certify babeld --wr
ends 0 '^virtual real$' offered babelspec certify --clock ''
ends 0 '^virtual$' offered babelspec replay --clock = v
ends 0 '^rfc8966/4.2/bad-magic-ignored$' offered babelspec certify --only rfc8966/4.2/bad
ends 0 '^diamond$' offered babelspec lab dia
ends 0 '^interop-key-rotation$' offered babelspec lab interop-k
ends 0 '^babeld,frr$' offered babelspec lab diamond --nodes babeld,f
ends 0 '^ipv6 ipv4$' offered babelref --transport ''
ends 0 '^--json$' offered babelref status --j
# File names are left to bash.
ends 0 '^$' offered babelspec replay ''
ends 0 '^$' offered babelspec certify --out b
ends 0 '^$' offered babelref -c ''
