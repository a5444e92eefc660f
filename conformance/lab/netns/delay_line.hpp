#pragma once

#include <string>

namespace babelspec::lab {

// Stands in for netem: carries Ethernet frames between two interfaces, late or not at all.
//
// Each line of standard input is "DELAY JITTER LOSS", in milliseconds, milliseconds and percent, and sets
// the conditions from then on. As with netem, the jitter goes either way. Returns when the input ends.
void run_delay_line(const std::string& one, const std::string& other);

}  // namespace babelspec::lab
