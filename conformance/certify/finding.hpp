#pragma once

// Turns what happened on a bed into a finding: the rule that broke, its impact, the stimulus and the effect.

#include <span>

#include "conformance/certify/evidence.hpp"

namespace babelspec::certify {

// Sets the verdict, and all that follows from which rule broke.
void blame(report::CaseResult& result, const requirements::Requirement& broken, bool fails,
           std::string_view second_reading = {});

// Each fills in `result`, and returns where in the trace to look.
Scene record_outcome(report::CaseResult& result, const script::Outcome& outcome, const script::Bed& bed);
// `ending` is such as "exited with status 3".
Scene record_crash(report::CaseResult& result, const std::string& ending, const script::Bed& bed);
Scene record_breach(report::CaseResult& result, const monitor::Finding& finding,
                    std::span<const requirements::Requirement* const> covered, const script::Bed& bed);

}  // namespace babelspec::certify
