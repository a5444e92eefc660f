#include "conformance/script/nearest_miss.hpp"

#include <algorithm>

#include "conformance/capture/describe.hpp"
#include "support/format.hpp"

namespace babelspec::script {
namespace {

const Heard* last_of(const HeardList& list) { return list.empty() ? nullptr : list.back(); }

// A route to the same place under another length or with other bits, which only the stimulus can have caused.
const Heard* garbled_route(const Stage& stage, const Prefix& prefix) {
  const auto overlaps = [&](const Heard& heard) {
    const auto* update = std::get_if<Update>(&heard.tlv.body);
    return update != nullptr && update->prefix && !update->is_retraction() &&
           (update->prefix->covers(prefix) || prefix.covers(*update->prefix));
  };
  const HeardList all = stage.heard({.matches = overlaps}, {});
  return !all.empty() && all.front()->time() >= stage.stimulus().time ? all.front() : nullptr;
}

// The same type of TLV for the same prefix, but with another source prefix.
const Heard* from_other_source(const Stage& stage, const Pattern& pattern) {
  const auto differs = [&](const auto& body) {
    if constexpr (requires { body.source_prefix; }) {
      return pattern.prefix && body.prefix == pattern.prefix && body.source_prefix != pattern.source;
    }
    return false;
  };
  const auto matches = [&](const Heard& heard) {
    return heard.tlv.type == pattern.type && std::visit(differs, heard.tlv.body);
  };
  const HeardList all = stage.heard({.matches = matches}, stage.stimulus());
  return all.empty() ? nullptr : all.front();
}

}  // namespace

Miss nearest_miss(const Stage& stage, const Pattern& pattern, const Port* port) {
  const auto miss = [](std::string_view words, const Heard* heard) {
    return Miss{fmt::format("none. {} {}", words, to_string(*heard)), heard};
  };
  const Mark since = stage.stimulus();
  const Pattern related{.matches = pattern.subject};
  if (port != nullptr) {
    const HeardList elsewhere = stage.heard({.matches = pattern.matches}, since);
    const auto on_link =
        std::ranges::find(elsewhere, port->link, [](const Heard* heard) { return heard->frame->from->link; });
    if (on_link != elsewhere.end()) {
      const Address& own = port->address((*on_link)->frame->datagram.destination.family);
      return miss(fmt::format("One went to a neighbour other than {}:", own), *on_link);
    }
    if (const Heard* other = last_of(stage.heard(related, since, port))) return miss("The nearest is", other);
    if (!elsewhere.empty()) return miss("One went to another link:", elsewhere.front());
  }
  if (const Heard* other = last_of(stage.heard(related, since))) return miss("The nearest is", other);
  if (const Heard* other = from_other_source(stage, pattern)) return miss("The nearest is", other);
  if (const Heard* earlier = last_of(stage.heard({.matches = pattern.matches}, {}, port))) {
    return miss("The last one came earlier:", earlier);
  }
  if (pattern.type == TlvType::update && pattern.prefix) {
    if (const Heard* garbled = garbled_route(stage, *pattern.prefix)) return miss("The nearest is", garbled);
  }
  if (const auto precedent = stage.precedent(pattern); !precedent.empty()) return {"none. " + precedent};
  if (!pattern.type) return {"none"};

  const auto of_type = [&](const Heard& heard) { return heard.tlv.type == pattern.type; };
  if (const Heard* other = last_of(stage.heard({.matches = of_type}, since)))
    return miss("The nearest is", other);
  const Heard* last = last_of(stage.heard(anything(), since, port));
  if (last == nullptr) return {"none, nor any other TLV"};
  return {fmt::format("none, nor any other {}. The last that it sent is {}", pattern.type.value(),
                      to_string(*last)),
          last};
}

}  // namespace babelspec::script
