// What the bed can have happen to a running target.

#include "conformance/capture/describe.hpp"
#include "conformance/script/bed.hpp"
#include "support/format.hpp"

namespace babelspec::script {
namespace {

// Indexed by PortState.
constexpr std::string_view state_words[] = {"is up again", "is set down", "loses its carrier", "is deleted"};

}  // namespace

void Bed::note_event(const std::string& event) {
  note_stimulus();
  note_deed(event);
}

void Bed::release_promises(std::optional<LinkName> link) {
  for (const monitor::Speaker& speaker : judged_) {
    if (!link || speaker.link == *link) monitor_.restarted(speaker, now());
  }
}

void Bed::set_link_kind(LinkKind kind) {
  for (InterfaceSetup& interface : setup().interfaces) {
    interface.link->kind = kind;
    interface.link->far_host = host_number(200 + interface.link->index);
  }
}

void Bed::set_state(LinkName link, PortState state) {
  require(Feature::link_changes);
  note_event(
      fmt::format("The target's link{} {}", static_cast<int>(link), state_words[static_cast<int>(state)]));
  release_promises(link);
  port(link).state = state;
  speaker_->follow(port(link));
}

void Bed::renumber(LinkName link, Family family) {
  require(Feature::address_changes);
  Port& changed = port(link);
  Address& address = family == Family::ipv4 ? changed.ipv4 : changed.link_local;
  address = changed.link->address_of(host_number(100 + renumberings_++ % 100), family);
  changed.has_ipv4 |= family == Family::ipv4;
  note_event(fmt::format("The target's address on {} becomes {}", changed.link->name, address));
  release_promises(link);
  speaker_->follow(changed);
}

void Bed::remove_ipv4_address(LinkName link) {
  require(Feature::address_changes);
  require_outside(Mode::ipv4_transport);
  note_event(fmt::format("The target's link{} loses its IPv4 address", static_cast<int>(link)));
  release_promises(link);
  port(link).has_ipv4 = false;
  speaker_->follow(port(link));
}

void Bed::change_mtu(LinkName link, std::size_t mtu) {
  require(Feature::address_changes);
  note_event(fmt::format("The MTU of link{} becomes {}", static_cast<int>(link), mtu));
  // Until it has noticed, either limit will do.
  monitor_.describe_link(link, {.mtu = std::max(mtu, std::exchange(port(link).link->mtu, mtu))});
  network().at(now() + time_to_notice,
               [this, link] { monitor_.describe_link(link, {.mtu = this->mtu(link)}); });
  speaker_->follow(port(link));
}

void Bed::add_static_route(const Prefix& prefix) {
  setup().static_routes.push_back(prefix);
  note_event(fmt::format("The target's system gets a static route to {}", prefix));
  monitor_.routes_changed(now());
  if (speaker_) speaker_->follow_static_routes();
}

void Bed::remove_static_route(const Prefix& prefix) {
  std::erase(setup().static_routes, prefix);
  note_event(fmt::format("The target's system loses its static route to {}", prefix));
  monitor_.routes_changed(now());
  speaker_->follow_static_routes();
}

void Bed::reload(const std::string& change) {
  require(Feature::reload);
  note_event("The target is reloaded, " + change);
  // A new interval may lawfully cut across a promise (3.4.1, 3.4.2). The cases about that judge it.
  const bool new_intervals =
      std::exchange(setup_.hello_interval, setup().hello_interval) != setup().hello_interval;
  if (new_intervals) release_promises();
  if (std::exchange(announced_, setup().announced()) != setup().announced()) monitor_.routes_changed(now());
  run_reload();
  if (new_intervals) release_promises();
}

void Bed::change_keys(const std::vector<KeySetup>& keys, const std::string& change) {
  require(Feature::key_changes);
  note_event("The target is reloaded, " + change);
  for (InterfaceSetup& interface : setup().interfaces) interface.keys = keys;
  run_reload();
}

void Bed::run_reload() {
  tell_monitor_of_keys();
  speaker_->reload();
  wait_until(now() + target_.startup, [this] { return !speaker_->is_reloading(); });
  if (speaker_->is_reloading()) throw Error("the reload script of {} did not end", target_.name);
}

Observation Bed::terminate() {
  require(Feature::termination);
  note_event("The target is sent SIGTERM");
  // It may stop sending long before it exits.
  release_promises();
  speaker_->terminate();
  wait_until(now() + time_to_notice, [this] { return !speaker_->is_running(); });
  release_promises();
  return {!speaker_->is_running(), "the target to exit within " + capture::in_seconds(time_to_notice),
          "it go on"};
}

void Bed::kill() {
  require(Feature::warm_restart);
  note_event("The target is sent SIGKILL");
  speaker_->kill();
  release_promises();
}

void Bed::resume() {
  require(Feature::warm_restart);
  note_event("The target is started again, with what it left behind");
  boot(&Speaker::resume);
}

}  // namespace babelspec::script
