#include "conformance/diagnosis/signature_log.hpp"

#include <algorithm>

namespace babelspec::diagnosis {
namespace {

constexpr std::size_t max_indices = 4;
constexpr std::size_t max_challenges = 16;
constexpr auto challenge_timeout = std::chrono::seconds(30);  // RFC 8967 section 4.3.1.1
constexpr std::uint32_t counter_window = 128;                 // RFC 9467 section 3.2
constexpr auto longest_reordering = std::chrono::seconds(2);

Succession::Counter place_of(std::uint32_t counter, babel::Instant time, const SignatureLog::Highest& top,
                             const SignatureLog::Highest& alike) {
  using enum Succession::Counter;
  if (counter > top.counter) return in_order;
  if (alike.frame == 0 || counter > alike.counter) return late;
  if (alike.counter - counter >= counter_window || time - alike.time > longest_reordering) return stale;
  return counter == alike.counter ? repeated : late;
}

}  // namespace

std::string_view to_string(Succession::Counter counter) {
  constexpr std::array names{"none", "first", "in-order", "new-index", "late", "repeated", "stale"};
  return names.at(static_cast<std::size_t>(counter));
}

void SignatureLog::follow(const babel::PacketCounter& pc, const monitor::Packet& packet,
                          Succession& succession) {
  ++counted;
  const Highest now{pc.counter, packet.frame, packet.time};
  const auto known = std::ranges::find_if(
      indices_, [&](const Index& each) { return std::ranges::equal(each.value, pc.index); });
  if (known == indices_.end()) {
    succession.counter = indices_used++ == 0 ? Succession::Counter::first : Succession::Counter::new_index;
    if (!indices_.empty()) succession.previous_frame = indices_.front().top().frame;
    if (indices_.size() == max_indices) indices_.pop_back();
    indices_.insert(indices_.begin(), {{pc.index.begin(), pc.index.end()}, pc.counter});
    indices_.front().highest[packet.multicast() ? 1 : 0] = now;
    return;
  }
  Highest& alike = known->highest[packet.multicast() ? 1 : 0];
  const Highest& top = known->top();
  succession.counter = place_of(pc.counter, packet.time, top, alike);
  succession.previous_frame = top.frame;
  if (alike.frame == 0 || pc.counter > alike.counter) alike = now;
  switch (succession.counter) {
    case Succession::Counter::late: late.add(packet.time, packet.frame); break;
    case Succession::Counter::repeated: ++repeated; break;
    case Succession::Counter::stale: stale.add(packet.time, packet.frame); break;
    default:
      if (known != indices_.begin()) std::rotate(indices_.begin(), known, known + 1);
  }
}

void SignatureLog::follow(const babel::ChallengeRequest& request, const monitor::Packet& packet) {
  ++challenges;
  if (recent_challenges_.size() == max_challenges) recent_challenges_.pop_front();
  recent_challenges_.push_back(
      {packet.datagram.destination, {request.nonce.begin(), request.nonce.end()}, packet.frame, packet.time});
}

bool SignatureLog::take(const babel::ChallengeReply& reply, const monitor::Packet& packet,
                        Succession& succession) {
  const auto asked =
      std::find_if(recent_challenges_.rbegin(), recent_challenges_.rend(), [&](const Challenge& each) {
        return each.to == packet.datagram.source && std::ranges::equal(each.nonce, reply.nonce);
      });
  if (asked == recent_challenges_.rend()) return false;
  succession.challenge_frame = asked->frame;
  succession.challenge_expired = packet.time - asked->time > challenge_timeout;
  if (!succession.challenge_expired && !std::exchange(asked->answered, true)) ++challenges_answered;
  return true;
}

void SignatureLog::follow(const Verification& verification, const monitor::Packet& packet) {
  if (verification.outcome == Verification::Outcome::unchecked) return;
  if (!verification.passed()) {
    unverified.add(packet.frame);
    if (!latest_keys.empty()) lapse_frame_ = packet.frame;
  } else if (lapse_frame_ != 0) {
    lapses.add(packet.time, std::exchange(lapse_frame_, 0));
  }
  latest_keys.clear();
  for (const Verification::Mac& mac : verification.macs) {
    if (mac.key == nullptr || std::ranges::count(latest_keys, mac.key) != 0) continue;
    latest_keys.push_back(mac.key);
    auto use = std::ranges::find(keys, mac.key, [](const auto& each) { return each.first; });
    if (use == keys.end()) use = keys.emplace(keys.end(), mac.key, Extent{});
    use->second.add(packet.frame);
  }
}

}  // namespace babelspec::diagnosis
