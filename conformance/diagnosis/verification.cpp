#include "conformance/diagnosis/verification.hpp"

#include <algorithm>

#include "reference/mac/signature.hpp"

namespace babelspec::diagnosis {

const Verification::Mac* Verification::at(std::size_t offset) const {
  const auto found = std::ranges::lower_bound(macs, offset, {}, &Mac::offset);
  return found != macs.end() && found->offset == offset ? &*found : nullptr;
}

Verification verify(const monitor::Packet& packet, const babel::Datagram& as_sent,
                    std::span<const babel::MacKey> keys) {
  Verification result;
  std::vector<babel::Bytes> computed;  // Once for each key, however many MACs there are.
  std::size_t known = 0;
  for (const babel::Tlv& tlv : packet.tlvs) {
    const auto* mac = tlv.accepted<babel::Mac>();
    if (mac == nullptr || keys.empty()) continue;
    while (computed.size() < keys.size()) computed.push_back(compute_mac(keys[computed.size()], as_sent));
    const auto same = std::ranges::find_if(
        computed, [&](const babel::Bytes& each) { return std::ranges::equal(each, mac->mac); });
    result.macs.push_back({tlv.offset, same != computed.end() ? &keys[same - computed.begin()] : nullptr});
    if (same != computed.end()) ++known;
  }
  if (known != 0) {
    result.outcome = known == result.macs.size() && packet.missing == 0 ? Verification::Outcome::complete
                                                                        : Verification::Outcome::partial;
  } else if (!result.macs.empty() && packet.missing == 0) {
    result.outcome = Verification::Outcome::unknown;
  }
  return result;
}

}  // namespace babelspec::diagnosis
