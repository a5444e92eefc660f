#include "conformance/testbed/packet_socket.hpp"

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <sys/socket.h>

#include "support/error.hpp"

namespace babelspec::testbed {

PacketSocket::PacketSocket(Descriptor socket) : socket_(std::move(socket)), buffer_(1 << 16) {
  const int on = 1;
  checked(::setsockopt(descriptor(), SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof on), "ask for receive times");
  // Only real root may exceed the system's limit.
  const int size = 8 << 20;
  if (::setsockopt(descriptor(), SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size) != 0) {
    ::setsockopt(descriptor(), SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
  }
}

void PacketSocket::write(int ifindex, ByteView frame) {
  sockaddr_ll to{.sll_family = AF_PACKET, .sll_ifindex = ifindex};
  std::memcpy(&to.sll_protocol, &frame[12], sizeof to.sll_protocol);
  checked(::sendto(descriptor(), frame.data(), frame.size(), 0, reinterpret_cast<sockaddr*>(&to), sizeof to),
          "put a frame on the link");
}

std::optional<PacketSocket::Captured> PacketSocket::read() {
  sockaddr_ll from{};
  iovec data{buffer_.data(), buffer_.size()};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(timespec))];
  msghdr message{&from, sizeof from, &data, 1, control, sizeof control, 0};
  const ssize_t size = ::recvmsg(descriptor(), &message, MSG_DONTWAIT);
  if (size < 0 && errno == EAGAIN) return std::nullopt;
  Captured captured{from.sll_ifindex,
                    from.sll_pkttype == PACKET_OUTGOING,
                    {},
                    ByteView(buffer_).first(checked(size, "read from the link"))};

  if (const cmsghdr* header = CMSG_FIRSTHDR(&message)) {
    timespec seen{};
    std::memcpy(&seen, CMSG_DATA(header), sizeof seen);
    const auto age = std::chrono::system_clock::now().time_since_epoch() - std::chrono::seconds(seen.tv_sec) -
                     std::chrono::nanoseconds(seen.tv_nsec);
    captured.age = std::max(std::chrono::duration_cast<Duration>(age), 0us);
  }
  return captured;
}

unsigned PacketSocket::take_drops() {
  tpacket_stats statistics{};
  socklen_t size = sizeof statistics;
  checked(::getsockopt(descriptor(), SOL_PACKET, PACKET_STATISTICS, &statistics, &size), "count lost frames");
  return statistics.tp_drops;
}

void FrameCollector::collect(const Port& from, const PacketSocket::Captured& captured) {
  // Captures are of Ethernet, so a tunnel's packet is given a header that names no receiver.
  Bytes frame;
  if (from.link->kind == LinkKind::tunnel) {
    frame.resize(ETH_HLEN);
    std::ranges::copy(from.mac, frame.begin() + ETH_ALEN);
    store(frame, ETH_HLEN - 2,
          std::uint16_t{captured.bytes[0] >> 4 == 4 ? std::uint16_t{ETH_P_IP} : std::uint16_t{ETH_P_IPV6}});
  }
  frame.insert(frame.end(), captured.bytes.begin(), captured.bytes.end());
  const capture::ParsedFrame parsed = capture::parse_frame(capture::LinkType::ethernet, frame);
  const Instant time = network_.now() - (network_.clock() == ClockKind::real_time ? captured.age : 0us);
  std::optional<Datagram> datagram;
  if (parsed.content == capture::Content::udp) {
    datagram = parsed.datagram;
  } else if (parsed.content == capture::Content::fragment) {
    datagram = reassembler_.add(parsed, time, static_cast<std::uint32_t>(from.index));
  } else {
    return;
  }
  // A stack sends the fragments of one datagram back to back.
  if (parsed.fragment.offset == 0) fragments_.clear();
  fragments_.push_back(std::move(frame));
  if (datagram) network_.send(from, *datagram, time, std::exchange(fragments_, {}));
}

}  // namespace babelspec::testbed
