#pragma once

#include <optional>

#include "conformance/testbed/link.hpp"

namespace babelspec::testbed {

// If `frame` is a Neighbor Solicitation (RFC 4861) from `asker` for another port of its link, the
// Ethernet frame that answers it.
std::optional<Bytes> answer_solicitation(ByteView frame, const Port& asker);

}  // namespace babelspec::testbed
