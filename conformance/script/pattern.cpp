#include "conformance/script/pattern.hpp"

#include "support/format.hpp"

namespace babelspec::script {
namespace {

template <typename T>
Pattern pattern_of(TlvType type, const std::string& text, const std::function<bool(const T&)>& test = {},
                   const std::optional<RouteName>& name = {}) {
  const auto matches = [test](const Heard& heard) {
    const T* body = std::get_if<T>(&heard.tlv.body);
    return body != nullptr && (!test || test(*body));
  };
  if (!name) return {text, matches, matches, std::nullopt, type};
  return {text, matches, matches, name->prefix, type, false, name->source};
}

template <typename Request>
Pattern request_for(TlvType type, const RouteName& name) {
  const auto test = [name](const Request& request) {
    return request.prefix == name.prefix && request.source_prefix == name.source;
  };
  return pattern_of<Request>(type, fmt::format("a {} for {}", type, name.text()), test, name);
}

Pattern renamed(Pattern pattern, const std::string& text) {
  pattern.text = text;
  pattern.refined = false;
  return pattern;
}

bool retracts(const Heard& heard) { return heard.as<Update>().is_retraction(); }

}  // namespace

Pattern Pattern::where(const std::string& more_text, const Test& test) const {
  return {text + " " + more_text,
          subject,
          [first = matches, test](const Heard& heard) { return first(heard) && test(heard); },
          prefix,
          type,
          true,
          source};
}

Pattern Pattern::from(RouterId origin) const {
  return where(fmt::format("with router-id {}", origin), [origin](const Heard& heard) {
    const auto* request = std::get_if<SeqnoRequest>(&heard.tlv.body);
    return (request != nullptr ? request->router_id : heard.as<Update>().router_id) == origin;
  });
}

Pattern Pattern::seqno(Seqno seqno) const {
  return where(fmt::format("with seqno {}", seqno), [seqno](const Heard& heard) {
    const auto* request = std::get_if<SeqnoRequest>(&heard.tlv.body);
    return (request != nullptr ? request->seqno : heard.as<Update>().seqno) == seqno;
  });
}

Pattern Pattern::metric_at_least(int metric) const {
  return where(fmt::format("with a metric of at least {}", metric),
               [metric](const Heard& heard) { return heard.as<Update>().metric.value >= metric; });
}

Pattern Pattern::metric_below(int metric) const {
  return where(fmt::format("with a metric below {}", metric),
               [metric](const Heard& heard) { return heard.as<Update>().metric.value < metric; });
}

Pattern Pattern::other_than(const Prefix& excepted) const {
  return where(fmt::format("other than for {}", excepted),
               [excepted](const Heard& heard) { return heard.as<Update>().prefix != excepted; });
}

Pattern Pattern::encoded_as(Ae ae) const {
  return where(fmt::format("in AE {}", static_cast<int>(ae)),
               [ae](const Heard& heard) { return Ae{heard.tlv.bytes[2]} == ae; });
}

Pattern Pattern::by_unicast() const {
  return where("by unicast",
               [](const Heard& heard) { return !heard.frame->datagram.destination.is_multicast(); });
}

Pattern anything() {
  const auto always = [](const Heard& /*heard*/) { return true; };
  return {"a packet", always, always};
}

Pattern a_hello() {
  return pattern_of<Hello>(TlvType::hello, "a scheduled Multicast Hello",
                           [](const Hello& hello) { return hello.scheduled() && !hello.unicast; });
}

Pattern any_hello() { return pattern_of<Hello>(TlvType::hello, "a Hello"); }

Pattern an_ihu(const Address& addressee) {
  return pattern_of<Ihu>(TlvType::ihu, fmt::format("an IHU for {}", addressee), [addressee](const Ihu& ihu) {
    return ihu.address.value_or(addressee) == addressee;
  });
}

Pattern an_ack(int opaque) {
  return pattern_of<Ack>(TlvType::ack, "an Acknowledgment")
      .where(fmt::format("of {}", opaque),
             [opaque](const Heard& heard) { return heard.as<Ack>().opaque == opaque; });
}

Pattern an_ack_request() { return pattern_of<AckRequest>(TlvType::ack_request, "an Acknowledgment Request"); }

Pattern any_route() {
  return pattern_of<Update>(TlvType::update, "a finite Update", [](const Update& update) {
    return !update.is_retraction() && !update.source_prefix;
  });
}

Pattern an_update(const RouteName& name) {
  const auto test = [name](const Update& update) {
    return !update.prefix || RouteName(*update.prefix, update.source_prefix) == name;
  };
  return pattern_of<Update>(TlvType::update, "an Update for " + name.text(), test, name);
}

Pattern a_route(const RouteName& name) {
  return renamed(an_update(name).where("", std::not_fn(retracts)), "a route to " + name.text());
}

Pattern a_retraction(const RouteName& name) {
  return renamed(an_update(name).where("", retracts), "a retraction of " + name.text());
}

Pattern a_route_request(const RouteName& name) {
  return request_for<RouteRequest>(TlvType::route_request, name);
}

Pattern a_seqno_request(const RouteName& name) {
  return request_for<SeqnoRequest>(TlvType::seqno_request, name);
}

Pattern a_pc() { return pattern_of<PacketCounter>(TlvType::packet_counter, "a PC"); }

Pattern a_challenge_request() {
  return pattern_of<ChallengeRequest>(TlvType::challenge_request, "a Challenge Request");
}

Pattern a_challenge_reply() {
  return pattern_of<ChallengeReply>(TlvType::challenge_reply, "a Challenge Reply");
}

Pattern a_challenge_reply(const Bytes& nonce) {
  return a_challenge_reply().where(
      fmt::format("with that nonce of {} octets", nonce.size()),
      [nonce](const Heard& heard) { return std::ranges::equal(heard.as<ChallengeReply>().nonce, nonce); });
}

}  // namespace babelspec::script
