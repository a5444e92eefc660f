#pragma once

#include <set>

#include "conformance/explore/conversation/conversation.hpp"

namespace babelspec::explore {

// What the target has advertised so far, by which a step can say "ahead 1" or "origin target".
class Hearsay {
 public:
  struct Source {
    RouterId router_id;
    Seqno seqno;
  };

  void note_own(const Destination& destination) { own_prefixes_.insert(destination); }
  void note_used(RouterId id) {
    if (!own_ || own_->router_id != id) foreign_ids_.insert(id);
  }
  void note(const Update& update) {
    if (update.is_retraction()) return;
    const Destination destination{*update.prefix, update.source_prefix};
    const Source source{*update.router_id, update.seqno};
    advertised_.insert_or_assign(destination, source);
    if (own_prefixes_.contains(destination) && !foreign_ids_.contains(source.router_id)) own_ = source;
  }

  // The router-id and seqno that a clause calls for. Null if it names the target's, and that is not known
  // yet.
  std::optional<Source> resolve(const Clause& clause) const {
    const bool is_request = clause.verb == Verb::request_seqno;
    Source source{{numbered_origin(1)}, {is_request ? std::uint16_t{0} : std::uint16_t{1}}};
    const auto last = advertised_.find(*clause.destination);
    if (last != advertised_.end() && (is_request || clause.has(Field::ahead))) source = last->second;
    if (clause.has(Field::origin)) source.router_id = {clause.as<std::uint64_t>(Field::origin)};
    if (source.router_id.value == target_origin) {
      if (!own_) return std::nullopt;
      source = *own_;
    }
    source.seqno = source.seqno + static_cast<int>(clause.get(Field::ahead, is_request ? 1 : 0));
    if (clause.has(Field::seqno)) source.seqno = {clause.as<std::uint16_t>(Field::seqno)};
    return source;
  }

 private:
  std::set<Destination> own_prefixes_;
  std::set<RouterId> foreign_ids_;
  std::map<Destination, Source> advertised_;
  std::optional<Source> own_;
};

}  // namespace babelspec::explore
