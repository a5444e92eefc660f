#include "conformance/explore/search/world.hpp"

namespace babelspec::explore {
namespace {

Destination named(std::string_view prefix, std::string_view source = "") {
  return {*Prefix::parse(prefix), Prefix::parse(source)};
}

// The members of each family are easily taken for one another, or cover one another.
using Kin = std::vector<Destination>;

const std::vector<Kin>& ipv6_families() {
  static const std::vector<Kin> families{
      {named("2001:db8:a::/64")},
      {named("2001:db8:1:a::/64"), named("2001:db8:1:b::/64"), named("2001:db8:2::/48")},
      {named("2001:db8:a:1::/64"), named("2001:db8:a::/48")},
      {named("2001:db8:a::/64"), named("2001:db8:a::/48")},
      {named("2001:db8:a::/64"), named("2001:db8:a::/48"), named("2001:db8:a::/65")},
      {named("2001:db8:b:f8::/61"), named("2001:db8:b:f0::/60")},
      // Their last octets are the router-ids of origins 1 and 2.
      {named("2001:db8:c::a0b:0:c0d:1/128"), named("2001:db8:c::a0b:0:c0d:2/128"), named("2001:db8:c::/64")},
      {named("2001:db8:a::/64"), named("::/0")},
  };
  return families;
}

const std::vector<Kin>& ipv4_families() {
  static const std::vector<Kin> families{
      {named("172.16.1.0/24")},
      {named("172.16.1.0/24"), named("172.16.0.0/16")},
      {named("172.16.1.129/32"), named("172.16.1.128/29"), named("172.17.0.0/24")},
      {named("172.16.1.0/24"), named("0.0.0.0/0")},
      {named("172.16.1.0/24"), named("ac10:100::/24")},  // The same bits.
  };
  return families;
}

const std::vector<Kin>& source_specific_families() {
  static const std::vector<Kin> families{
      {named("2001:db8:d::/64", "2001:db8:5::/48"), named("2001:db8:d::/64")},
      {named("2001:db8:d::/64", "2001:db8:5::/48"), named("2001:db8:d::/64", "2001:db8:6::/48")},
      {named("2001:db8:d::/64", "2001:db8:5::/48"), named("2001:db8:d::/64", "2001:db8:5::/61")},
      {named("2001:db8:d::/48", "2001:db8:5::/48"), named("2001:db8:d:1::/64")},
  };
  return families;
}

// Close to where a signed or an unsigned timestamp wraps.
std::int64_t clock_near_wrap(Dice& dice) {
  return Duration(std::chrono::seconds(dice.pick({2147, 4294}) - 10 - dice.below(100))).count();
}

}  // namespace

World::World(const Target& its_target, ClockKind clock, std::uint64_t seed) : target(its_target), dice(seed) {
  write(Verb::seed, {{Field::seed, 1 + dice.below(9999)}});
  choose_settings(clock);
  choose_destinations();
  choose_neighbours();
  // One has the group bit of an Ethernet address, and one is what the Router-Id flag makes of an IPv4 prefix.
  for (const std::int64_t origin :
       {numbered_origin(1), numbered_origin(2),
        dice.pick<std::int64_t>({numbered_origin(3), 0x0300'0000'0000'0001, 0xac10'0181})}) {
    seqnos[origin] = {
        static_cast<std::uint16_t>(dice.pick({5, 5, 5, 1000, 32'766, 32'767, 50'000, 65'534, 65'535}))};
  }
}

void World::choose_settings(ClockKind clock) {
  const script::ModeInfo& choice = dice.among(script::modes);
  if (dice.chance(50) && target.supports(choice.feature)) {
    mode = choice.mode;
    write(Verb::mode, {{Field::mode, static_cast<int>(choice.mode)}});
  }
  const auto [other_kind, feature] = dice.pick({std::pair(LinkKind::point_to_point, Feature::point_to_point),
                                                std::pair(LinkKind::unnumbered, Feature::unnumbered),
                                                std::pair(LinkKind::tunnel, Feature::tunnel)});
  if (dice.chance(9) && target.supports(feature) && mode != script::Mode::ipv4_transport) {
    kind = other_kind;
    write(Verb::links, {{Field::kind, static_cast<int>(kind)}});
  }
  if (dice.chance(25) && clock == ClockKind::virtual_time)
    write(Verb::target_clock, {{Field::clock, clock_near_wrap(dice)}});
  redistributes = dice.chance(12) && target.supports(Feature::redistribution);
  if (redistributes) write(Verb::redistributes);
}

void World::choose_destinations() {
  const auto adopt = [&](const std::vector<Kin>& families) {
    std::ranges::copy(dice.among(families), std::back_inserter(destinations));
  };
  const bool ipv4 = dice.chance(40) && target.supports(Feature::ipv4);
  const bool specific = dice.chance(20) && target.supports(Feature::source_specific);
  if (ipv4) adopt(ipv4_families());
  if (specific) adopt(source_specific_families());
  if (destinations.empty() || dice.chance(50)) adopt(ipv6_families());
  v4_via_v6 =
      ipv4 && dice.chance(35) && target.supports(Feature::v4_via_v6) && mode != script::Mode::ipv4_transport;

  if (dice.chance(target.stub ? 90 : 35) && target.supports(Feature::origination)) {
    originated = {named("2001:db8:f::/64")};
    if (dice.chance(60)) originated.push_back(ipv4 ? named("172.31.0.0/24") : named("2001:db8:f:1::/64"));
    if (specific) originated.push_back(named("2001:db8:e::/64", "2001:db8:5::/48"));
  }
  for (const Destination& each : originated) write(Verb::originates, {}, destinations.emplace_back(each));
  subject_ = destinations.front();
}

void World::choose_neighbours() {
  const bool has_ipv4 = destinations.front().prefix.family() == Family::ipv4;
  neighbours = {{"a", 0}, {"b", 1}};
  if (dice.chance(45) && kind != LinkKind::point_to_point)
    neighbours.push_back({"c", dice.pick({0, 0, 1, 2})});
  neighbours.push_back({"w", 2});
  const int turn = dice.pick({0, 0, 0, 1, 2});
  for (Neighbour& each : neighbours) each.link = (each.link + turn) % 3;
  const bool may_lack_ipv4 =
      target.supports(Feature::address_changes) && mode != script::Mode::ipv4_transport;
  if (has_ipv4 && dice.chance(v4_via_v6 ? 50 : 8) && may_lack_ipv4 && kind == LinkKind::ethernet)
    write(Verb::without_ipv4, {{Field::link, anyone().link}});
  for (const Neighbour& each : neighbours) {
    Fields fields{{Field::link, each.link}};
    if (dice.chance(15)) fields[Field::hello_seqno] = dice.pick({32'768, 65'536}) - 18 - dice.below(20);
    if (dice.chance(15)) fields[Field::clock] = clock_near_wrap(dice);
    // After the greeting, one of its next Hellos is stamped 0 or just below.
    if (mode == script::Mode::timestamps && dice.chance(25))
      fields[Field::clock] =
          (timestamp_period - 320ms - (1 + dice.below(4)) * 3600ms).count() - dice.below(2);
    if (dice.chance(2) && &each != &neighbours.back()) fields[Field::without_ihus] = 1;
    write(each, Verb::neighbour, fields);
  }
}

void World::write(const Neighbour& neighbour, Verb verb, Fields fields,
                  std::optional<Destination> destination) {
  steps.push_back({neighbour.name, {{verb, destination, std::move(fields)}}});
}

void World::write(Verb verb, Fields fields, std::optional<Destination> destination) {
  write({}, verb, std::move(fields), destination);
}

void World::wait(Duration time) {
  if (time == 0s) return;
  if (steps.back().verb() != Verb::wait) write(Verb::wait);
  steps.back().clauses.front().fields[Field::time] += time.count();
}

Destination World::subject() {
  if (dice.chance(35)) subject_ = dice.among(destinations);
  return subject_;
}

World::Neighbour& World::anyone() { return neighbours[dice.below(neighbours.size())]; }

World::Neighbour& World::speaker() {
  return dice.chance(4) ? anyone() : neighbours[dice.below(neighbours.size() - 1)];
}

World::Neighbour& World::holder(const Destination& destination) {
  std::vector<Neighbour*> holders;
  for (Neighbour& each : neighbours) {
    if (each.routes.contains(destination)) holders.push_back(&each);
  }
  return holders.empty() ? speaker() : *dice.among(holders);
}

}  // namespace babelspec::explore
