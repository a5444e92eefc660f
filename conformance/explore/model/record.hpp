#pragma once

// All that the model is told of a conversation: the wire, what was done to the target's machine, and what its
// forwarding table said. It is not told the steps.

#include <map>

#include "conformance/explore/conversation/conversation.hpp"
#include "conformance/explore/model/spans.hpp"
#include "conformance/testbed/speaker.hpp"

namespace babelspec::explore {

// A TLV that a receiver acts on, as it crossed the target's interface.
struct Word {
  std::uint64_t frame = 0;
  Instant time;
  std::size_t link = 0;
  Address source;
  Address addressee;
  Tlv tlv;

  template <typename T>
  const T* is() const {
    return std::get_if<T>(&tlv.body);
  }
  template <typename T>
  const T& as() const {
    return std::get<T>(tlv.body);
  }
};

// Whether the target originates a route.
struct Origination {
  Spans configured;  // It runs, and its configuration and its system call for the route.
  Spans maybe;       // These two allow it time to notice.
  Spans surely;
};

struct Lookup {
  Instant time;
  // The destinations that match the packet, in the order in which they would be tried.
  const std::vector<Destination>* matches = nullptr;
  Forwarding result;
};

struct Record {
  struct Link {
    const testbed::Link* medium = nullptr;
    Spans settled;                       // The target runs, and has had time to notice that the link is up.
    Spans has_ipv4;                      // Surely.
    std::map<Address, Spans> addresses;  // The target's.
    bool wireless = false;
  };
  struct Neighbour {
    std::string name;
    std::size_t link = 0;
    Address address;
    Address ipv4;
    Spans overtaken;  // When a packet came whose PC was new, but not its greatest.
  };

  std::vector<Word> given;  // To the target.
  std::vector<Word> said;   // By it.
  std::vector<Link> links;
  std::vector<Neighbour> neighbours;
  std::map<Destination, Origination> originations;
  std::vector<Instant> restarts;
  Instant first_kill = dusk;  // From then on the forwarding table may hold an earlier life's routes.
  std::vector<Lookup> lookups;
  Instant end;

  bool relays = true;  // A stub does not.
  bool v4_via_v6 = false;
  std::optional<RttCurve> curve;  // If it is known.
  Duration tolerance{};
};

// Takes out the packets that RFC 8967 has the target drop as copies, and notes those that it may drop as
// late.
void remove_replays(Record& record);

}  // namespace babelspec::explore
