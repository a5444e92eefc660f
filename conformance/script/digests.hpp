#pragma once

// The MAC algorithms of RFC 8967 section 4.1. They are written here, so that the suite shares no code with
// the routers that it judges. They are for tests, and make no attempt to keep a key secret.

#include "conformance/testbed/vocabulary.hpp"

namespace babelspec::script {

babel::Bytes sha256(babel::ByteView message);                            // RFC 6234
babel::Bytes hmac_sha256(babel::ByteView key, babel::ByteView message);  // RFC 2104
// RFC 7693. The key and the digest have up to 32 octets.
babel::Bytes blake2s(babel::ByteView key, babel::ByteView message, std::size_t digest_size);

}  // namespace babelspec::script
