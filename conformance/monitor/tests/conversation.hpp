#pragma once

#include <functional>

#include "conformance/monitor/tests/broken.hpp"
#include "reference/wire/encoder.hpp"

namespace babelspec::monitor {

// What one router says in one round. A test changes it before it is sent.
struct Turn {
  int round = 0;
  babel::Duration late{};
  babel::Address destination = babel::multicast_group(babel::Family::ipv6);
  std::optional<babel::Hello> hello;
  std::optional<babel::Ihu> ihu;
  std::optional<babel::Update> update;
  std::optional<babel::AckRequest> ack_request;
  std::optional<babel::Ack> ack;
  std::string raw;  // More TLVs, in hexadecimal.

  void stay_silent() { *this = {.round = round}; }
};

// Lawful routers fe80::1, fe80::2 and so on, on one link. In each round of 4 s each sends a Hello and an IHU;
// the first is the one under test, and announces a route too.
class Conversation {
 public:
  using Change = std::function<void(Turn&)>;
  static constexpr babel::Interval interval{400};

  explicit Conversation(Options options = {.vantage = Vantage::complete}) : monitor(options) {
    monitor.judge(speaker(0));
  }

  static Speaker speaker(std::size_t router) {
    return {0, babel::test::ip("fe80::" + std::to_string(router + 1))};
  }

  static babel::Update route(std::size_t router) {
    return {.interval = interval,
            .metric = {96},
            .prefix = babel::test::net("2001:db8::/48"),
            .router_id = babel::RouterId{1},
            .next_hop = speaker(router).address};
  }

  // One change for each router; an empty one leaves it lawful.
  Conversation& run(const std::vector<Change>& changes, int rounds = 20) {
    heard_.resize(changes.size());
    for (const int end = round_ + rounds; round_ < end; ++round_) {
      for (std::size_t router = 0; router < changes.size(); ++router) speak(router, changes[router]);
    }
    monitor.finish(now());
    return *this;
  }

  babel::Instant now() const { return babel::Instant(round_ * interval.duration()); }

  Monitor monitor;

 private:
  // Every clock wraps during the conversation.
  static babel::Timestamp clock(std::size_t router, babel::Instant time) {
    return babel::Timestamp::of(time) - std::chrono::seconds(21 + 7 * router);
  }

  void speak(std::size_t router, const Change& change) {
    babel::Instant time = now() + router * std::chrono::milliseconds(700);
    const std::size_t other = router == 0 ? 1 : 0;
    Turn turn{.round = round_};
    turn.hello = {
        .seqno = babel::Seqno{0xfffa} + round_, .interval = interval, .timestamp = clock(router, time)};
    turn.ihu = {
        .rxcost = {96}, .interval = interval, .address = speaker(other).address, .echo = heard_[router]};
    if (router == 0) turn.update = route(router);
    if (change) change(turn);
    time += turn.late;
    if (turn.hello && turn.hello->timestamp) {
      turn.hello->timestamp = *turn.hello->timestamp + turn.late;
      for (std::size_t listener = 0; listener < heard_.size(); ++listener) {
        if ((listener == 0 ? 1U : 0U) == router)
          heard_[listener] = {*turn.hello->timestamp, clock(listener, time)};
      }
    }
    babel::Encoder encoder(speaker(router).address, 512);
    const auto add = [&](const auto&... tlvs) { ((tlvs && encoder.add(*tlvs)), ...); };
    add(turn.hello, turn.ihu, turn.update, turn.ack_request, turn.ack);
    babel::Bytes payload(encoder.packet().begin(), encoder.packet().end());
    babel::append_bytes(payload, babel::test::hex(turn.raw));
    if (payload.size() == babel::packet_header_size) return;
    babel::store(payload, 2, static_cast<std::uint16_t>(payload.size() - babel::packet_header_size));
    monitor.observe(
        Sighting{++frame_,
                 time,
                 0,
                 {.source = speaker(router).address, .destination = turn.destination, .payload = payload}});
  }

  std::vector<std::optional<babel::Echo>> heard_;
  std::uint64_t frame_ = 0;
  int round_ = 0;
};

}  // namespace babelspec::monitor
