#pragma once

// The MAC of a packet (RFC 8967 section 4.1).

#include "conformance/testbed/setup.hpp"

namespace babelspec::script {

// Any trailer that the datagram has is left out.
babel::Bytes mac_of(const testbed::KeySetup& key, const babel::Datagram& datagram);

// Whether its trailer holds the MAC for this key.
bool is_signed_with(const testbed::KeySetup& key, const babel::Datagram& datagram);

}  // namespace babelspec::script
