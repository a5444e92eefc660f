#pragma once

// The model's rules and the monitor's, as one list. Each has an entry in a report.

#include <span>

#include "conformance/certify/suite.hpp"
#include "conformance/explore/model/rules.hpp"
#include "conformance/monitor/rules.hpp"

namespace babelspec::explore {

inline constexpr std::size_t entry_count = rule_count + monitor::rule_count;

constexpr std::size_t entry_of(Rule rule) { return static_cast<std::size_t>(rule); }
constexpr std::size_t entry_of(monitor::Rule rule) { return rule_count + static_cast<std::size_t>(rule); }

// In the order of entry_of().
std::span<const certify::Entry> entries();

// Whether breaking it is a failure, and not a warning.
bool binds(std::size_t entry);

// All that a baseline may name: the suite's ids and the model's.
std::vector<std::string> known_ids();

}  // namespace babelspec::explore
