#pragma once

#include <gmock/gmock.h>

#include "conformance/report/folder.hpp"
#include "conformance/testbed/tests/needs.hpp"
#include "support/tests/shell.hpp"

namespace babelspec::certify {

using report::Verdict;
using testing::HasSubstr;
using testing::Not;

// Runs the real program.
class CertifyShell : public testing::Test {
 protected:
  report::Report report(const std::string& folder = "out") const {
    return report::read_folder(shell.path() / folder).at(0).report;
  }

  static report::CaseResult result_of(const report::Report& report, const std::string& id) {
    const auto found = std::ranges::find(report.cases, id, &report::CaseResult::id);
    if (found == report.cases.end()) throw std::out_of_range("the report lacks " + id);
    return *found;
  }

  test::Shell shell;
};

}  // namespace babelspec::certify
