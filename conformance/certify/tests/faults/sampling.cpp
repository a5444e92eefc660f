// Faults in the RTT samples that the router takes, and in the cost that it makes of them (RFC 9616).

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

// The four timestamps of a packet that would give a sample.
struct Exchange {
  Timestamp origin;
  Timestamp receive;
  Timestamp transmit;
  Timestamp arrival;
  Item& ihu;

  Duration elapsed() const { return arrival - origin; }
  Duration held() const { return transmit - receive; }
  Duration unsigned_rtt() const { return Duration((Timestamp{} + elapsed() - held()).value); }

  void discard() const { ihu.set_sub_tlvs({}); }
  // Rewrites the echo so that the router finds this RTT, and nothing to object to.
  void yield(Duration rtt) const {
    ihu.set_sub_tlvs({timestamps({arrival - std::min<Duration>(rtt, 15s), transmit})});
  }
};

void on_exchange(Rig& rig, const std::function<void(const Exchange&)>& tamper) {
  rig.in<Ihu>([&rig, tamper](auto& ihu, Item& item) {
    const auto* hello = item.packet->find<Hello>();
    if (ihu.echo && hello != nullptr && hello->timestamp)
      tamper({ihu.echo->origin, ihu.echo->receive, *hello->timestamp, rig.timestamp_now(), item});
  });
}

void discard_if(Rig& rig, const std::function<bool(const Exchange&)>& when) {
  on_exchange(rig, [when](const Exchange& exchange) {
    if (when(exchange)) exchange.discard();
  });
}

// Computes the RTT modulo 2^32, without a check, where a check is most needed.
void trust_if(Rig& rig, const std::function<bool(const Exchange&)>& when) {
  on_exchange(rig, [when](const Exchange& exchange) {
    if (when(exchange)) exchange.yield(exchange.unsigned_rtt());
  });
}

// Gives the router a sample for a neighbour. Unicast Hellos leave its Multicast history alone.
void feed_sample(Rig& rig, InterfaceId interface, const Address& neighbour, Duration rtt) {
  const Timestamp now = rig.timestamp_now();
  for (const Timestamp transmit : {now, now + 1us}) {
    rig.feed(interface, neighbour,
             {{hello({}, 0s).flags(Hello::unicast_flag).with(timestamp(transmit)),
               ihu(Ae::wildcard, {}, 96, 10min).with(timestamps({now - rtt, transmit}))}});
  }
}

// Takes a long sample from an IHU of a neighbour that has sent timestamps, if `when` says so.
void invent_sample_if(Rig& rig, const std::function<bool(const Ihu&, const Hello*)>& when) {
  rig.in<Ihu>([&rig, when, echoed = std::set<Address>()](auto& ihu, Item& item) mutable {
    const Packet& packet = *item.packet;
    if (ihu.echo) echoed.insert(packet.datagram.source);
    if (echoed.contains(packet.datagram.source) && when(ihu, packet.find<Hello>()))
      feed_sample(rig, packet.interface, packet.datagram.source, 1s);
  });
}

void on_rtt_config(Rig& rig, const std::function<void(RttConfig&)>& tamper) {
  rig.wiring.interface = [tamper](InterfaceConfig& config) { tamper(config.rtt); };
}

}  // namespace

FAULT("compares the two clocks", "9616/3.1/any-clock-offset") {
  discard_if(rig, [](auto& e) { return abs(e.transmit - e.arrival) > 35min; });
}

FAULT("keeps one RTT a link", "9616/3.1/rtt-kept 9616/5/unextended-neighbour-not-penalised") {
  on_exchange(rig, [&](auto& e) {
    const Packet& packet = *e.ihu.packet;
    for (const auto& each : rig.router()->neighbours()) {
      if (each.interface == packet.interface && each.address != packet.datagram.source)
        feed_sample(rig, each.interface, each.address, e.unsigned_rtt());
    }
  });
}

FAULT("subtracts 8 s of hold time at most", "9616/3.2/hold-time-subtracted") {
  on_exchange(rig, [](auto& e) {
    if (e.held() > 8s && e.elapsed() < 30s && e.elapsed() > e.held()) e.yield(e.elapsed() - 8s);
  });
}

FAULT("takes the hold time for a thousandth too short", "9616/3.2/drift") {
  on_exchange(rig, [](auto& e) {
    if (e.held() > 8s && e.unsigned_rtt() < 1s && e.held() < 1min)
      e.yield(e.unsigned_rtt() + e.held() / 1000);
  });
}

FAULT("wants a positive hold time", "9616/3.2/immediate-echo") {
  discard_if(rig, [](auto& e) { return e.held() == 0us; });
}

FAULT("lets a negative RTT wrap", "9616/3.2/negative-rtt 9616/3.3/impossible-hold-time") {
  trust_if(rig, [](auto& e) { return e.elapsed() > 0us && e.held() > e.elapsed() && e.held() < 3min; });
}

FAULT("wants the IHU right behind the Hello", "9616/3.2/ihu-before-hello 9616/3.2/tlvs-between") {
  discard_if(rig, [](auto& e) { return &*std::next(e.ihu.packet->items.begin()) != &e.ihu; });
}

FAULT("pairs an IHU with an earlier packet's Hello", "9616/3.2/lone-ihu 9616/3.2/unstamped-hello") {
  invent_sample_if(
      rig, [](auto& ihu, const Hello* hello) { return ihu.echo && (hello == nullptr || !hello->timestamp); });
}

FAULT("pairs a Hello with an earlier packet's IHU", "9616/3.2/unstamped-ihu") {
  invent_sample_if(
      rig, [](auto& ihu, const Hello* hello) { return !ihu.echo && hello != nullptr && hello->timestamp; });
}

FAULT("takes an unscheduled Hello for the last scheduled one", "9616/3.2/sample-with-unscheduled") {
  on_exchange(rig, [](const Exchange& e) {
    if (!e.ihu.packet->find<Hello>()->scheduled()) e.yield(e.unsigned_rtt() + 30ms);
  });
}

FAULT("compares timestamps as unsigned integers", "9616/3.3/own-clock-wraps 9616/3.3/neighbour-clock-wraps") {
  discard_if(rig,
             [](auto& e) { return e.arrival.value < e.origin.value || e.transmit.value < e.receive.value; });
}

FAULT("compares timestamps as signed integers", "9616/3.3/own-clock-passes 9616/3.3/neighbour-clock-passes") {
  discard_if(rig, [](auto& e) {
    return e.arrival - Timestamp{} < e.origin - Timestamp{} ||
           e.transmit - Timestamp{} < e.receive - Timestamp{};
  });
}

FAULT("subtracts timestamps in 64 bits", "9616/3.3/steady-through") {
  on_exchange(rig, [](auto& e) {
    if (e.arrival.value < 10'000'000) e.yield(1min);
  });
}

FAULT("takes an echoed 0 for none", "9616/6/zero-receive 9616/6/zero-origin") {
  discard_if(rig, [](auto& e) { return e.origin.value == 0 || e.receive.value == 0; });
}

FAULT("has a T of 1 minute", "9616/3.3/two-minute") { rig.config().interface.rtt.max_age = 1min; }

FAULT("has a T of 10 minutes", "9616/3.3/four-minute") { rig.config().interface.rtt.max_age = 10min; }

FAULT("trusts an old Origin Timestamp", "9616/3.3/very-old 9616/3.3/half-hour") {
  trust_if(rig, [](auto& e) { return e.elapsed() > 10min; });
}

FAULT("trusts a future Origin Timestamp", "9616/3.3/future- 9616/3.3/echo-from-before") {
  trust_if(rig, [](auto& e) { return e.elapsed() < 0us; });
}

FAULT("trusts any hold time", "9616/3.3/hello-before-reception 9616/3.3/hello-long-after") {
  trust_if(rig, [](auto& e) {
    return e.elapsed() > 0us && e.elapsed() < 3min && (e.held() < 0us || e.held() > 3min);
  });
}

FAULT("never trusts a neighbour's clock again after a step",
      "9616/3.3/neighbour-clock-steps 9616/3.3/neighbour-restarts") {
  discard_if(rig, [&rig, offsets = std::map<Address, Timestamp>()](auto& e) mutable {
    const Timestamp offset = e.transmit - rig.time().time_since_epoch();
    return abs(offsets.try_emplace(e.ihu.packet->datagram.source, offset).first->second - offset) > 1min;
  });
}

FAULT("never trusts its own clock again after a step", "9616/3.3/own-wall-clock 9616/3.3/own-restart") {
  discard_if(rig, [&rig, first = std::optional<Timestamp>()](auto& e) mutable {
    const Timestamp offset = e.arrival - rig.time().time_since_epoch();
    if (!first) first = offset;
    return offset != first;
  });
}

FAULT("does not smooth", "9616/4.1/outlier-damped 9616/4.1/smoothing-constant") {
  rig.config().interface.rtt.smoothing = 0;
}

FAULT("smooths with 0.875", "9616/4.1/default-smoothing") { rig.config().interface.rtt.smoothing = 0.875; }

FAULT("never gets over an outlier", "9616/4.1/outlier-forgotten") {
  on_exchange(rig, [stuck = false](auto& e) mutable {
    stuck |= e.unsigned_rtt() == 2s;
    if (stuck) e.yield(2s);
  });
}

FAULT("has no rtt-min", "9616/4.2/flat-below 9616/4.2/default-bounds") {
  on_rtt_config(rig, [](RttConfig& rtt) { rtt.rtt_min = 0ms; });
}

FAULT("has a larger rtt-max than it was given", "9616/4.2/linear 9616/4.2/flat-above") {
  on_rtt_config(rig, [](RttConfig& rtt) { rtt.rtt_max = rtt.rtt_max * 3 / 2; });
}

FAULT("overflows on long RTTs", "9616/4.2/monotonic") {
  on_exchange(rig, [](auto& e) {
    if (e.unsigned_rtt() > 30s && e.elapsed() > 0us && e.elapsed() < 1min && e.held() >= 0us &&
        e.held() < e.elapsed())
      e.yield(0s);
  });
}

FAULT("has a default penalty of 96", "9616/4.2/default-penalty") {
  rig.config().interface.rtt.max_rtt_penalty = {96};
}

}  // namespace babelspec::faults
