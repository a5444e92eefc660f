#include "conformance/script/pattern.hpp"

#include "support/format.hpp"

namespace babelspec::script {
namespace {

template <typename T>
Pattern pattern_of(TlvType type, const std::string& text, const std::function<bool(const T&)>& test = {},
                   std::optional<Prefix> prefix = std::nullopt) {
  const auto matches = [test](const Heard& heard) {
    const T* body = std::get_if<T>(&heard.tlv.body);
    return body != nullptr && (!test || test(*body));
  };
  return {text, matches, matches, prefix, type};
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
          true};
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
  return pattern_of<Update>(TlvType::update, "a finite Update",
                            [](const Update& update) { return !update.is_retraction(); });
}

Pattern an_update(const Prefix& prefix) {
  return pattern_of<Update>(
      TlvType::update, fmt::format("an Update for {}", prefix),
      [prefix](const Update& update) { return update.prefix.value_or(prefix) == prefix; }, prefix);
}

Pattern a_route(const Prefix& prefix) {
  return renamed(an_update(prefix).where("", std::not_fn(retracts)), fmt::format("a route to {}", prefix));
}

Pattern a_retraction(const Prefix& prefix) {
  return renamed(an_update(prefix).where("", retracts), fmt::format("a retraction of {}", prefix));
}

Pattern a_route_request(const Prefix& prefix) {
  return pattern_of<RouteRequest>(
      TlvType::route_request, fmt::format("a Route Request for {}", prefix),
      [prefix](const RouteRequest& request) { return request.prefix == prefix; }, prefix);
}

Pattern a_seqno_request(const Prefix& prefix) {
  return pattern_of<SeqnoRequest>(
      TlvType::seqno_request, fmt::format("a Seqno Request for {}", prefix),
      [prefix](const SeqnoRequest& request) { return request.prefix == prefix; }, prefix);
}

}  // namespace babelspec::script
