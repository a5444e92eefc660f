#pragma once

// Mutations that know how an input is framed. They add, drop, move and edit whole TLVs and sub-TLVs and then
// put the lengths right, which flipping bytes at random almost never does.

#include "reference/router/environment.hpp"

namespace babelspec::fuzz {

class Mutator {
 public:
  // libFuzzer's own mutation of `size` bytes in a buffer of `capacity`. It returns the new size.
  using Scramble = std::size_t (*)(std::uint8_t* bytes, std::size_t size, std::size_t capacity);

  Mutator(std::uint64_t seed, Scramble scramble) : random_(seed), scramble_(scramble) {}

  babel::Bytes packet(babel::ByteView input);
  babel::Bytes script(babel::ByteView input);
  // A pcap file of Babel over Ethernet has one of its packets mutated. Any other input is scrambled.
  babel::Bytes capture(babel::ByteView input);
  babel::Bytes toml(babel::ByteView input);

 private:
  std::size_t below(std::size_t limit) { return random_.next() % limit; }
  std::uint8_t octet() { return static_cast<std::uint8_t>(random_.next()); }
  template <typename T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }
  template <typename T>
  void rearrange(std::vector<T>& items);

  babel::Bytes scrambled(babel::ByteView bytes, std::size_t room);
  babel::Bytes invented_tlvs();
  babel::Bytes invented_sub_tlv();
  void edit_tlv(babel::Bytes& tlv);

  babel::SeededRandom random_;
  Scramble scramble_;
};

}  // namespace babelspec::fuzz
