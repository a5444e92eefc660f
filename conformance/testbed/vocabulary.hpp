#pragma once

#include <chrono>

#include "reference/wire/datagram.hpp"
#include "reference/wire/tlv.hpp"

// The testbed, and all that is written against it, speaks in the wire's types.
namespace babelspec::testbed {
using namespace babel;
using namespace std::chrono_literals;
}  // namespace babelspec::testbed
