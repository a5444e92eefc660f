#pragma once

#include <functional>
#include <string>

#include "conformance/script/route_name.hpp"
#include "conformance/script/trace.hpp"

namespace babelspec::script {

// The TLVs that a case is looking for, and the words for them. Each refinement returns a narrower copy.
struct Pattern {
  using Test = std::function<bool(const Heard&)>;

  std::string text;
  Test subject;  // The TLVs about the same thing, which a message quotes when none matches.
  Test matches;
  std::optional<Prefix> prefix;
  std::optional<TlvType> type;
  bool refined = false;  // It asks for more than its kind and subject.
  std::optional<Prefix> source;

  RouteName name() const { return {prefix.value(), source}; }
  Pattern where(const std::string& more_text, const Test& test) const;
  Pattern from(RouterId origin) const;
  Pattern seqno(Seqno seqno) const;
  Pattern metric_at_least(int metric) const;
  Pattern metric_below(int metric) const;
  Pattern other_than(const Prefix& excepted) const;
  Pattern encoded_as(Ae ae) const;
  Pattern by_unicast() const;
};

Pattern anything();
Pattern a_hello();  // A scheduled Multicast one.
Pattern any_hello();
Pattern an_ihu(const Address& addressee);
Pattern an_ack(int opaque);
Pattern an_ack_request();
Pattern any_route();                       // But for source-specific ones.
Pattern an_update(const RouteName& name);  // Either of the next two.
Pattern a_route(const RouteName& name);
Pattern a_retraction(const RouteName& name);  // A wildcard one will do.
Pattern a_route_request(const RouteName& name);
Pattern a_seqno_request(const RouteName& name);
Pattern a_pc();
Pattern a_challenge_request();
Pattern a_challenge_reply();
Pattern a_challenge_reply(const Bytes& nonce);

}  // namespace babelspec::script
