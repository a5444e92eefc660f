#include "conformance/capture/build_frame.hpp"

#include "conformance/capture/layers.hpp"

namespace babelspec::capture {
namespace {

using babel::append;
using babel::append_bytes;

std::uint64_t sum_of_words(babel::ByteView bytes) {
  std::uint64_t sum = bytes.size() % 2 == 0 ? 0 : bytes.back() << 8;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) sum += be16(bytes, i);
  return sum;
}

std::uint16_t checksum_of(std::uint64_t sum) {
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >> 16);
  return static_cast<std::uint16_t>(~sum);
}

babel::Bytes udp_message(const babel::Datagram& datagram) {
  babel::Bytes message(udp_header_size);
  append_bytes(message, datagram.payload);
  babel::store(message, 0, datagram.source_port);
  babel::store(message, 2, datagram.destination_port);
  babel::store(message, 4, static_cast<std::uint16_t>(message.size()));
  const auto checksum = transport_checksum(datagram.source, datagram.destination, protocol_udp, message);
  babel::store<std::uint16_t>(message, 6, checksum == 0 ? 0xffff : checksum);  // Zero would mean "none".
  return message;
}

void append_ipv4_header(babel::Bytes& frame, const babel::Datagram& datagram, const Fragment& piece) {
  const std::size_t start = frame.size();
  append<std::uint16_t>(frame, 0x4500);
  append(frame, static_cast<std::uint16_t>(20 + piece.bytes.size()));
  append(frame, static_cast<std::uint16_t>(piece.id));
  append(frame, static_cast<std::uint16_t>((piece.more ? 0x2000 : 0) | piece.offset / 8));
  frame.insert(frame.end(), {datagram.hop_limit, protocol_udp, 0, 0});
  append_bytes(frame, datagram.source.bytes());
  append_bytes(frame, datagram.destination.bytes());
  babel::store(frame, start + 10, checksum_of(sum_of_words(babel::ByteView(frame).subspan(start))));
}

void append_ipv6_header(babel::Bytes& frame, const babel::Datagram& datagram, const Fragment& piece) {
  const bool fragmented = piece.more || piece.offset != 0;
  append<std::uint32_t>(frame, 0x60000000);
  append(frame, static_cast<std::uint16_t>(piece.bytes.size() + (fragmented ? 8 : 0)));
  frame.insert(frame.end(), {fragmented ? std::uint8_t{44} : protocol_udp, datagram.hop_limit});
  append_bytes(frame, datagram.source.bytes());
  append_bytes(frame, datagram.destination.bytes());
  if (!fragmented) return;
  frame.insert(frame.end(), {protocol_udp, 0});
  append(frame, static_cast<std::uint16_t>(piece.offset | (piece.more ? 1 : 0)));
  append(frame, piece.id);
}

babel::Bytes frame_around(const MacAddress& source, const MacAddress& destination,
                          const babel::Datagram& datagram, const Fragment& piece) {
  babel::Bytes frame;
  frame.reserve(62 + piece.bytes.size());
  append_bytes(frame, destination);
  append_bytes(frame, source);
  const bool ipv4 = datagram.source.family == babel::Family::ipv4;
  append(frame, ipv4 ? ethertype_ipv4 : ethertype_ipv6);
  (ipv4 ? append_ipv4_header : append_ipv6_header)(frame, datagram, piece);
  append_bytes(frame, piece.bytes);
  return frame;
}

}  // namespace

MacAddress multicast_mac(const babel::Address& group) {
  const auto& octets = group.octets;
  if (group.family == babel::Family::ipv6)
    return {0x33, 0x33, octets[12], octets[13], octets[14], octets[15]};
  return {0x01, 0x00, 0x5e, static_cast<std::uint8_t>(octets[1] & 0x7f), octets[2], octets[3]};
}

babel::Bytes build_frame(const MacAddress& source, const MacAddress& destination,
                         const babel::Datagram& datagram) {
  const babel::Bytes message = udp_message(datagram);
  return frame_around(source, destination, datagram, {.bytes = message});
}

std::vector<babel::Bytes> build_frames(const MacAddress& source, const MacAddress& destination,
                                       const babel::Datagram& datagram, std::size_t mtu, std::uint16_t id) {
  const bool ipv4 = datagram.source.family == babel::Family::ipv4;
  const babel::Bytes message = udp_message(datagram);
  mtu = std::max<std::size_t>(mtu, 68);  // The least that IPv4 allows.
  const bool fits = message.size() + (ipv4 ? 20 : 40) <= mtu;
  const std::size_t step = fits ? message.size() : (mtu - (ipv4 ? 20 : 48)) / 8 * 8;
  std::vector<babel::Bytes> frames;
  for (std::size_t offset = 0; offset < message.size(); offset += step) {
    const std::size_t size = std::min(step, message.size() - offset);
    frames.push_back(frame_around(source, destination, datagram,
                                  {.id = id,
                                   .offset = static_cast<std::uint32_t>(offset),
                                   .more = offset + size < message.size(),
                                   .bytes = babel::ByteView(message).subspan(offset, size)}));
  }
  return frames;
}

std::uint16_t transport_checksum(const babel::Address& source, const babel::Address& destination,
                                 std::uint8_t protocol, babel::ByteView message) {
  return checksum_of(sum_of_words(source.bytes()) + sum_of_words(destination.bytes()) + protocol +
                     message.size() + sum_of_words(message));
}

}  // namespace babelspec::capture
