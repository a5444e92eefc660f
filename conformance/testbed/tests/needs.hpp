#pragma once

// Why a test cannot run on this machine, if it cannot.

#include <gtest/gtest.h>

#include "conformance/testbed/daemon.hpp"
#include "conformance/testbed/sandbox/sandbox.hpp"
#include "support/error.hpp"

namespace babelspec::testbed {

inline std::string why_no_sandbox() {
  try {
    const Sandbox sandbox({});
    return {};
  } catch (const Error& error) {
    if (std::string_view(error.what()).find("allow user namespaces") == std::string_view::npos) throw;
    return error.what();
  }
}

inline std::string why_no_daemon(const std::string& name) {
  if (name == "reference") return {};
  if (std::string reason = why_no_sandbox(); !reason.empty()) return reason;
  try {
    find_daemon(read_target_file(name));
    return {};
  } catch (const Error& error) {
    if (std::string_view(error.what()).find("is not installed") == std::string_view::npos) throw;
    return error.what();
  }
}

}  // namespace babelspec::testbed

#define SKIP_IF(reason) \
  if (const std::string skip_reason = reason; !skip_reason.empty()) GTEST_SKIP() << skip_reason
