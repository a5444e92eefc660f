#pragma once

// The results in words and tables, for the console and the HTML page.

#include "conformance/replay/output/table.hpp"
#include "conformance/replay/reenactment/stand_in.hpp"

namespace babelspec::replay {

// Such as "9 Babel packets among 9 frames, over 16.319 s from 2014-03-04 15:42:42 UTC".
std::string headline(const Analysis& analysis);
std::string tlv_line(const Analysis& analysis);

std::optional<Table> file_table(const Analysis& analysis);
Table speaker_table(const Analysis& analysis);
Table rtt_table(const Analysis& analysis);
std::optional<Table> capture_rtt_table(const Analysis& analysis);
Table route_table(const Analysis& analysis, std::size_t max_rows);

inline constexpr std::string_view no_findings = "None, among the rules that a capture can settle.";

// One block of text for the breaches of one rule by one speaker; `link` is that speaker's.
std::string finding_text(const Breaches& breaches, std::string_view link);

std::string in_ms(babel::Duration duration);
// Such as "0 at 10 ms to 150 at 120 ms".
std::string curve_text(const babel::RttConfig& curve);

// Cuts `count` down to `max_rows`, and says so under the table.
std::size_t rows_that_fit(Table& table, std::size_t count, std::size_t max_rows);

std::string summary_text(const Analysis& analysis, const StandIn* stand_in);

}  // namespace babelspec::replay
