// The input is a Script, played at a live router with two interfaces and four neighbours. The router's
// invariants are checked as it goes, and the monitor judges all that it sends.

#include <set>
#include <utility>

#include "conformance/monitor/monitor.hpp"
#include "fuzz/script.hpp"
#include "fuzz/targets.hpp"
#include "fuzz/vocabulary.hpp"
#include "reference/router/tests/feasibility_model.hpp"
#include "reference/router/tests/rig.hpp"

namespace babelspec::fuzz {
namespace {

using namespace babel;
using namespace std::chrono_literals;

constexpr Duration longest_run = 5min;  // Outlasts the source table's timer.

bool bit(std::uint8_t octet, int n) { return (octet >> n & 1) != 0; }

RouterConfig router_config(std::uint8_t bits) {
  RouterConfig config{.router_id = own_router_id, .seqno = Seqno{0xffff}, .source_gc_time = 3min};
  if (bit(bits, 0)) config.hysteresis = 0;
  if (bit(bits, 1)) config.pacing = 0us;
  if (bit(bits, 2)) config.filters = {{favourite_prefixes[0], {500}, 1}, {favourite_prefixes[3]}};
  if (bit(bits, 3)) config.limits = {3, 4, 3, 2, 2, 2};
  config.source_specific = bit(bits, 4);
  config.v4_via_v6 = bit(bits, 5);
  return config;
}

InterfaceConfig interface_config(std::uint8_t bits) {
  InterfaceConfig config = bit(bits, 0) ? wireless_interface() : InterfaceConfig{};
  if (bit(bits, 1)) config.transport = Family::ipv4;
  config.unicast = bit(bits, 2);
  config.unscheduled_hellos = bit(bits, 3);
  if (bit(bits, 4)) config.unicast_hello_interval = 6s;
  config.rtt.timestamps = !bit(bits, 5);
  if (bit(bits, 6)) config.update_interval = 40s;
  return config;
}

class CheckedRouter : public test::Rig {
 public:
  // The clock starts shortly before its timestamps wrap.
  explicit CheckedRouter(const std::array<std::uint8_t, 4>& bits)
      : Rig(router_config(bits[0]), Instant(timestamp_period - bits[3] * 1s)),
        config_(router_config(bits[0])),
        interfaces_{interface_config(bits[1]), interface_config(bits[2])},
        end_(Rig::now() + longest_run) {
    for (const InterfaceId id : {0, 1}) {
      monitor_.judge(speaker(id));
      add_interface(id, interfaces_[id]);
    }
    for (const InterfaceId id : {0, 1, 0, 1}) greet(add_peer(id, interfaces_[id].transport));
    run_for(0s);
  }

  void play(const Step& step) {
    const std::uint8_t n = step.argument;
    const Prefix& prefix = favourite_prefixes[n % favourite_prefixes.size()];
    const bool specific = config_.source_specific && bit(n, 7) && prefix.family() == Family::ipv6;
    const Prefix source = specific ? favourite_source(prefix, 0) : Prefix{{.family = prefix.family()}};
    switch (step.action) {
      case Action::packet: receive(n, step.packet); break;
      case Action::wait_ms: wait(n * n * 1ms); break;
      case Action::wait_us: wait(n * n * 1us); break;
      case Action::toggle_peer: peers()[n % 4].alive ^= true; break;
      case Action::originate:
        router().originate_from(prefix, source, {static_cast<std::uint16_t>(n / 8 * 20)});
        break;
      case Action::withdraw: router().withdraw_from(prefix, source); break;
      case Action::change_interface: change_interface(n % 2, n / 2 % 5); break;
      case Action::reconfigure: reconfigure(n % 2, n); break;
      case Action::toggle_refusal:
        refusing_[n % 2] ^= true;
        if (bit(n, 1)) router().repair_all_forwarding();
        break;
      case Action::step_clock: step_clock((n - 128) * 2s); break;
      case Action::shut_down: shut_down(); break;
    }
    check_tables();
  }

  void finish() {
    wait(1s);
    check_tables();
    monitor_.finish(now());
    shut_down();
    for (const monitor::Finding& finding : monitor_.findings()) {
      require(false, std::string(info(finding.rule).id) + ": " + finding.seen);
    }
  }

 private:
  monitor::Speaker speaker(InterfaceId id) const {
    return {id, test::host_address(1, interfaces_[id].transport)};
  }

  void wait(Duration duration) { run_for(std::min(duration, end_ - now())); }

  // Most arguments name one of the four neighbours. The rest name strangers and impostors.
  void receive(std::uint8_t argument, ByteView packet) {
    const test::Peer& peer = peers()[argument % 4];
    const Family family = peer.address.family;
    Datagram datagram{.source = peer.address, .destination = multicast_group(family), .payload = packet};
    switch (argument / 4) {
      case 1: datagram.destination = test::host_address(1, family); break;
      case 2: datagram.source_port = 6697; break;
      case 3: datagram.source.octets[0] = 0x20; break;
      case 4:
        datagram.source = test::host_address(9, family == Family::ipv4 ? Family::ipv6 : Family::ipv4);
        break;
      case 5:
      case 6:
      case 7: datagram.source = test::host_address(argument, family); break;
      default: break;
    }
    const Seqno before = router().seqno();
    hear(peer.interface, datagram);
    if (router().seqno() == before) return;
    const auto requests =
        std::ranges::count_if(decode(packet, datagram.source, all_extensions), &Tlv::accepted<SeqnoRequest>);
    require(router().seqno() > before && router().seqno() - before <= requests,
            "a request raises the seqno by one at most");
  }

  void change_interface(InterfaceId id, int change) {
    if (change < 2) {
      monitor_.restarted(speaker(id), now());
      up_[id] = change == 1;
      return up_[id] ? add_interface(id, interfaces_[id]) : router().remove_interface(id);
    }
    InterfaceAddresses addresses = own_addresses();
    if (change == 2) addresses.mtu = 68;
    if (change == 3)
      (interfaces_[id].transport == Family::ipv4 ? addresses.link_local : addresses.ipv4).reset();
    if (up_[id]) router().set_addresses(id, addresses);
  }

  // The transport and the limits stay. So do timestamps and Unicast Hellos, which the monitor would miss.
  void reconfigure(InterfaceId id, std::uint8_t bits) {
    const InterfaceConfig old = std::exchange(interfaces_[id], interface_config(bits >> 1));
    interfaces_[id].transport = old.transport;
    interfaces_[id].rtt = old.rtt;
    if (old.unicast_hello_interval) interfaces_[id].unicast_hello_interval = bit(bits, 5) ? 2s : 9s;
    if (bit(bits, 2)) interfaces_[id].hello_interval = 1s;
    if (up_[id]) router().reconfigure_interface(id, interfaces_[id]);
    config_.filters = router_config(bits >> 2).filters;
    router().reconfigure(config_);
  }

  void step_clock(Duration step) {
    clock_step_ += step;
    for (const InterfaceId id : {0, 1}) monitor_.clock_stepped(speaker(id), now());
  }

  void shut_down() {
    router().shut_down();
    require(table().empty() && specific_table().empty() && router().next_deadline() == never,
            "shutting down leaves nothing behind");
    model_.forget();
    for (const InterfaceId id : {0, 1}) change_interface(id, 0);
  }

  const std::optional<Gateway>* entry_for(const RouteStatus& route) const {
    const auto find = [](const auto& entries, const auto& key) {
      return entries.contains(key) ? &entries.at(key) : nullptr;
    };
    return route.source_prefix ? find(specific_table(), std::pair(route.prefix, *route.source_prefix))
                               : find(table(), route.prefix);
  }

  void check_tables() {
    const auto neighbours = router().neighbours();
    require(neighbours.size() <= 2 * config_.limits.neighbours, "neighbours stay within their limit");
    for (const NeighbourStatus& neighbour : neighbours) {
      const bool heard = (neighbour.multicast_history | neighbour.unicast_history) != 0;
      require(neighbour.cost.value > 0, "a cost is positive");
      require(!neighbour.cost.finite() || (heard && neighbour.txcost.finite()),
              "a usable link works both ways");
      require(neighbour.last_rtt.value_or(0s) >= 0s && neighbour.last_rtt <= 3min, "an RTT makes sense");
    }

    std::set<std::pair<Prefix, Prefix>> selected;
    std::size_t learnt = 0;
    std::ptrdiff_t forwarded = 0;
    for (const RouteStatus& route : router().routes()) {
      learnt += route.gateway ? 1 : 0;
      if (!route.selected) continue;
      const Prefix source = route.source_prefix.value_or(Prefix{{.family = route.prefix.family()}});
      const auto* entry = entry_for(route);
      require(selected.emplace(route.prefix, source).second, "a prefix has one selected route");
      require(router().selected_route_from(route.prefix, source)->gateway == route.gateway,
              "the two views agree");
      require(route.gateway || !entry, "a local prefix is not forwarded");
      if (!route.gateway) continue;
      ++forwarded;
      require(config_.v4_via_v6 || route.gateway->address.family == route.prefix.family(),
              "v4-via-v6 is off unless configured");
      require(config_.source_specific || !route.source_prefix, "so are source-specific routes");
      require(route.metric.finite() && route.metric > route.advertised_metric, "a metric grows at each hop");
      require(route.feasible && model_.allows(route, now()), "a selected route is feasible");
      require(entry && *entry == route.gateway, "a selected route is used");
    }
    require(learnt <= config_.limits.routes, "routes stay within their limit");
    const auto used = [](const auto& entry) { return entry.second.has_value(); };
    require(std::ranges::count_if(table(), used) + std::ranges::count_if(specific_table(), used) == forwarded,
            "only selected routes are used");
  }

  void hear(InterfaceId id, const Datagram& datagram) override {
    if (up_[id]) monitor_.observe(monitor::Sighting{++frames_, now(), id, datagram});
    Rig::hear(id, datagram);
  }

  void run_timers() override {
    runs_at_this_instant_ = std::exchange(last_run_, now()) == now() ? runs_at_this_instant_ + 1 : 0;
    require(runs_at_this_instant_ < 1000, "timers let time pass");
    Rig::run_timers();
  }

  void send(InterfaceId id, const Datagram& datagram) override {
    monitor_.observe(monitor::Sighting{++frames_, now(), id, datagram});
    model_.sent(datagram, now());
  }

  bool try_forward(const Prefix& prefix, const Gateway& gateway) override {
    return !refusing_[gateway.interface] && Rig::try_forward(prefix, gateway);
  }

  bool try_forward_from(const Prefix& prefix, const Prefix& source, const Gateway& gateway) override {
    return !refusing_[gateway.interface] && Rig::try_forward_from(prefix, source, gateway);
  }

  Timestamp timestamp(Instant instant) override { return Timestamp::of(instant + clock_step_); }

  RouterConfig config_;
  std::array<InterfaceConfig, 2> interfaces_;
  std::array<bool, 2> up_{true, true};
  std::array<bool, 2> refusing_{};
  Instant end_;
  Duration clock_step_{};
  Instant last_run_;
  int runs_at_this_instant_ = 0;
  test::FeasibilityModel model_{*config_.source_gc_time};
  monitor::Monitor monitor_{{.vantage = monitor::Vantage::complete}};
  std::uint64_t frames_ = 0;
};

}  // namespace

void router(ByteView input) {
  const Script script = Script::parse(input);
  CheckedRouter checked(script.configuration);
  for (const Step& step : script.steps) checked.play(step);
  checked.finish();
}

}  // namespace babelspec::fuzz
