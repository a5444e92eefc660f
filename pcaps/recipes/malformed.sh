#!/usr/bin/env bash
# A neighbour sends babeld one odd sub-TLV after another. Needs text2pcap, which comes with tshark.
set -euo pipefail
here=$(dirname "$0")
seconds=0

# packet TLV...: from fe80::2, 4 s after the last one, in the form that text2pcap reads.
packet() {
  local body
  body=$(tr -d ' ' <<<"$*")
  local size=$((${#body} / 2))
  printf '00:00:%02d 0000 ' "$seconds"
  printf '60000000 %04x 1101 fe80%028x ff02%028x 1a281a28 %04x 0000 2a02 %04x %s\n' \
    $((size + 12)) 2 $((0x10006)) $((size + 12)) "$size" "$body" | tr -d ' ' | sed 's/../& /g'
  seconds=$((seconds + 4))
}

# tlv TYPE FIELD...: a TLV or a sub-TLV.
tlv() {
  local body
  body=$(tr -d ' ' <<<"${*:2}")
  printf '%02x%02x%s' "$1" $((${#body} / 2)) "$body"
}

now() { printf '%08x' $((1000000000 + seconds * 1000000 + ${1:-0})); }
hello() { tlv 4 0000 "$(printf '%04x' $((seconds / 4)))" 0190 "$@"; }
stamped_hello() { hello "$(tlv 3 "$(now)")"; }
ihu() { tlv 5 0300 0060 04b0 0000000000000001 "$@"; }
update() { tlv 6 0000 0200000000000002 && tlv 8 0200 3000 0640 0001 0000 20010db8 "$@"; }

stimuli() {
  packet "$(stamped_hello)" "$(ihu)"
  packet "$(stamped_hello)" "$(ihu "$(tlv 3 00000001)")"                         # Short, in an IHU.
  packet "$(hello "$(tlv 3 "$(now)" ffff)")"                                     # Long.
  packet "$(hello 00 "$(tlv 1 0000)" "$(tlv 3 "$(now)")")"                       # After padding.
  packet "$(hello "$(tlv 3 0001)")" "$(ihu)"                                     # Short, in a Hello.
  packet "$(stamped_hello)" "$(update 0001 "$(tlv 3 "$(now)")")"                 # Misplaced.
  packet "$(stamped_hello)" "$(update 0002 "$(tlv 200 00)")"                     # Unknown and mandatory.
  packet "$(stamped_hello)" "$(update 0003 "$(tlv 100 00)")" "$(ihu)"            # Unknown and optional.
  packet "$(stamped_hello)" "$(update 0004 6405 00)"                             # Runs past its TLV.
  packet "$(stamped_hello)" "$(ihu "$(tlv 3 00000001 "$(now 5000000)")")"        # Received after it was sent.
}

stimuli | text2pcap -q -N eth0 -l 101 -t %H:%M:%S - - |
  "${BABELSPEC:-$here/../../build/babelspec}" replay - --to babeld --record "${OUT:-$here/..}/malformed.pcapng"
