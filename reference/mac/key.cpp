#include "reference/mac/key.hpp"

#include <openssl/core_names.h>
#include <openssl/evp.h>

#include <stdexcept>

namespace babel {
namespace {

constexpr std::size_t max_blake2s_key_size = 32;  // RFC 7693 section 2.1

using MacContext = std::unique_ptr<EVP_MAC_CTX, decltype(&EVP_MAC_CTX_free)>;

void require_of_openssl(bool done, MacAlgorithm algorithm) {
  if (!done) throw std::runtime_error("OpenSSL cannot compute " + std::string(to_string(algorithm)));
}

MacContext keyed_context(MacAlgorithm algorithm, ByteView secret) {
  const bool hmac = algorithm == MacAlgorithm::hmac_sha256;
  EVP_MAC* method = EVP_MAC_fetch(nullptr, hmac ? OSSL_MAC_NAME_HMAC : OSSL_MAC_NAME_BLAKE2SMAC, nullptr);
  MacContext context(method != nullptr ? EVP_MAC_CTX_new(method) : nullptr, EVP_MAC_CTX_free);
  EVP_MAC_free(method);

  // BLAKE2s takes the size as a parameter: a short digest is not the start of a long one.
  std::string digest = OSSL_DIGEST_NAME_SHA2_256;
  std::size_t size = mac_size(algorithm);
  const std::array parameters{hmac ? OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, digest.data(), 0)
                                   : OSSL_PARAM_construct_size_t(OSSL_MAC_PARAM_SIZE, &size),
                              OSSL_PARAM_construct_end()};
  require_of_openssl(
      context && EVP_MAC_init(context.get(), secret.data(), secret.size(), parameters.data()) == 1,
      algorithm);
  return context;
}

}  // namespace

std::string_view to_string(MacAlgorithm algorithm) {
  switch (algorithm) {
    case MacAlgorithm::hmac_sha256: break;
    case MacAlgorithm::blake2s128: return "blake2s128";
    case MacAlgorithm::blake2s256: return "blake2s256";
  }
  return "hmac-sha256";
}

// OpenSSL wipes it when the last copy of the key goes.
struct MacKey::Context : MacContext {};

MacKey::MacKey(MacAlgorithm algorithm, ByteView secret, std::string name)
    : algorithm_(algorithm), name_(std::move(name)) {
  if (secret.empty()) throw std::invalid_argument("the key is empty");
  if (algorithm != MacAlgorithm::hmac_sha256 && secret.size() > max_blake2s_key_size) {
    throw std::invalid_argument("a BLAKE2s key has at most 32 octets, and this one has " +
                                std::to_string(secret.size()));
  }
  keyed_ = std::make_shared<Context>(Context{keyed_context(algorithm, secret)});
}

Bytes MacKey::mac(std::initializer_list<ByteView> parts) const {
  const MacContext context(EVP_MAC_CTX_dup(keyed_->get()), EVP_MAC_CTX_free);
  require_of_openssl(context != nullptr, algorithm_);
  for (const ByteView part : parts) {
    require_of_openssl(EVP_MAC_update(context.get(), part.data(), part.size()) == 1, algorithm_);
  }
  Bytes result(mac_size(algorithm_));
  std::size_t written = 0;
  require_of_openssl(EVP_MAC_final(context.get(), result.data(), &written, result.size()) == 1, algorithm_);
  return result;
}

}  // namespace babel
