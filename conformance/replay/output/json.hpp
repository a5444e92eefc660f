#pragma once

#include "conformance/replay/output/output.hpp"
#include "conformance/replay/reenactment/stand_in.hpp"

namespace babelspec::replay {

// Schema 1, as docs/replay.md describes it. It may gain fields, but never loses or renames one.
void write_json(Output& out, const Analysis& analysis, const StandIn* stand_in);

}  // namespace babelspec::replay
