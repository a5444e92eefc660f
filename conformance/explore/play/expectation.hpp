#pragma once

#include "conformance/explore/play/hearsay.hpp"
#include "conformance/explore/play/probes.hpp"
#include "conformance/script/bed.hpp"

namespace babelspec::explore {

// Each counts from the bed's stimulus, and waits for as long as it has to.
script::Observation expect_on_wire(const Clause& clause, script::Bed& bed, script::Neighbour& listener,
                                   const Hearsay& hearsay);
// `carrier` is null if nobody is to carry the packets.
script::Observation expect_in_table(const Clause& clause, script::Bed& bed, const script::Neighbour* carrier,
                                    const Probe& probe);

}  // namespace babelspec::explore
