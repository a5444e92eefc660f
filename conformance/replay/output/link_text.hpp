#pragma once

// The diagnoses, and the directions of each link, in words.

#include "conformance/replay/analysis/analysis.hpp"
#include "conformance/replay/output/table.hpp"

namespace babelspec::replay {

// What stands in place of diagnoses if there is none.
std::string all_clear(const Analysis& analysis, const diagnosis::Report& report);
// Such as "one-way-link on eth0, frames 9, 20".
std::string where(const Analysis& analysis, const diagnosis::Diagnosis& diagnosis);
std::string diagnosis_text(const Analysis& analysis);

struct HelloCount {
  std::uint64_t seen = 0;
  std::uint64_t missed = 0;
};

// As the receiver's own capture has them, if there is one beside the sender's.
HelloCount hello_count(const diagnosis::Adjacency& adjacency);
// Such as "up at 0.2 s, down at 20 s".
std::string state_over_time(const Analysis& analysis, const diagnosis::Direction& direction);
Table adjacency_table(const Analysis& analysis, std::size_t max_rows);

// A line for each of the first few pairs without an RTT sample.
std::string why_no_samples(const Analysis& analysis);

}  // namespace babelspec::replay
