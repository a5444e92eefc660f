#pragma once

// --to: a target takes one router's place in the sandbox, and is sent what that router received.

#include "conformance/replay/reenactment/played_routes.hpp"
#include "conformance/replay/reenactment/tape.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::replay {

struct Playback {
  testbed::ClockKind clock{};
  std::set<monitor::Speaker> interfaces;  // Empty if the target only listened in.
  std::uint64_t played = 0;
  std::uint64_t sent = 0;
  bool real_router_signs = false;
  bool target_signs = false;
  std::uint64_t unauthenticated =
      0;  // Packets that the real router dropped. Only a target that signs gets them.
  std::uint64_t challenges_answered = 0;
  std::uint64_t last_frame = 0;  // Of the capture, the last that was played.
  std::string failure;           // How the target ended, if it did not last.
  std::string log;
  std::vector<PlayedRoute> routes;
  std::vector<std::pair<Breaches, std::string>> findings;  // Each with its link's name.
  std::string recording;                                   // pcapng; the findings' frames are its.

  bool failed() const;
};

Playback play(const Tape& tape, const Analysis& analysis, const testbed::Target& target,
              testbed::ClockKind clock);

// The same, but if the target turns out to need the real clock, it says so and starts again on that. It
// throws Error instead if the user has `insisted` on the virtual one.
Playback play_or_fall_back(const Tape& tape, const Analysis& analysis, const testbed::Target& target,
                           testbed::ClockKind clock, bool insisted);

}  // namespace babelspec::replay
