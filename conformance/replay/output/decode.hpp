#pragma once

#include "conformance/replay/analysis/analysis.hpp"
#include "conformance/replay/output/output.hpp"

namespace babelspec::replay {

// --decode: the packet that `analysis` has just taken in, one TLV a line.
void write_decoded(Output& out, const Analysis& analysis, const monitor::Packet& packet);

}  // namespace babelspec::replay
