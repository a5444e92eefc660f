#pragma once

#include <optional>
#include <string>

namespace babelspec::soak {

// The heap, stack and other private pages, in KiB, of the descendant of this process that has this name.
std::optional<long> private_memory_of(const std::string& program);

}  // namespace babelspec::soak
