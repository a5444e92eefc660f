#pragma once

// The input of the router and authenticator targets: four octets of configuration, then steps. A step is an
// action, an argument, and for a packet its length in two octets and the packet itself. Any bytes are a valid
// script.

#include <array>

#include "reference/wire/bytes.hpp"

namespace babelspec::fuzz {

enum class Action : std::uint8_t {
  packet,       // From the neighbour that the argument names.
  wait_ms,      // The argument's square, so up to a minute.
  wait_us,      // Likewise.
  toggle_peer,  // A neighbour stops or resumes its Hellos and IHUs.
  originate,
  withdraw,
  change_interface,
  step_clock,
  shut_down,
  reconfigure,
  toggle_refusal,  // The forwarding table stops or resumes taking routes through an interface.
};
inline constexpr int action_count = static_cast<int>(Action::toggle_refusal) + 1;

struct Step {
  Action action = Action::packet;
  std::uint8_t argument = 0;
  babel::Bytes packet;
};

struct Script {
  std::array<std::uint8_t, 4> configuration{};
  std::vector<Step> steps;

  static Script parse(babel::ByteView bytes);
  babel::Bytes bytes() const;
};

}  // namespace babelspec::fuzz
