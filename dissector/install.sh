#!/usr/bin/env bash
# Builds the Wireshark plugin and installs it for the current user. With --lua, installs the Lua file,
# which needs no build. With --remove, takes both away again.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/setup.sh
. scripts/setup.sh

plugins=$HOME/.local/lib/wireshark/plugins

case "$*" in
  "") ;;
  --remove)
    rm -fv "$plugins"/*/epan/babelspec.so "$plugins/babel-rtt.lua"
    exit
    ;;
  --lua)
    install -D -m 644 dissector/babel-rtt.lua "$plugins/babel-rtt.lua"
    echo "Installed $plugins/babel-rtt.lua. Restart Wireshark to load it."
    exit
    ;;
  -h | --help)
    echo "Usage: dissector/install.sh [--lua | --remove]"
    echo "Installs the Wireshark plugin under $plugins."
    exit
    ;;
  *) die "usage: dissector/install.sh [--lua | --remove]" ;;
esac

install_packages build dissector
series=$(pkg-config --modversion wireshark | cut -d. -f1,2) ||
  die "the Wireshark SDK is not installed"
# Configured again in any case, since the SDK may be new.
if [ -e build/build.ninja ]; then
  configure -DBABELSPEC_DISSECTOR=ON
else
  configure -DBABELSPEC_DISSECTOR=ON -DBABELSPEC_TESTS=OFF
fi
build babelspec-plugin
install -D -m 644 "build/wireshark/$series/epan/babelspec.so" "$plugins/$series/epan/babelspec.so"
echo "Installed $plugins/$series/epan/babelspec.so. Restart Wireshark to load it."
[ "$(id -u)" != 0 ] || say "Wireshark loads no personal plugin when it runs as root; see docs/dissector.md."
