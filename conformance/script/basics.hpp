#pragma once

// The few abilities that cases build on. Each has a case of its own, which is run before the others.

#include <array>
#include <cstdint>
#include <string_view>

namespace babelspec::script {

enum class Basic : std::uint8_t {
  starts,
  speaks,
  acquires,
  acknowledges,
  answers,
  raises_seqno,
  learns,
  relays,
  withdraws
};

struct BasicInfo {
  Basic basic;
  std::string_view name;  // What the target does.
  std::string_view case_id;
};

// A basic's case relies on earlier ones only.
inline constexpr std::array<BasicInfo, 9> basics{{
    {Basic::starts, "start sending", "rfc8966/3.4.1/starts-sending"},
    {Basic::speaks, "speak on the Babel port", "rfc8966/4/speaks-on-babel-port"},
    {Basic::acquires, "acquire a neighbour", "rfc8966/3.4/neighbour-acquired"},
    {Basic::acknowledges, "answer an Acknowledgment Request", "rfc8966/3.3/ack-request-answered"},
    {Basic::answers, "answer a Route Request", "rfc8966/3.8.1.1/unknown-prefix-retracted"},
    {Basic::raises_seqno, "answer a Seqno Request", "rfc8966/3.8.1.2/own-seqno-increased"},
    {Basic::learns, "learn a route", "rfc8966/3.5.3/route-installed"},
    {Basic::relays, "pass a route on", "rfc8966/3.5.3/route-created"},
    {Basic::withdraws, "drop a retracted route", "rfc8966/3.6/retracted-route-withdrawn"},
}};

using BasicSet = unsigned;

constexpr BasicSet set_of(Basic basic) { return 1U << static_cast<unsigned>(basic); }

// Thrown to end a case that relies on a basic which the target lacks.
struct Blocked {};

}  // namespace babelspec::script
