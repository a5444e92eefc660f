#include "conformance/script/scripted_neighbour.hpp"

#include <utility>

#include "conformance/capture/describe.hpp"
#include "reference/wire/decoder.hpp"
#include "support/format.hpp"

namespace babelspec::script {

ScriptedNeighbour::ScriptedNeighbour(Stage& stage, const Identity& identity)
    : stage_(stage),
      name_(identity.name),
      target_(identity.target),
      transport_(identity.transport),
      usual_origin_(identity.usual_origin),
      stamps_everything_(identity.stamps_everything),
      adds_ipv6_next_hop_(identity.adds_ipv6_next_hop) {
  Network& network = stage.network();
  network.attach(*this, *target_.link, identity.host);
  // Well away from every wrap. The cases about those go there on purpose.
  hello_seqno = {static_cast<std::uint16_t>(1000 + network.random().next() % 1000)};
  unicast_hello_seqno = hello_seqno + 20'000;
  clock.offset = 100s + Duration(network.random().next() % 100'000'000);
  signer.keys = identity.keys;
  if (!signer.keys.empty()) append(signer.index, network.random().next());
}

RawTlv ScriptedNeighbour::stamped(const RawTlv& hello) const {
  return habits.timestamps || stamps_everything_ ? hello.with(timestamp(timestamp_now())) : hello;
}

RawTlv ScriptedNeighbour::hello() {
  return stamped(script::hello(std::exchange(hello_seqno, hello_seqno + 1), habits.hello_interval));
}

RawTlv ScriptedNeighbour::unicast_hello() {
  const Seqno seqno = std::exchange(unicast_hello_seqno, unicast_hello_seqno + 1);
  return stamped(script::hello(seqno, habits.hello_interval).flags(Hello::unicast_flag));
}

RawTlv ScriptedNeighbour::ihu() const {
  return script::ihu(ae_of(target_address()), target_address(), habits.rxcost, habits.ihu_interval);
}

Echo ScriptedNeighbour::echo(Duration rtt, Duration hold) const {
  // A millisecond to spare, so that drift cannot make the hold time negative.
  const Instant latest = stage_.now() - rtt - hold - 1ms;
  const auto old_enough = std::find_if(target_hellos_.rbegin(), target_hellos_.rend(),
                                       [&](const auto& hello) { return hello.first <= latest; });
  control({old_enough != target_hellos_.rend(), "a timestamped Hello to echo", "none"});
  return {old_enough->second, Timestamp::of(clock.local(old_enough->first + rtt))};
}

RawPacket ScriptedNeighbour::completed(RawPacket packet) const {
  if (packet.as_is || !adds_ipv6_next_hop_ ||
      std::ranges::count(packet.body, TlvType::update, &RawTlv::type) == 0)
    return packet;
  const RawTlv own = next_hop(address(Family::ipv6));
  if (packet.body.front().body != own.body) packet.body.insert(packet.body.begin(), own);
  return packet;
}

Datagram ScriptedNeighbour::envelope(const RawPacket& packet, ByteView payload) const {
  return {.source = packet.source.value_or(address()),
          .destination = packet.unicast ? target_address() : multicast_group(transport_),
          .source_port = packet.source_port,
          .hop_limit = packet.hop_limit,
          .payload = payload};
}

void ScriptedNeighbour::transmit(const RawPacket& packet) {
  const Bytes payload = (packet.as_is || signer.keys.empty() ? completed(packet) : sign(packet)).bytes();
  stage_.network().send(port(), envelope(packet, payload));
}

void ScriptedNeighbour::send(const RawPacket& packet) {
  note_changes();
  stage_.note_stimulus();
  transmit(packet);
  stage_.note_sent(name_ + " sends");
}

void ScriptedNeighbour::note_changes() {
  if (!noted_habits_) return;
  const auto note = [&](bool Habits::* habit, std::string_view what) {
    if (std::exchange(*noted_habits_.*habit, habits.*habit) == habits.*habit) return;
    stage_.note_deed(fmt::format("{} {} {}", name_, habits.*habit ? "starts" : "stops", what));
  };
  note(&Habits::hellos, "sending periodic Hellos");
  note(&Habits::ihus, "sending periodic IHUs");
  note(&Habits::timestamps, "timestamping its Hellos");
  note(&Habits::acknowledges, "acknowledging");
  note(&Habits::answers_challenges, "answering challenges");
  if (const Duration step = clock.offset - std::exchange(noted_offset_, clock.offset); step != 0us) {
    stage_.note_deed(fmt::format("{} steps its clock by {}", name_, capture::in_seconds(step)));
  }
}

void ScriptedNeighbour::send_update(const RouteName& route, Announcement& announcement) {
  const Offer& offer = announcement.offer;
  RawPacket packet{.body = {router_id(offer.origin.value_or(usual_origin_))}};
  const Family family = route.prefix.family();
  const Family via = offer.via_ipv6 ? Family::ipv6 : family;
  if (via != transport_) packet.body.push_back(next_hop(address(via)));
  const Ae ae = via == family ? ae_of(family) : Ae::v4_via_v6;
  packet.body.push_back(update(ae, route).metric(offer.metric).seqno(offer.seqno).interval(offer.interval));
  transmit(packet);
  const bool repeats = offer.interval != infinite_interval;
  announcement.refresh = repeats ? stage_.now() + offer.interval.duration() * 9 / 10 : never;
}

void ScriptedNeighbour::announce(const RouteName& route, const Offer& offer) {
  note_changes();
  stage_.note_stimulus();
  send_update(route, announcements_[route] = {offer});
  stage_.note_sent(name_ + " announces");
  stage_.network().reschedule(*this);
}

void ScriptedNeighbour::retract(const RouteName& route) {
  stage_.rely_on(Basic::withdraws);
  Offer offer = announcements_[route].offer;
  offer.metric = unreachable;
  announce(route, offer);
  announcements_.erase(route);
}

void ScriptedNeighbour::forget(const RouteName& route) {
  announcements_.erase(route);
  stage_.note_deed(fmt::format("{} stops refreshing {}", name_, route.text()));
}

RawTlv ScriptedNeighbour::habitual_ihu() const {
  if (habits.rtt) return ihu().with(timestamps(echo(*habits.rtt)));
  if (!stamps_everything_ || !habits.hellos || target_hellos_.empty()) return ihu();
  const auto [sent, origin] = target_hellos_.back();
  return ihu().with(timestamps({origin, Timestamp::of(clock.local(sent))}));
}

void ScriptedNeighbour::send_habitual_packet() {
  RawPacket packet;
  if (habits.hellos) packet.body.push_back(habits.dress_hello ? habits.dress_hello(hello()) : hello());
  if (habits.ihus) packet.body.push_back(habitual_ihu());
  if (!packet.body.empty()) transmit(packet);
  hello_timer_ = stage_.now() + habits.hello_interval * 9 / 10;
}

void ScriptedNeighbour::greet(int burst) {
  note_changes();
  noted_habits_ = habits;
  noted_offset_ = clock.offset;
  stage_.note_stimulus();
  for (int count = 0; count < burst; ++count) {
    send_habitual_packet();
    if (count == 0)
      stage_.note_sent(fmt::format("{} ({}) greets the target, and keeps sending", name_, address()));
    stage_.wait_until(stage_.now() + 20ms);
  }
  stage_.network().reschedule(*this);
}

void ScriptedNeighbour::pause_hellos(Duration silence, const RawTlv& last_hello) {
  habits.hellos = false;
  send(last_hello.interval(silence));
}

void ScriptedNeighbour::pause_ihus(Duration silence) {
  habits.ihus = false;
  habits.ihu_interval = silence;
  send(ihu());
}

void ScriptedNeighbour::leave() {
  noted_habits_.reset();
  habits = {.hellos = false, .hello_interval = 100ms, .ihus = false, .ihu_interval = 100ms};
  announcements_.clear();
  hello_timer_ = never;
  transmit({.body = {wildcard_retraction(), hello(), ihu().rxcost(unreachable)}});
}

void ScriptedNeighbour::receive(const Port& /*port*/, const Frame& frame) {
  if (frame.from != &target_) return;
  Decoder decoder(frame.payload, frame.datagram.source, all_extensions);
  while (const Tlv* tlv = decoder.next()) {
    if (const auto* hello = tlv->accepted<Hello>(); hello && hello->timestamp) {
      target_hellos_.emplace_back(frame.time, *hello->timestamp);
    }
    if (const auto* request = tlv->accepted<AckRequest>(); request && habits.acknowledges) {
      transmit({.body = {ack(request->opaque)}, .unicast = true});
    }
    if (const auto* request = tlv->accepted<ChallengeRequest>(); request && habits.answers_challenges &&
                                                                 !signer.keys.empty() &&
                                                                 !frame.datagram.destination.is_multicast()) {
      answer(*request);
    }
    if (const auto* request = tlv->accepted<RouteRequest>(); request && request->prefix && habits.answers) {
      // After a moment, or a target that asks on every Update would bring time to a stop.
      const auto entry = announcements_.find({*request->prefix, request->source_prefix});
      if (entry != announcements_.end())
        entry->second.refresh = std::min(entry->second.refresh, stage_.now() + 50ms);
    }
  }
}

Instant ScriptedNeighbour::deadline() const {
  Instant deadline = hello_timer_;
  for (const auto& [route, announcement] : announcements_)
    deadline = std::min(deadline, announcement.refresh);
  return deadline;
}

void ScriptedNeighbour::run() {
  if (hello_timer_ <= stage_.now()) send_habitual_packet();
  for (auto& [route, announcement] : announcements_) {
    if (announcement.refresh <= stage_.now()) send_update(route, announcement);
  }
}

}  // namespace babelspec::script
