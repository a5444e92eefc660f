#include "conformance/script/bed.hpp"

#include "conformance/capture/describe.hpp"
#include "support/format.hpp"

namespace babelspec::script {
namespace {

constexpr Duration boot_limit = 2min;

std::string describe_route(const Forwarding& forwarding) {
  switch (forwarding.action) {
    case Forwarding::Action::no_route: return "no route";
    case Forwarding::Action::blocked: return "an unreachable route";
    case Forwarding::Action::local: return "a local route";
    case Forwarding::Action::forwarded: break;
  }
  return fmt::format("a route via {} on {}", forwarding.next_hop, forwarding.port->link->name);
}

std::string describe_entry(const Forwarding& forwarding, Instant time) {
  return fmt::format("{} in the forwarding table at {}", describe_route(forwarding),
                     capture::in_seconds(time.time_since_epoch()));
}

}  // namespace

Bed::Bed(const Target& target, const BedOptions& options)
    : Stage(options.clock, options.seed),
      target_(target),
      options_(options),
      setup_{.rtt = target.rtt},
      monitor_({.vantage = monitor::Vantage::complete, .tolerance = real_time() ? 100ms : 0ms}) {
  for (std::size_t i = 0; i < target.links; ++i) {
    setup_.interfaces.push_back({&network().add_link(fmt::format("link{}", i))});
  }
  // Up for a while, but short of the first wrap of its timestamps.
  setup_.clock.offset = 1000s + Duration(network().random().next() % 100'000'000);
  network().watch([this](const Network::FramePtr& frame) { record(frame); });
}

void Bed::require(Feature feature) const {
  if (target_.supports(feature)) return;
  skip(fmt::format("the target does not support {} (\"{}\")", name_of(feature).description,
                   name_of(feature).key));
}

void Bed::require_restart() const {
  if (target_.cabled) skip("the target would have to be restarted");
}

void Bed::require_virtual_clock() const {
  if (real_time()) skip("it needs control of the target's clock");
}

void Bed::takes(Duration protocol_time) const {
  if (!real_time() || protocol_time <= options_.real_time_limit) return;
  skip(fmt::format("it takes more than {} minutes on the real clock (see --max-minutes)",
                   options_.real_time_limit / 1min));
}

Setup& Bed::setup() {
  require_restart();
  return speaker_ ? speaker_->setup() : setup_;
}

void Bed::set_mtu(std::size_t mtu) {
  for (InterfaceSetup& interface : setup().interfaces) interface.link->mtu = mtu;
}

void Bed::originate(const Prefix& prefix) {
  require(Feature::origination);
  setup().originated.push_back(prefix);
}

RouterId Bed::origin(int number) const {
  return {0x0a0b'0000'0c0d'0000U | std::uint64_t{options_.salt} << 32 | static_cast<std::uint8_t>(number)};
}

void Bed::record(const Network::FramePtr& frame) {
  const bool from_target = frame->from->device == speaker_.get();
  const auto link = static_cast<monitor::LinkId>(frame->from->link->index);
  if (from_target && judged_.insert({link, frame->datagram.source}).second) {
    monitor_.describe_link(link, {.mtu = frame->from->link->mtu});
    monitor_.judge({link, frame->datagram.source});
  }
  monitor_.observe(
      monitor::Sighting{recording().add(frame, from_target).number, frame->time, link, frame->datagram});
}

void Bed::start() {
  if (speaker_) return;
  speaker_ = target_.make(network(), setup_);
  boot();
  started_ = true;
}

void Bed::boot() {
  const std::size_t first = trace().entries().size();
  speaker_->start();
  std::set<const Port*> silent(speaker_->ports().begin(), speaker_->ports().end());
  wait_until(now() + boot_limit, [&, next = first]() mutable {
    for (; next < trace().entries().size(); ++next) silent.erase(trace().entries()[next].frame->from);
    return silent.empty();
  });
  if (silent.empty()) return;
  throw TargetFailure("sent nothing on {} in {}", (*silent.begin())->link->name,
                      capture::in_seconds(boot_limit));
}

void Bed::restart() {
  speaker_->stop();
  for (const monitor::Speaker& speaker : judged_) monitor_.restarted(speaker, now());
  setup().clock.offset = 20s - now().time_since_epoch();
  note_stimulus();
  boot();
}

void Bed::step_wall_clock(Duration step) {
  note_stimulus();
  speaker_->step_wall_clock(step);
  for (const monitor::Speaker& speaker : judged_) monitor_.clock_stepped(speaker, now());
}

Neighbour& Bed::stranger(LinkName link) {
  if (link >= target_.links) skip("it needs three links to the target");
  start();
  // The low octet doubles as the IPv4 host number.
  const unsigned host = (options_.salt & 0xffU) << 8 | static_cast<unsigned>(2 + neighbours_.size());
  return neighbours_.emplace_back(*this, *speaker_->ports().at(link), host, setup_.transport, origin(1));
}

Neighbour& Bed::neighbour(LinkName link, const Habits& habits) {
  Neighbour& neighbour = stranger(link);
  neighbour.habits = habits;
  neighbour.greet();
  control(neighbour.is_heard());
  return neighbour;
}

Forwarding Bed::forwarding_of(const Prefix& prefix) {
  require(Feature::forwarding_table);
  // An ordinary host within the prefix.
  Address destination = prefix.address;
  const std::size_t size = address_size(prefix.family());
  if (prefix.plen < 8 * size) destination.octets[size - 1] |= 1;
  return speaker_->forwarding(destination);
}

Observation Bed::forwards(const Prefix& prefix, const Address& next_hop, Duration extra) {
  const Instant deadline = now() + patience() + extra;
  for (;; wait(std::max<Duration>(100ms, extra / 200))) {
    const Forwarding found = forwarding_of(prefix);
    const bool held = found.action == Forwarding::Action::forwarded && found.next_hop == next_hop;
    if (!held && now() < deadline) continue;
    return {held, fmt::format("packets for {} to be forwarded via {}", prefix, next_hop),
            describe_entry(found, now())};
  }
}

Observation Bed::does_not_forward(const Prefix& prefix) {
  const Forwarding found = forwarding_of(prefix);
  return {found.action != Forwarding::Action::forwarded,
          fmt::format("packets for {} not to be forwarded", prefix), describe_entry(found, now())};
}

void Bed::check_still_alive() {
  if (!started_) return;
  // The case is over, and what these refer to is gone.
  for (Neighbour& neighbour : neighbours_) neighbour.habits.dress_hello = {};
  const Duration limit = 2 * patience();
  if (await(anything(), here(), now() + limit) != nullptr) return;
  throw TargetFailure("fell silent: it sent nothing in {}", capture::in_seconds(limit));
}

void Bed::finish(bool promises_stand) {
  if (promises_stand) monitor_.finish(now());
  if (!target_.cabled) return;
  for (Neighbour& neighbour : neighbours_) neighbour.leave();
  wait(2s);
}

}  // namespace babelspec::script
