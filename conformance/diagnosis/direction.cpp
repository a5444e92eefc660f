#include "conformance/diagnosis/direction.hpp"

namespace babelspec::diagnosis {

std::string_view to_string(State state) {
  return state == State::up ? "up" : state == State::down ? "down" : "unknown";
}

void Direction::take(const babel::Ihu& ihu, const monitor::Packet& packet) {
  ++ihus;
  last_ihu_frame = packet.frame;
  last_ihu_time = packet.time;
  ihu_interval = ihu.interval.duration();
  if (ihu.rxcost.finite()) {
    if (state() == State::up && ihu.rxcost.value > rxcost->value + rxcost->value / 20) {
      ++rxcost_rises;
      rise_frames.add(packet.frame);
    }
    lowest_rxcost = std::min(lowest_rxcost, ihu.rxcost);
    challenges_while_up = challenges.count;
    waited_ = {};
    enter(State::up, packet);
  } else if (state() == State::up) {  // Otherwise the two may only just have met.
    // Nor is a first stumble an outage.
    const bool first_time_up = spells_.size() == 1 || spells_[spells_.size() - 2].state == State::unknown;
    if (first_time_up && packet.time - spells_.back().since < ihu_interval) {
      spells_.pop_back();
    } else {
      enter(State::down, packet);
    }
  }
  rxcost = ihu.rxcost;
}

void Direction::wait(babel::Duration witnessed, babel::Duration patience, const monitor::Packet& packet) {
  waited_ += witnessed;
  if (waited_ > patience) enter(State::down, packet);
}

void Direction::forget(const monitor::Packet& packet) {
  waited_ = {};
  // A neighbour that is up again soon was restarted, which is no outage of the link.
  if (in_outage_ && packet.time - spells_.back().since < 2 * ihu_interval) {
    in_outage_ = false;
    --outages.count;
  }
  enter(State::unknown, packet);
}

void Direction::end_outage(babel::Instant now) {
  const babel::Duration lasted = now - spells_.back().since;
  time_down += lasted;
  if (lasted <= longest_outage_lasted) return;
  longest_outage = spells_.back();
  longest_outage_lasted = lasted;
}

void Direction::enter(State state, const monitor::Packet& packet) {
  if (state == this->state()) return;
  if (in_outage_) end_outage(packet.time);
  in_outage_ = this->state() == State::up && state == State::down;
  if (in_outage_) outages.add(packet.time, packet.frame);
  if (spells_.size() == max_spells) {
    spells_.erase(spells_.begin() + max_spells / 2);
    ++spells_left_out_;
  }
  spells_.push_back({state, packet.time, packet.frame});
}

}  // namespace babelspec::diagnosis
