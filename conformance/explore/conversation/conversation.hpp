#pragma once

// A conversation with a router, as data (docs/conversations.md).

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "conformance/script/route_name.hpp"

namespace babelspec::explore {

using namespace testbed;

// What a route leads to: a prefix and, with RFC 9079, the sources that may use it.
struct Destination {
  Prefix prefix;
  std::optional<Prefix> source;

  operator script::RouteName() const { return {prefix, source}; }
  friend auto operator<=>(const Destination&, const Destination&) = default;
};

inline std::string to_string(const Destination& destination) { return script::RouteName(destination).text(); }

// In the order of the grammar's table.
enum class Verb : std::uint8_t {
  // Settings
  seed,
  mode,
  links,
  without_ipv4,
  target_clock,
  originates,
  redistributes,
  // The script's own
  neighbour,
  wait,
  // Messages
  update,
  retract,
  retract_all,
  request,
  request_all,
  request_seqno,
  request_ack,
  hello,
  // A neighbour's conduct
  forget,
  cost,
  hellos_every,
  stop_hellos,
  stop_ihus,
  fall_silent,
  resume,
  restart,
  timestamps,
  answer,
  ignore,
  style,
  // The network between it and the target
  delay,
  lose,
  miss,
  repeat,
  hold,
  // Events
  reboot,
  terminate,
  kill,
  reload,
  add,
  remove,
  link_down,
  link_no_carrier,
  link_deleted,
  link_up,
  link_renumbered,
  link_no_ipv4,
  link_mtu,
  // Expectations
  hears_update,
  hears_retraction,
  hears_request,
  hears_seqno_request,
  hears_ack,
  hears_ihu,
  hears_hello,
  carries,
  nobody_carries,
};

// In the order of the table of fields, which is also the order in which they are written.
enum class Field : std::uint8_t {
  seed,
  mode,
  kind,
  link,
  time,
  count,
  cost,
  mtu,
  family,
  requests,
  style,
  no,
  metric,
  above,
  below,
  seqno,
  ahead,
  origin,
  every,
  via,
  via_ipv6,
  hops,
  unicast,
  unscheduled,
  hello_seqno,
  clock,
  without_ihus,
  within,
  during,
};

// The values of Field::requests and Field::style.
enum class Requests : std::uint8_t { route, seqno, ack };
enum class Style : std::uint8_t { unicast, compressed, padded, extended, decoys, bare, large };

// Field::origin holds a router-id, or this for the target's.
inline constexpr std::int64_t target_origin = 0;
// Origins 1 to 255 are short for these router-ids.
constexpr std::int64_t numbered_origin(std::int64_t number) { return 0x0a0b'0000'0c0d'0000 + number; }
// Field::every holds microseconds, as every time does, or this.
inline constexpr std::int64_t never_repeated = -1;

struct Clause {
  Verb verb = Verb::wait;
  std::optional<Destination> destination;
  std::map<Field, std::int64_t> fields;

  bool has(Field field) const { return fields.contains(field); }
  std::int64_t get(Field field, std::int64_t otherwise = 0) const {
    const auto found = fields.find(field);
    return found == fields.end() ? otherwise : found->second;
  }
  Duration time(Field field = Field::time, Duration otherwise = {}) const {
    return Duration(get(field, otherwise.count()));
  }
  template <typename T>
  T as(Field field) const {
    return static_cast<T>(get(field));
  }

  friend bool operator==(const Clause&, const Clause&) = default;
};

// One line. It has several clauses only if they are messages, which then share a packet.
struct Step {
  std::string neighbour;  // Empty if the step names none.
  std::vector<Clause> clauses;
  int line = 0;

  const Clause& clause() const { return clauses.front(); }
  Verb verb() const { return clause().verb; }

  friend bool operator==(const Step& a, const Step& b) {
    return a.neighbour == b.neighbour && a.clauses == b.clauses;
  }
};

using Conversation = std::vector<Step>;

}  // namespace babelspec::explore
