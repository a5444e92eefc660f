#include <set>

#include "reference/mac/tests/guarded.hpp"
#include "reference/wire/tests/picks.hpp"

namespace babel::test {
namespace {

// The model keeps every counter that it has accepted, and shifts nothing.
RC_GTEST_PROP(MacProperty, ACounterIsAcceptedOnceAndOnlyWithinItsWindow, ()) {
  const MacConfig config{.split_counters = pick_flag(), .window = pick_from<std::size_t>({1, 2, 7, 128})};
  const auto first = pick_any<std::uint32_t>();
  Guarded rig(config);
  RC_ASSERT(rig.befriend({}, first));

  std::array<std::set<std::int64_t>, 2> accepted{{{first}, {first}}};
  const auto steps =
      pick_list([] { return std::pair(pick_flag(), pick_flag() ? pick(-8, 3) : pick(-130, 200)); });
  for (const auto& [multicast, step] : steps) {
    std::set<std::int64_t>& seen = accepted.at(multicast && config.split_counters ? 1 : 0);
    const auto counter = static_cast<std::uint32_t>(*seen.rbegin() + step);
    const bool fresh =
        counter + static_cast<std::int64_t>(config.window) > *seen.rbegin() && seen.insert(counter).second;
    RC_ASSERT(rig.admits({.destination = multicast ? multicast_group(Family::ipv6) : host_address(1)},
                         counter) == fresh);
  }
}

RC_GTEST_PROP(MacProperty, EveryBitOfThePacketAndOfItsAddressesIsCovered, ()) {
  const std::vector keys{numbered_key(static_cast<std::uint8_t>(pick(0, 2)))};
  const Family family = pick_flag() ? Family::ipv4 : Family::ipv6;
  const Signer signer{host_address(2, family), keys, Bytes(pick_size(0, 32), 7), host_address(1, family)};
  Bytes packet = signer.packet(pick_any<std::uint32_t>(), Hello{.seqno = {pick_any<std::uint16_t>()}});
  Datagram datagram = signer.datagram(packet);
  RC_ASSERT(test_mac(datagram, keys).key != nullptr);

  const auto flip = [](std::span<std::uint8_t> octets) {
    octets[pick_size(0, std::ssize(octets) - 1)] ^= static_cast<std::uint8_t>(1 << pick(0, 7));
  };
  switch (pick(0, 7)) {
    case 0: flip(std::span(datagram.source.octets).first(address_size(family))); break;
    case 1: flip(std::span(datagram.destination.octets).first(address_size(family))); break;
    case 2: datagram.source_port ^= static_cast<std::uint16_t>(1 << pick(0, 15)); break;
    case 3: datagram.destination_port ^= static_cast<std::uint16_t>(1 << pick(0, 15)); break;
    default: flip(packet);
  }
  RC_ASSERT(test_mac(datagram, keys).key == nullptr);
}

}  // namespace
}  // namespace babel::test
