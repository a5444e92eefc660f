#include "conformance/script/stage.hpp"

#include <fmt/core.h>

#include <utility>

#include "conformance/capture/describe.hpp"
#include "conformance/script/nearest_miss.hpp"
#include "reference/wire/decoder.hpp"

namespace babelspec::script {
namespace {

bool qualifies(const Heard& heard, const Pattern::Test& test, Mark since, const Port* port) {
  return heard.time() >= since.time && (port == nullptr || heard.frame->is_for(*port)) && test(heard);
}

}  // namespace

std::string Stage::window(std::string_view preposition, Duration length, const Port* port) const {
  // A finding says when its stimulus was.
  const bool evident =
      journal_.telling() ||
      (last_sent_ && last_sent_->time - stimulus_.time <= tolerance() && last_sent_->time >= stimulus_.time);
  return fmt::format("{}{} {}{}", port != nullptr ? "on " + port->link->name + " " : "", preposition,
                     capture::in_seconds(length),
                     evident ? "" : " from " + capture::in_seconds(stimulus_.time.time_since_epoch()));
}

void Stage::require_relaying() const {
  if (is_stub()) skip("it needs a router that passes routes on, and the target is a stub");
}

void Stage::wait(Duration duration) {
  before_waiting();
  if (journal_.telling()) journal_.tell("Wait " + capture::in_seconds(duration));
  wait_until(now() + duration);
}

void Stage::wait_until(Instant time, const std::function<bool()>& done) {
  before_waiting();
  waited_ = true;
  reading_ = nullptr;
  network_.run_until(time, done);
}

void Stage::note_sent(const std::string& deed) {
  const Trace::Entry& entry = trace_.entries().back();
  last_sent_ = {entry.frame->time, deed, entry.number, entry.frame.get()};
  journal_.add(*last_sent_);
}

void Stage::note_success(const Pattern& pattern, const Heard& effect) {
  if (!pattern.type || !last_sent_ || last_sent_->time < stimulus_.time || effect.time() < last_sent_->time)
    return;
  precedents_.insert_or_assign(*pattern.type, std::pair(*last_sent_, &effect));
}

std::string Stage::precedent(const Pattern& pattern) const {
  const auto found = pattern.type ? precedents_.find(*pattern.type) : precedents_.end();
  if (found == precedents_.end()) return "";
  const auto& [act, effect] = found->second;
  if (act.time >= stimulus_.time) return "";
  std::vector<Tlv> tlvs = decode(act.frame->payload, act.frame->datagram.source, all_extensions);
  std::erase_if(tlvs, [](const Tlv& tlv) { return tlv.in_trailer || tlv.type == TlvType::packet_counter; });
  if (tlvs.empty()) return "";
  return fmt::format("Earlier, {} in frame {} had its effect after {}, in frame {}",
                     capture::describe_exactly(tlvs.back()), act.number,
                     capture::in_seconds(effect->time() - act.time), effect->number);
}

void Stage::note_stimulus() {
  if (std::exchange(waited_, false)) stimulus_ = here();
}

HeardList Stage::heard(const Pattern& pattern, Mark since, const Port* port) const {
  require_visible(pattern);
  HeardList found;
  for (std::size_t i = since.index; i < trace_.heard().size(); ++i) {
    if (qualifies(trace_.heard()[i], pattern.matches, since, port)) found.push_back(&trace_.heard()[i]);
  }
  return found;
}

const Heard* Stage::await(const Pattern& pattern, Mark since, Instant deadline, const Port* port) {
  require_visible(pattern);
  const auto& all = trace_.heard();
  std::size_t next = since.index;
  wait_until(deadline, [&] {
    while (next < all.size() && !qualifies(all[next], pattern.matches, since, port)) ++next;
    return next < all.size();
  });
  return next < all.size() && all[next].time() <= deadline ? &all[next] : nullptr;
}

Observation Stage::hears(const Pattern& pattern, Duration within, const Port* port) {
  const std::string expected = pattern.text + " " + window("within", within, port);
  if (const Heard* found = await(pattern, stimulus_, stimulus_.time + within, port)) {
    note_success(pattern, *found);
    return judged(*found, true, expected);
  }
  if (const Heard* late = await(pattern, stimulus_, now() + patience(), port)) {
    Observation result = judged(*late, false, expected);
    result.seen =
        fmt::format("one after {}: {}", capture::in_seconds(late->time() - stimulus_.time), result.seen);
    return result;
  }
  const Miss miss = nearest_miss(*this, pattern, port);
  return {false, expected, miss.text, miss.heard, pattern.prefix};
}

Observation Stage::never_hears(const Pattern& pattern, Duration during, const Port* port) {
  const std::string expected =
      "no" + pattern.text.substr(pattern.text.find(' ')) + " " + window("in", during, port);
  const Heard* found = await(pattern, stimulus_, stimulus_.time + during, port);
  return found != nullptr ? judged(*found, false, expected) : Observation{true, expected, "none"};
}

}  // namespace babelspec::script
