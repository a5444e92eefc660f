#include "conformance/script/digests.hpp"

#include <bit>
#include <cmath>
#include <stdexcept>

namespace babelspec::script {
namespace {

using namespace babel;
using Word = std::uint32_t;
using State = std::array<Word, 8>;

constexpr std::size_t block_size = 64;

// The first 32 bits after the point in a root of each of the first primes.
template <std::size_t count>
std::array<Word, count> roots_of_primes(double (*root)(double)) {
  std::array<Word, count> words{};
  std::size_t found = 0;
  for (int number = 2; found < count; ++number) {
    int divisor = 2;
    while (number % divisor != 0) ++divisor;
    if (divisor == number) words[found++] = static_cast<Word>(std::ldexp(std::fmod(root(number), 1), 32));
  }
  return words;
}

// Both hashes start from these.
const State& initial_state() {
  static const State state = roots_of_primes<8>([](double x) { return std::sqrt(x); });
  return state;
}

void compress_sha256(State& state, ByteView block) {
  static const auto constants = roots_of_primes<64>([](double x) { return std::cbrt(x); });
  using std::rotr;
  std::array<Word, 64> w{};
  for (std::size_t t = 0; t < 16; ++t) w[t] = load<Word>(block, 4 * t);
  for (std::size_t t = 16; t < 64; ++t) {
    w[t] = w[t - 16] + (rotr(w[t - 15], 7) ^ rotr(w[t - 15], 18) ^ w[t - 15] >> 3) + w[t - 7] +
           (rotr(w[t - 2], 17) ^ rotr(w[t - 2], 19) ^ w[t - 2] >> 10);
  }
  State v = state;
  for (std::size_t t = 0; t < 64; ++t) {
    const auto [a, b, c, d, e, f, g, h] = v;
    const Word t1 = h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + ((e & f) ^ (~e & g)) + constants[t] + w[t];
    const Word t2 = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    v = {t1 + t2, a, b, c, d + t1, e, f, g};
  }
  for (std::size_t i = 0; i < 8; ++i) state[i] += v[i];
}

// For each round, the order in which the block's words are used, as hexadecimal digits.
constexpr std::uint64_t blake2s_schedule[] = {
    0x0123456789abcdef, 0xea489fd61c02b753, 0xb8c052fdae367194, 0x7931dcbe265a40f8, 0x905724afe1bc683d,
    0x2c6a0b834d75fe19, 0xc51fed4a0763928b, 0xdb7ec13950f4862a, 0x6fe9b308c2d714a5, 0xa2847615fb9e3cd0};

void compress_blake2s(State& state, ByteView block, std::size_t octets_so_far, bool last) {
  std::array<Word, 16> m{};
  for (std::size_t i = 0; i < block_size; ++i) m[i / 4] |= Word{block[i]} << 8 * (i % 4);
  std::array<Word, 16> v{};
  std::ranges::copy(initial_state(), std::ranges::copy(state, v.begin()).out);
  v[12] ^= static_cast<Word>(octets_so_far);
  if (last) v[14] = ~v[14];

  for (std::uint64_t order : blake2s_schedule) {
    // The four columns, then the four diagonals.
    for (std::size_t step = 0; step < 8; ++step) {
      const auto in_row = [&](std::size_t row) -> Word& {
        return v[4 * row + (step + row * (step / 4)) % 4];
      };
      for (const auto& [first, second] : {std::pair(16, 12), std::pair(8, 7)}) {
        order = std::rotl(order, 4);
        in_row(0) += in_row(1) + m[order & 0xf];
        in_row(3) = std::rotr(in_row(3) ^ in_row(0), first);
        in_row(2) += in_row(3);
        in_row(1) = std::rotr(in_row(1) ^ in_row(2), second);
      }
    }
  }
  for (std::size_t i = 0; i < 8; ++i) state[i] ^= v[i] ^ v[i + 8];
}

}  // namespace

Bytes sha256(ByteView message) {
  Bytes padded(message.begin(), message.end());
  padded.push_back(0x80);
  while (padded.size() % block_size != block_size - 8) padded.push_back(0);
  append(padded, std::uint64_t{8} * message.size());

  State state = initial_state();
  for (std::size_t at = 0; at < padded.size(); at += block_size)
    compress_sha256(state, ByteView(padded).subspan(at, block_size));
  Bytes digest;
  for (const Word word : state) append(digest, word);
  return digest;
}

Bytes hmac_sha256(ByteView key, ByteView message) {
  const auto keyed_hash = [&](std::uint8_t pad, ByteView text) {
    Bytes input = key.size() > block_size ? sha256(key) : Bytes(key.begin(), key.end());
    input.resize(block_size);
    for (std::uint8_t& octet : input) octet ^= pad;
    append_bytes(input, text);
    return sha256(input);
  };
  return keyed_hash(0x5c, keyed_hash(0x36, message));
}

Bytes blake2s(ByteView key, ByteView message, std::size_t digest_size) {
  if (key.size() > 32 || digest_size > 32) throw std::logic_error("BLAKE2s takes 32 octets at most");
  Bytes input(key.begin(), key.end());
  if (!key.empty()) input.resize(block_size);
  append_bytes(input, message);
  const std::size_t size = input.size();
  input.resize(std::max(block_size, (size + block_size - 1) / block_size * block_size));

  State state = initial_state();
  state[0] ^= static_cast<Word>(0x01010000 | key.size() << 8 | digest_size);
  for (std::size_t end = block_size; end <= input.size(); end += block_size) {
    compress_blake2s(state, ByteView(input).subspan(end - block_size, block_size), std::min(end, size),
                     end == input.size());
  }
  Bytes digest(digest_size);
  for (std::size_t i = 0; i < digest_size; ++i) digest[i] = (state[i / 4] >> 8 * (i % 4)) & 0xff;
  return digest;
}

}  // namespace babelspec::script
