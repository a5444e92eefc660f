#pragma once

#include <string>
#include <vector>

#include "conformance/certify/certification.hpp"

namespace babelspec::certify {

// The features for want of which `report` skipped cases, but which the target shows in a short trial. It is
// advice for the target file's author, and no verdict rests on it.
std::vector<std::string> undeclared_features(const Job& job, const report::Report& report);

}  // namespace babelspec::certify
