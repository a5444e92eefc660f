#pragma once

#include <memory>

#include "conformance/capture_file/input.hpp"

namespace babelspec::capture {

// What `stream` holds if it starts as gzip, zstd, xz, bzip2 or lz4 data does, and otherwise null. Damaged or
// unfinished data yields all that it can before it throws.
std::unique_ptr<Input> decompress(ByteStream& stream);

}  // namespace babelspec::capture
