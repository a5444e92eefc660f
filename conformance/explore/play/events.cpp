#include "conformance/explore/play/events.hpp"

namespace babelspec::explore {

using script::Bed;

void Events::Switch::set(bool on, Instant now) {
  if (on && !since) since = now;
  if (!on && since) earlier.add({*std::exchange(since, std::nullopt), now});
}

void Events::set_up(const Clause& setting) {
  switch (setting.verb) {
    case Verb::mode: return bed_.enter(setting.as<script::Mode>(Field::mode));
    case Verb::target_clock: bed_.setup().clock.offset = setting.time(Field::clock); return;
    case Verb::without_ipv4:
      bed_.require_outside(script::Mode::ipv4_transport);
      bed_.setup().interfaces.at(setting.get(Field::link)).has_ipv4 = false;
      return;
    case Verb::redistributes: bed_.setup().redistribution = true; return;
    case Verb::links: return bed_.set_link_kind(setting.as<LinkKind>(Field::kind));
    case Verb::originates: {
      const auto& [prefix, source] = originated_.emplace_back(*setting.destination);
      if (!source) return bed_.originate(prefix);
      return bed_.setup().originated_specific.push_back({prefix, *source});
    }
    default: return;
  }
}

void Events::start() {
  running_.set(true, bed_.now());
  bed_.start();
  busy_.add({dawn, bed_.now()});
  for (std::size_t link = 0; link < links_.size(); ++link) look_at(static_cast<script::LinkName>(link));
}

void Events::look_at(script::LinkName link) {
  const Port& port = bed_.port(link);
  LinkHistory& history = links_[link];
  history.up.set(port.state == PortState::up, bed_.now());
  history.has_ipv4.set(port.has_ipv4, bed_.now());
  history.addresses.try_emplace(port.link_local);
  history.addresses.try_emplace(port.ipv4);
  for (auto& [address, held] : history.addresses)
    held.set(address == port.link_local || (address == port.ipv4 && port.has_ipv4), bed_.now());
}

void Events::restart(const std::function<void()>& stop, const std::function<void()>& start) {
  running_.set(false, bed_.now());
  stop();
  bed_.wait(1ms);
  const Instant boot = restarts_.emplace_back(bed_.now());
  running_.set(true, boot);
  start();
  busy_.add({boot, bed_.now() + 1s});
}

void Events::strike(const Clause& event) {
  const Instant now = bed_.now();
  const auto resume = [this] { bed_.resume(); };
  switch (event.verb) {
    case Verb::reboot: return restart([] {}, [this] { bed_.restart(); });
    case Verb::terminate:
      return restart(
          [this] {
            if (!bed_.terminate()) throw TargetFailure("did not exit on SIGTERM");
          },
          resume);
    case Verb::kill:
      first_kill_ = std::min(first_kill_, now);
      return restart([this] { bed_.kill(); }, resume);
    case Verb::reload:
      if (event.has(Field::every)) bed_.setup().hello_interval = event.time(Field::every);
      bed_.reload(event.has(Field::every) ? "with another Hello interval" : "with no change");
      return busy_.add({now, bed_.now() + bed_.patience()});
    case Verb::add: bed_.add_static_route(event.destination->prefix); break;
    case Verb::remove: bed_.remove_static_route(event.destination->prefix); break;
    default: strike_link(event);
  }
  if (event.destination) static_routes_[*event.destination].set(event.verb == Verb::add, now);
  noticed_by_ = now + Bed::time_to_notice;
}

void Events::strike_link(const Clause& event) {
  const auto link = event.as<script::LinkName>(Field::link);
  links_.at(link).unnoticed.add({bed_.now(), bed_.now() + Bed::time_to_notice});
  switch (event.verb) {
    case Verb::link_down: bed_.set_state(link, PortState::down); break;
    case Verb::link_no_carrier: bed_.set_state(link, PortState::no_carrier); break;
    case Verb::link_deleted: bed_.set_state(link, PortState::deleted); break;
    case Verb::link_up: bed_.set_state(link, PortState::up); break;
    case Verb::link_renumbered: bed_.renumber(link, event.as<Family>(Field::family)); break;
    case Verb::link_no_ipv4: bed_.remove_ipv4_address(link); break;
    default: bed_.change_mtu(link, event.get(Field::mtu));
  }
  look_at(link);
}

void Events::fill_in(Record& record) const {
  const Spans running = running_.spans();
  for (std::size_t i = 0; i < links_.size(); ++i) {
    const LinkHistory& history = links_[i];
    Record::Link& link = record.links.emplace_back(&bed_.network().links()[i]);
    link.settled = (running & history.up.spans()) - busy_ - history.unnoticed;
    link.has_ipv4 = history.has_ipv4.spans();
    for (const auto& [address, held] : history.addresses) link.addresses[address] = held.spans();
    link.wireless = bed_.is_in(script::Mode::wireless);
  }

  Spans reboots;
  for (const Instant time : restarts_) reboots.add({time - 1us, time});
  for (const Destination& each : originated_) record.originations[each] = {running, ~reboots, running};
  for (const auto& [destination, present] : static_routes_) {
    const Spans configured = present.spans() & running;
    record.originations[destination] = {configured, configured.widened(0s, Bed::time_to_notice) - reboots,
                                        configured - (~configured).widened(0s, Bed::time_to_notice)};
  }
  record.restarts = restarts_;
  record.first_kill = first_kill_;
}

}  // namespace babelspec::explore
