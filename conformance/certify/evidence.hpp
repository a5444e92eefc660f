#pragma once

// What a report shows of a case's frames.

#include <span>
#include <string>
#include <vector>

#include "conformance/report/report.hpp"
#include "conformance/script/bed.hpp"

namespace babelspec::certify {

// A pcapng file of the whole case, with `remark` as a comment on the given frames.
std::string capture_of(script::Bed& bed, std::string_view title, std::span<const std::uint64_t> frames,
                       std::string_view remark);

// The frames around the given ones and around `moment`.
std::vector<report::Packet> timeline_of(const script::Trace& trace, std::span<const std::uint64_t> frames,
                                        babel::Instant moment);

}  // namespace babelspec::certify
