#include "conformance/soak/soak.hpp"

#include "conformance/testbed/sandbox/sandbox.hpp"
#include "support/format.hpp"

namespace babelspec::soak {
namespace {

constexpr std::uint64_t fed_at_a_time = 50;
constexpr std::uint64_t replaced_each_minute = 10;
// A router that restarts has lost its feasibility distances, so it stays off until it has been forgotten.
constexpr Duration downtime = 5min;

// 2001:db8:N::/64
Prefix numbered(std::uint64_t n) {
  Prefix prefix{{{0x20, 0x01, 0x0d, 0xb8}}, 64};
  store(prefix.address.octets, 4, static_cast<std::uint32_t>(n));
  return prefix;
}

Prefix fed(std::uint64_t n) { return numbered(0x10000 + n); }

}  // namespace

Soak::Soak(std::uint64_t seed) : network_(ClockKind::virtual_time, seed) {
  std::array<Setup, names.size()> setups;
  for (const auto& ends : {std::array<std::size_t, 2>{0, 1}, {1, 2}, {2, 0}, {feeder, 0}, {feeder, 1}}) {
    Link& link = network_.add_link(fmt::format("{}-{}", names[ends[0]], names[ends[1]]));
    link.delay = 5ms;
    for (const std::size_t end : ends) setups[end].interfaces.push_back({&link});
  }
  for (std::uint32_t i = 0; i < names.size(); ++i) {
    setups[i].number = i + 1;
    setups[i].originated = {numbered(i + 1)};
    setups[i].clock = {1000s + Duration(below(timestamp_period.count())),
                       static_cast<double>(below(100)) - 50};
    routers_.push_back(targets_.emplace_back(find_target(names[i])).make(network_, setups[i]));
    watched_.push_back({numbered(i + 1), i});
  }
  watched_.resize(names.size() + 2, {fed(0), feeder, false});  // The latest to come, and the latest to go.

  network_.watch([this](const Network::FramePtr& frame) {
    ++totals_.packets;
    witnesses_[index_of(frame->from->device)].sent(*frame);
  });
  network_.watch_arrivals(
      [this](const Port& port, const Frame& frame) { witnesses_[index_of(port.device)].heard(port, frame); });
  network_.watch_turns([this](const Device& device) { read_routes(index_of(&device)); });
  for (const auto& router : routers_) router->start();
  running_.fill(true);
}

void Soak::run_for(Duration duration) {
  constexpr Duration quiet = 10min;
  for (const Instant end = network_.now() + duration - quiet - downtime; network_.now() < end;) {
    replace_prefixes();
    inject_fault();
    advance(1min);
  }
  advance(downtime);
  replace_prefixes();
  advance(quiet);
  for (const Watched& watched : watched_) {
    for (std::size_t router = 0; router < names.size(); ++router) {
      if (end_of_path(watched, router) == (watched.announced ? watched.origin : router)) continue;
      fail(router,
           fmt::format("{} {}", watched.announced ? "cannot reach" : "still forwards", watched.prefix));
    }
  }
}

void Soak::advance(Duration duration) { network_.run_until(network_.now() + duration); }

// Every fault is over within the downtime.
void Soak::inject_fault() {
  ++totals_.faults;
  if (const std::size_t victim = 1 + below(3); below(60) == 0 && running_[victim]) {
    routers_[victim]->stop();
    running_[victim] = false;
    witnesses_[victim] = {};
    read_routes(victim);
    return network_.at(network_.now() + downtime, [this, victim] {
      routers_[victim]->start();
      running_[victim] = true;
    });
  }
  Link& link = network_.links()[below(network_.links().size())];
  switch (below(3)) {
    case 0: link.loss = 1; break;
    case 1:
      link.loss = link.duplication = 0.2;
      link.jitter = 100ms;
      break;
    default: link.delay = Duration(below(80'000));
  }
  network_.at(network_.now() + 1s * (1 + below(180)), [&link] {
    link.loss = link.duplication = 0;
    link.jitter = 0s;
  });
}

void Soak::replace_prefixes() {
  if (!running_[feeder]) return;
  Router& router = *static_cast<ReferenceSpeaker&>(*routers_[feeder]).router();
  for (std::uint64_t i = 0; i < replaced_each_minute; ++i) {
    const std::uint64_t gone = totals_.prefixes++;
    router.withdraw(fed(gone));
    router.originate(fed(gone + fed_at_a_time));
    watched_[names.size()] = {fed(gone + fed_at_a_time), feeder, true};
    watched_[names.size() + 1] = {fed(gone), feeder, false};
  }
  network_.reschedule(*routers_[feeder]);
  for (std::size_t each = 0; each < names.size(); ++each) read_routes(each);
}

// A daemon stands still between its turns, so no state of its forwarding table is missed.
void Soak::read_routes(std::size_t router) {
  for (Watched& watched : watched_) {
    Address host = watched.prefix.address;
    host.octets.back() = 1;
    std::optional<std::size_t> next_hop;
    const Port* out = routers_[router]->forwarding(host).port;
    if (out != nullptr) {
      const std::deque<Port>& ends = out->link->ports;
      next_hop = index_of(out == &ends.front() ? ends.back().device : ends.front().device);
    }
    if (std::exchange(watched.next_hops[router], next_hop) == next_hop) continue;
    ++totals_.route_changes;
    watched.unfeasible[router] =
        out != nullptr && !witnesses_[router].may_select(watched.prefix, *out, network_.now());
    if (!end_of_path(watched, router)) blame_loop(watched, router);
  }
}

void Soak::blame_loop(const Watched& watched, std::size_t router) {
  std::vector<std::size_t> loop{router};
  while (*watched.next_hops[loop.back()] != router) {
    if (loop.size() == names.size()) return;  // It has only joined an older loop.
    loop.push_back(*watched.next_hops[loop.back()]);
  }
  std::string path;
  std::optional<std::size_t> culprit;
  for (const std::size_t member : loop) {
    path += fmt::format("{} > ", names[member]);
    if (watched.unfeasible[member] && member != babelref && member != feeder) culprit = member;
  }
  if (!culprit) fail(router, fmt::format("closed a loop for {}: {}{}", watched.prefix, path, names[router]));
  ++totals_.loops[*culprit];
}

std::size_t Soak::index_of(const Device* device) const {
  return std::ranges::find(routers_, device, &std::unique_ptr<Speaker>::get) - routers_.begin();
}

std::optional<std::size_t> Soak::end_of_path(const Watched& watched, std::size_t from) {
  for (std::size_t hops = 0; hops < names.size(); ++hops) {
    if (!watched.next_hops[from]) return from;
    from = *watched.next_hops[from];
  }
  return std::nullopt;
}

void Soak::fail(std::size_t router, const std::string& problem) {
  throw TargetFailure("at {} ms, {} {}{}", network_.now().time_since_epoch() / 1ms, names[router], problem,
                      quote_log(routers_[router]->log()));
}

}  // namespace babelspec::soak
