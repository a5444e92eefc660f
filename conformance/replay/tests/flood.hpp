#pragma once

// Captures that are made up as they are read, so that they take no memory however long they are.

#include "conformance/capture/build_frame.hpp"
#include "conformance/replay/analysis/analysis.hpp"
#include "reference/wire/encoder.hpp"

namespace babelspec::replay::test {

class Flood final : public capture::Input {
 public:
  using MakeFrame = babel::Bytes (*)(std::uint32_t n);

  Flood(std::uint32_t frames, MakeFrame make) : frames_(frames), make_(make) {}

  // A big-endian pcap file of Ethernet frames, a millisecond apart.
  babel::ByteView next_chunk() override {
    const bool first = chunk_.empty() && next_ == 0;
    chunk_.clear();
    if (first) put({0xa1b2c3d4, 0x00020004, 0, 0, 0xffff, 1});
    if (next_ == frames_) return chunk_;
    const babel::Bytes frame = make_(next_);
    const auto size = static_cast<std::uint32_t>(frame.size());
    put({next_ / 1000, next_ % 1000 * 1000, size, size});
    babel::append_bytes(chunk_, frame);
    ++next_;
    return chunk_;
  }

  static constexpr std::uint32_t routes_per_frame = 100;

  static babel::Bytes new_speaker(std::uint32_t n) { return frame_of(n, babel::Hello{}); }
  // Each breaks a rule: an Acknowledgment is sent to the multicast group.
  static babel::Bytes new_offender(std::uint32_t n) { return frame_of(n, babel::Ack{}); }
  static babel::Bytes new_link(std::uint32_t n) {
    babel::Bytes frame = new_speaker(0);
    for (const std::uint32_t vlan : {1 + n % 1000, 1 + n / 1000}) {
      frame.insert(frame.begin() + 12,
                   {0x81, 0, static_cast<std::uint8_t>(vlan >> 8), static_cast<std::uint8_t>(vlan)});
    }
    return frame;
  }
  static babel::Bytes first_fragment(std::uint32_t n) { return padded(n, 1500); }
  static babel::Bytes jumbo(std::uint32_t /*n*/) { return padded(0, 9000); }
  // Among 1,000 speakers.
  static babel::Bytes new_pair(std::uint32_t n) {
    const babel::Timestamp now{n * 1000};
    return frame_of(n % 1000, babel::Hello{.timestamp = now},
                    babel::Ihu{.interval = {1200}, .address = host(n / 1000), .echo = babel::Echo{now, now}});
  }
  static babel::Bytes new_routes(std::uint32_t n) {
    babel::Encoder encoder(host(0), 1452);
    babel::Update update{.interval = {1600},
                         .prefix = babel::Prefix{{{0x20}}, 64},
                         .router_id = babel::RouterId{1},
                         .next_hop = host(0)};
    for (std::uint32_t i = 0; i < routes_per_frame; ++i) {
      babel::store(update.prefix->address.octets, 4, n * routes_per_frame + i);
      encoder.add(update);
    }
    return framed(0, encoder);
  }

 private:
  static babel::Address host(std::uint32_t n) {
    babel::Address address = babel::link_local_prefix.address;
    babel::store(address.octets, 12, n + 1);
    return address;
  }
  // The first frame of a packet that holds 8,224 octets of PadN.
  static babel::Bytes padded(std::uint32_t sender, std::size_t mtu) {
    babel::Bytes packet{babel::packet_magic, babel::packet_version, 32, 32};
    for (int count = 0; count < 32; ++count) {
      packet.insert(packet.end(), {1, 255});
      packet.resize(packet.size() + 255);
    }
    const babel::Datagram datagram{
        .source = host(sender), .destination = multicast_group(babel::Family::ipv6), .payload = packet};
    return capture::build_frames({}, {}, datagram, mtu, 1).front();
  }
  static babel::Bytes framed(std::uint32_t sender, const babel::Encoder& encoder) {
    return capture::build_frame({}, {},
                                {.source = host(sender),
                                 .destination = multicast_group(babel::Family::ipv6),
                                 .payload = encoder.packet()});
  }
  template <typename... Tlvs>
  static babel::Bytes frame_of(std::uint32_t sender, const Tlvs&... tlvs) {
    babel::Encoder encoder(host(sender), 64);
    (encoder.add(tlvs), ...);
    return framed(sender, encoder);
  }
  void put(std::initializer_list<std::uint32_t> words) {
    for (const std::uint32_t word : words) babel::append(chunk_, word);
  }

  std::uint32_t frames_;
  MakeFrame make_;
  std::uint32_t next_ = 0;
  babel::Bytes chunk_;
};

struct AnalysedFlood {
  AnalysedFlood(std::uint32_t frames, Flood::MakeFrame make) : flood(frames, make) {
    while (analysis.step() != nullptr) {
    }
  }

  Flood flood;
  capture::Reader reader{flood};
  Analysis analysis{reader, {}};
};

}  // namespace babelspec::replay::test
