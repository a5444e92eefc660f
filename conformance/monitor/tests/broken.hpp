#pragma once

#include <gmock/gmock.h>

#include "conformance/monitor/monitor.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::monitor {

inline std::vector<std::string_view> broken(const Monitor& monitor) {
  std::vector<std::string_view> ids;
  for (const RuleInfo& rule : rules()) {
    if (monitor.tally(rule.rule).broken != 0) ids.push_back(rule.id);
  }
  return ids;
}

inline auto only(Rule rule) { return testing::ElementsAre(info(rule).id); }

}  // namespace babelspec::monitor
