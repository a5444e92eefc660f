#pragma once

#include "conformance/lab/result.hpp"

namespace babelspec::lab {

// Adds a check to each run for every expectation that applies to it. With `strict`, what the monitor found
// against a MUST fails the run too.
void judge(LabResult& lab, bool strict);

}  // namespace babelspec::lab
