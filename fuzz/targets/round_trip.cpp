// The input is one Babel packet. What it means survives being encoded again, in packets of any size.

#include "fuzz/targets.hpp"
#include "reference/wire/tests/meaning.hpp"

namespace babelspec::fuzz {

void round_trip(babel::ByteView input) {
  using namespace babel;
  const Address source =
      input.size() % 2 == 0 ? link_local_prefix.address : Address{{192, 0, 2, 1}, Family::ipv4};
  const auto messages = test::messages_in(input, source);
  const auto meant = test::meanings(messages);

  for (const std::size_t max_size : {test::room_for_any_message + input.size() % 64, std::size_t{0xffff}}) {
    std::vector<test::Message> again;
    for (const Bytes& packet : test::packets_of(messages, source, max_size)) {
      require(packet.size() <= max_size, "a packet fits its limit");
      require(Decoder(packet, source).defect() == HeaderDefect::none, "the encoder writes a sound header");
      for (const Tlv& tlv : decode(packet, source, all_extensions)) {
        require(tlv.ignored == Ignored::no && !tlv.reserved_bits_set, "the encoder writes lawful TLVs");
      }
      for (const test::Message& message : test::messages_in(packet, source)) again.push_back(message);
    }
    require(test::meanings(again) == meant, "a packet means the same when it is encoded again");
  }
}

}  // namespace babelspec::fuzz
