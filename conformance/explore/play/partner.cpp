#include "conformance/explore/play/partner.hpp"

#include "reference/wire/decoder.hpp"

namespace babelspec::explore {
namespace {

constexpr int burst_length = 17;
constexpr Duration time_to_answer = 100ms;
// A target that asks on every Update would otherwise fill the conversation.
constexpr Duration between_answers = 1s;
constexpr unsigned first_third_party = 230;  // The host number of "via 1", less one.

// Whatever is promised comes this much early.
Duration early(Duration interval) { return interval * 9 / 10; }

script::RawTlv encoded(const script::RawTlv& request, const Clause& message) {
  return message.has(Field::via_ipv6) ? request.ae(Ae::v4_via_v6) : request;
}

}  // namespace

Partner::Partner(script::Bed& bed, const Clause& meeting, Hearsay& hearsay)
    : bed_(bed),
      hearsay_(hearsay),
      neighbour_(bed.stranger(meeting.as<script::LinkName>(Field::link))),
      path_(bed.network(), neighbour_, bed.port(meeting.as<script::LinkName>(Field::link))),
      ihus_(!meeting.has(Field::without_ihus)),
      timestamps_(bed.is_in(script::Mode::timestamps) || bed.is_in(script::Mode::no_timestamps)) {
  neighbour_.habits = {.hellos = false, .ihus = false, .acknowledges = false, .answers = false};
  if (meeting.has(Field::hello_seqno))
    neighbour_.hello_seqno = {meeting.as<std::uint16_t>(Field::hello_seqno)};
  if (meeting.has(Field::clock))
    neighbour_.clock.offset = meeting.time(Field::clock) - now().time_since_epoch();
}

void Partner::greet() {
  for (int count = 0; count < burst_length; ++count) {
    send_hello_and_ihu();
    bed_.wait(20ms);
  }
}

void Partner::send(Packer& packer) {
  for (const script::RawPacket& packet : packer.finish()) path_.send(packet);
  bed_.network().reschedule(*this);
}

void Partner::say(const std::vector<Clause>& messages) {
  Packer packet = packer();
  for (const Clause& message : messages) add_message(packet, message);
  send(packet);
}

void Partner::add_message(Packer& packer, const Clause& message) {
  switch (message.verb) {
    case Verb::update: return add_update(packer, message);
    case Verb::retract: return add_retraction(packer, message);
    case Verb::retract_all: announcements_.clear(); return packer.add(script::wildcard_retraction());
    case Verb::request: return packer.add(encoded(script::route_request(*message.destination), message));
    case Verb::request_all: return packer.add(script::wildcard_request());
    case Verb::request_seqno:
      if (const auto source = hearsay_.resolve(message)) {
        packer.add(
            encoded(script::seqno_request(*message.destination, source->router_id, source->seqno), message)
                .hop_count(static_cast<std::uint8_t>(message.get(Field::hops, 64))));
      }
      return;
    // The Opaque values are 0, 1, 1, 2, 2 and so on, since none is special and any may come again.
    case Verb::request_ack:
      return packer.add(script::ack_request(++ack_requests_ / 2, message.time(Field::within, 2s)));
    default:
      add_hello(packer, message.has(Field::unicast),
                !message.has(Field::unicast) && !message.has(Field::unscheduled));
  }
}

void Partner::add_update(Packer& packer, const Clause& message) {
  const auto source = hearsay_.resolve(message);
  if (!source) return;
  hearsay_.note_used(source->router_id);
  const Family family = message.has(Field::via_ipv6) ? Family::ipv6 : message.destination->prefix.family();
  const bool repeated = message.get(Field::every) != never_repeated;
  Announcement& announcement = announcements_[*message.destination] = {
      {source->router_id, source->seqno, static_cast<int>(message.get(Field::metric, script::usual_metric)),
       repeated ? Interval::of(message.time(Field::every, script::usual_update_interval)) : infinite_interval,
       message.has(Field::via)
           ? neighbour_.port().link->address_of(first_third_party + message.as<unsigned>(Field::via), family)
           : neighbour_.address(family)}};
  add_refresh(packer, *message.destination, announcement);
}

void Partner::add_retraction(Packer& packer, const Clause& message) {
  const Destination& destination = *message.destination;
  Route route{{numbered_origin(1)},
              {1},
              0,
              Interval::of(script::usual_update_interval),
              neighbour_.address(destination.prefix.family())};
  if (const auto known = announcements_.extract(destination)) route = known.mapped().route;
  route.metric = script::unreachable;
  route.seqno = {static_cast<std::uint16_t>(message.get(Field::seqno, route.seqno.value))};
  if (message.get(Field::every, never_repeated) == never_repeated)
    return packer.add_update(destination, route);
  route.interval = Interval::of(message.time(Field::every));
  add_refresh(packer, destination, announcements_[destination] = {route});
}

void Partner::add_refresh(Packer& packer, const Destination& destination, Announcement& announcement) {
  const Route& route = announcement.route;
  packer.add_update(destination, route);
  announcement.sent = now();
  const bool repeats = route.interval != infinite_interval;
  announcement.due = repeats ? now() + early(route.interval.duration()) : never;
}

void Partner::add_hello(Packer& packer, bool unicast, bool scheduled) {
  Seqno& seqno = unicast ? neighbour_.unicast_hello_seqno : neighbour_.hello_seqno;
  const script::RawTlv hello =
      script::hello(std::exchange(seqno, seqno + 1), scheduled ? hello_interval_ : 0s);
  packer.add(hello.flags(unicast ? Hello::unicast_flag : 0),
             timestamps_ ? script::SubTlvs{script::timestamp(timestamp())} : script::SubTlvs{});
  if (unicast) packer.send_by_unicast();
}

void Partner::send_hello_and_ihu() {
  Packer packet = packer();
  if (hellos_) add_hello(packet, false, true);
  const bool echoes = timestamps_ && hellos_ && echo_;
  if (ihus_)
    packet.add_ihu(rxcost_, 3 * hello_interval_,
                   echoes ? script::SubTlvs{script::timestamps(*echo_)} : script::SubTlvs{});
  hello_timer_ = now() + early(hello_interval_);
  send(packet);
}

// It forgets its routes, and its counters and its clock start elsewhere.
void Partner::restart() {
  announcements_.clear();
  echo_.reset();
  // The Index has another length too, and the PC starts close to where a signed one wraps.
  Bytes& index = neighbour_.signer.index;
  index.assign(1 + (index.size() + 10) % 32, ++restarts_);
  neighbour_.signer.counter = 0x7fff'fff0;
  neighbour_.hello_seqno = neighbour_.hello_seqno + 20'000;
  neighbour_.unicast_hello_seqno = neighbour_.unicast_hello_seqno + 20'000;
  neighbour_.clock.offset = 20s - now().time_since_epoch();
}

void Partner::change(const Clause& conduct) {
  switch (conduct.verb) {
    case Verb::forget:
      if (const auto known = announcements_.find(*conduct.destination); known != announcements_.end())
        known->second = {known->second.route, never, now(), true};
      return;
    case Verb::stop_hellos: hellos_ = false; return;
    case Verb::stop_ihus: ihus_ = false; return;
    case Verb::fall_silent: path_.cut = true; return;
    case Verb::timestamps: timestamps_ = true; return;
    case Verb::answer: answered_.insert(conduct.as<Requests>(Field::requests)); return;
    case Verb::ignore: answered_.erase(conduct.as<Requests>(Field::requests)); return;
    case Verb::style: styles_.insert(conduct.as<Style>(Field::style)); return;
    case Verb::delay: path_.rtt = conduct.time(); return;
    case Verb::lose: path_.to_lose = conduct.get(Field::count); return;
    case Verb::miss: path_.to_miss = conduct.get(Field::count); return;
    case Verb::repeat: path_.repeat = conduct.time(); return;
    case Verb::hold: path_.hold = conduct.time(); return;

    // The rest show in a Hello or an IHU, which is sent at once.
    case Verb::cost: rxcost_ = conduct.as<int>(Field::cost); break;
    case Verb::hellos_every: hello_interval_ = conduct.time(Field::every); break;
    case Verb::restart: restart(); [[fallthrough]];
    default: hellos_ = ihus_ = true; path_.cut = false;
  }
  send_hello_and_ihu();
}

void Partner::receive(const Port& /*port*/, const Frame& frame) {
  path_.receive([this, &frame] { hear(frame); });
}

void Partner::hear(const Frame& frame) {
  for (Decoder decoder(frame.payload, frame.datagram.source, all_extensions);
       const Tlv* tlv = decoder.next();) {
    if (const auto* hello = tlv->accepted<Hello>(); hello && hello->timestamp)
      echo_ = {*hello->timestamp, timestamp()};
    if (const auto* request = tlv->accepted<RouteRequest>(); request && answered_.contains(Requests::route))
      answer(*request);
    if (const auto* request = tlv->accepted<SeqnoRequest>(); request && answered_.contains(Requests::seqno))
      answer(*request);
    if (const auto* request = tlv->accepted<AckRequest>()) answer(*request);
  }
  bed_.network().reschedule(*this);
}

void Partner::hasten(Announcement& announcement) const {
  if (announcement.forgotten) return;
  announcement.due =
      std::min(announcement.due, std::max(now() + time_to_answer, announcement.sent + between_answers));
}

void Partner::answer(const AckRequest& request) {
  Packer packet = packer();
  if (answered_.contains(Requests::ack)) {
    packet.add(script::ack(request.opaque));
  } else if (styles_.contains(Style::decoys)) {
    packet.add(script::ack(request.opaque ^ 0x4000));
    packet.add(script::ack(request.opaque).with(script::unknown_mandatory()));
  }
  packet.send_by_unicast();
  send(packet);
}

void Partner::answer(const RouteRequest& request) {
  for (auto& [destination, announcement] : announcements_) {
    if (!request.prefix || destination == Destination{*request.prefix, request.source_prefix})
      hasten(announcement);
  }
}

// As if the request had reached the source, and its new seqno had come back.
void Partner::answer(const SeqnoRequest& request) {
  const auto known = announcements_.find({*request.prefix, request.source_prefix});
  if (known == announcements_.end()) return;
  Route& route = known->second.route;
  if (route.router_id == request.router_id && route.seqno < request.seqno) route.seqno = request.seqno;
  hasten(known->second);
}

Instant Partner::deadline() const {
  Instant deadline = hello_timer_;
  for (const auto& [destination, announcement] : announcements_)
    deadline = std::min(deadline, announcement.due);
  return deadline;
}

void Partner::run() {
  if (hello_timer_ <= now()) send_hello_and_ihu();
  Packer packet = packer();
  for (auto& [destination, announcement] : announcements_) {
    if (announcement.due <= now()) add_refresh(packet, destination, announcement);
  }
  send(packet);
}

}  // namespace babelspec::explore
