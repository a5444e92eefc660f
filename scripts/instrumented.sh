# shellcheck shell=bash
# The Clang builds that fuzzing, the sanitizers and coverage use. Source it from the top of the checkout.

# shellcheck source=scripts/setup.sh
. scripts/setup.sh

export ASAN_SYMBOLIZER_PATH=/usr/bin/llvm-symbolizer-19 UBSAN_OPTIONS=print_stacktrace=1

# configure_with_clang FOLDER FLAGS [CMAKE OPTION...]
configure_with_clang() {
  install_packages build test fuzz
  cmake -S . -B "$1" -G Ninja -DCMAKE_UNITY_BUILD=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_C_COMPILER=clang-19 \
    -DCMAKE_CXX_COMPILER=clang++-19 -DCMAKE_C_FLAGS="$2" -DCMAKE_CXX_FLAGS="$2" "${@:3}" >/dev/null ||
    die "CMake could not configure $1"
}

# build_in FOLDER TARGET...
build_in() { ninja -C "$1" -j "${JOBS:-$(nproc)}" "${@:2}" >&2 || die "the build failed"; }

# The library's assertions catch what stays inside its buffer, such as reading past the end of a span.
sanitizers='-gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS'

configure_sanitized() {
  configure_with_clang build/sanitized "-O1 $sanitizers -fsanitize=fuzzer-no-link" -DBABELSPEC_FUZZ=ON
}
