#!/usr/bin/env bash
# Links babelref again, statically, as build/static/babelref.
# Debian has no static fmt or toml++, but their code is in their headers. It has a static libmnl since Debian 13.
set -euo pipefail
cd "$(dirname "$0")/../../.."
# shellcheck source=scripts/setup.sh
. scripts/setup.sh
install_packages build
configure_once
build babelref
mkdir -p build/static
cd build/static

archives=/usr/lib/$(c++ -print-multiarch)

mnl=$archives/libmnl.a
[ -e "$mnl" ] || mnl=$PWD/unpacked$mnl
if [ ! -e "$mnl" ]; then
  mkdir -p lists/partial
  # shellcheck disable=SC2016 # These are apt's variables.
  apt-get indextargets --format 'deb $(REPO_URI) trixie main' 'Label: Debian' | sort -u >sources.list
  apt=(apt-get -qq -o Dir::Etc::SourceList="$PWD/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD" -o APT::Sandbox::User="$(id -un)")
  { "${apt[@]}" update && "${apt[@]}" download libmnl-dev/trixie; } || die "could not download Debian 13's libmnl-dev"
  dpkg-deb --extract libmnl-dev*.deb unpacked
fi
[ -e headers.o ] || c++ -std=c++20 -O1 -fkeep-inline-functions -xc++ -c - -o headers.o <<'END'
#define TOML_HEADER_ONLY 0
#define TOML_IMPLEMENTATION
#include <fmt/format-inl.h>
#include <toml++/toml.h>
using namespace fmt::detail;
#define INSTANCES(C) template C fmt::detail::decimal_point_impl(locale_ref); \
                     template thousands_sep_result<C> fmt::detail::thousands_sep_impl(locale_ref);
INSTANCES(char) INSTANCES(wchar_t)
END

cd ..
mapfile -t parts < <(ninja -t query babelref | grep -oE '[^ ]+\.(o|a)$' | sort -u)
c++ -static -pthread -o static/babelref -Wl,--start-group "${parts[@]}" static/headers.o "$mnl" \
  "$archives"/libabsl_*.a "$archives"/libcrypto.a -Wl,--end-group
