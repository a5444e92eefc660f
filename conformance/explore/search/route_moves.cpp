#include "conformance/explore/search/moves.hpp"

namespace babelspec::explore {
namespace {

using Neighbour = World::Neighbour;

std::int64_t micro(Duration time) { return time.count(); }

bool is_own(const World& world, const Destination& destination) {
  return std::ranges::count(world.originated, destination) != 0 || world.static_routes.contains(destination);
}

// Often right at the feasibility distance that another route would set.
std::int64_t some_metric(World& world, const Destination& destination) {
  Dice& dice = world.dice;
  const Neighbour& other = world.holder(destination);
  if (other.routes.contains(destination) && dice.chance(45)) {
    const int cost = world.mode == script::Mode::wireless ? std::max(other.cost, 256) : other.cost;
    const std::int64_t distance = other.routes.at(destination).at(Field::metric) + cost;
    return std::clamp<std::int64_t>(distance + dice.pick({-1, -1, 0, 0, 1, 20, -40, -150, -300, 400}), 0,
                                    0xfffe);
  }
  if (dice.chance(8)) return dice.pick({32'700, 33'000, 40'000, 65'438, 65'439, 65'534});
  return dice.pick({0, 2, 10, 100, 100, 100, 250, 400, 400, 1000, 5000});
}

Fields some_route(World& world, const Destination& destination) {
  Dice& dice = world.dice;
  const std::int64_t origin = dice.chance(70) ? numbered_origin(1) : dice.among(world.seqnos).first;
  const Seqno seqno = world.seqnos.at(origin) + (dice.chance(75) ? 0 : dice.pick({-1, -1, -2, -200}));
  Fields fields{{Field::metric, some_metric(world, destination)}, {Field::seqno, seqno.value}};
  if (origin != numbered_origin(1)) fields[Field::origin] = origin;
  if (dice.chance(40))
    fields[Field::every] = dice.pick({micro(4s), micro(16s), micro(16s), micro(10min), never_repeated});
  if (dice.chance(12) && world.kind != LinkKind::point_to_point) fields[Field::via] = dice.pick({1, 2});
  if (world.v4_via_v6 && destination.prefix.family() == Family::ipv4 && dice.chance(60))
    fields[Field::via_ipv6] = 1;
  return fields;
}

void send_update(World& world, Neighbour& neighbour, const Destination& destination, const Fields& fields) {
  neighbour.routes[destination] = fields;
  world.write(neighbour, Verb::update, fields, destination);
}

void announce(World& world) {
  const Destination destination = world.subject();
  Fields fields = some_route(world, destination);
  // The target's own route, come back round a loop.
  if (is_own(world, destination) && world.dice.chance(60)) {
    fields.erase(Field::seqno);
    fields[Field::origin] = target_origin;
    fields[Field::metric] = 200;
  }
  send_update(world, world.speaker(), destination, fields);
}

// One field of a standing route changes, and the others stay.
void amend(World& world, const std::function<void(Fields&, const Destination&)>& change) {
  const Destination destination = world.subject();
  Neighbour& neighbour = world.holder(destination);
  const auto standing = neighbour.routes.find(destination);
  const bool has_one = standing != neighbour.routes.end() && standing->second.contains(Field::seqno);
  Fields fields = has_one ? standing->second : some_route(world, destination);
  change(fields, destination);
  send_update(world, neighbour, destination, fields);
}

std::int64_t origin_in(const Fields& fields) {
  return fields.contains(Field::origin) ? fields.at(Field::origin) : numbered_origin(1);
}

void change_metric(World& world) {
  amend(world, [&](Fields& fields, const Destination& destination) {
    fields[Field::metric] = some_metric(world, destination);
  });
}

void raise_seqno(World& world, int step) {
  amend(world, [&](Fields& fields, const Destination&) {
    Seqno& newest = world.seqnos.at(origin_in(fields));
    if (newest.value == fields.at(Field::seqno) || step > 1) newest = newest + step;
    fields[Field::seqno] = newest.value;
  });
}

void new_seqno(World& world) {
  raise_seqno(world, world.dice.chance(85) ? 1 : world.dice.pick({2, 300, 20'000, 32'767}));
}

void change_origin(World& world) {
  amend(world, [&](Fields& fields, const Destination&) {
    const auto& [origin, seqno] = world.dice.among(world.seqnos);
    fields[Field::origin] = origin;
    fields[Field::seqno] = seqno.value;
  });
}

void change_next_hop(World& world) {
  if (world.kind == LinkKind::point_to_point) return;
  amend(world, [&](Fields& fields, const Destination&) { fields[Field::via] = world.dice.pick({1, 2, 3}); });
}

// Another neighbour has the same source, at a distance that is close to this one's or well off it.
void rival(World& world) {
  const Destination destination = world.subject();
  const Neighbour& first = world.holder(destination);
  Neighbour& second = world.speaker();
  if (&first == &second || !first.routes.contains(destination)) return announce(world);
  Fields fields = first.routes.at(destination);
  fields[Field::metric] = some_metric(world, destination);
  send_update(world, second, destination, fields);
}

void retract(World& world) {
  const Destination destination = world.subject();
  Neighbour& neighbour = world.dice.chance(90) ? world.holder(destination) : world.anyone();
  Fields fields;
  if (world.dice.chance(15)) fields[Field::seqno] = world.dice.pick({0, 40'000});
  neighbour.routes.erase(destination);
  world.write(neighbour, Verb::retract, fields, destination);
}

// The cheapest is most likely the selected one.
void retract_best(World& world) {
  const Destination destination = world.subject();
  Neighbour& best = *std::ranges::min_element(world.neighbours, {}, [&](const Neighbour& each) {
    return each.routes.contains(destination) ? each.routes.at(destination).at(Field::metric) + each.cost
                                             : 0x20000;
  });
  if (best.routes.erase(destination) != 0) world.write(best, Verb::retract, {}, destination);
}

void retract_all(World& world) {
  Neighbour& neighbour = world.holder(world.subject());
  neighbour.routes.clear();
  world.write(neighbour, Verb::retract_all);
}

void let_expire(World& world) {
  amend(world, [&](Fields& fields, const Destination&) {
    fields[Field::every] = micro(world.dice.pick({1s, 2s, 4s, 8s}));
  });
  Step forgetting{world.steps.back().neighbour, {{Verb::forget, world.steps.back().clause().destination}}};
  std::ranges::find(world.neighbours, forgetting.neighbour, &Neighbour::name)
      ->routes.erase(*forgetting.clause().destination);
  world.steps.push_back(std::move(forgetting));
}

// Now and then for a prefix that is only like one that has a route.
void request(World& world) {
  Destination destination = world.subject();
  const Prefix prefix = destination.prefix;
  if (world.dice.chance(25))
    destination.prefix =
        Prefix::of(prefix.address,
                   world.dice.pick<unsigned>({0, 8 * static_cast<unsigned>(address_size(prefix.family()))}));
  Fields fields;
  if (world.v4_via_v6 && prefix.family() == Family::ipv4 && world.dice.chance(50))
    fields[Field::via_ipv6] = 1;
  world.write(world.anyone(), Verb::request, fields, destination);
}

void request_all(World& world) { world.write(world.anyone(), Verb::request_all); }

Fields some_request(World& world) {
  Dice& dice = world.dice;
  Fields fields;
  if (dice.chance(45)) fields[Field::ahead] = dice.pick({0, 0, -1, -20'000, 2, 2, 3, 50, 1000, 30'000});
  if (dice.chance(12)) fields[Field::origin] = dice.among(world.seqnos).first;
  // No router starts its own requests with one less than any of these, so a forwarded one can be told.
  if (dice.chance(50)) fields[Field::hops] = dice.pick({1, 2, 2, 3, 38, 38, 38, 255});
  return fields;
}

Neighbour& asker(World& world) { return world.dice.chance(55) ? world.neighbours.back() : world.anyone(); }

void request_seqno(World& world) {
  world.write(asker(world), Verb::request_seqno, some_request(world), world.subject());
}

void request_twice(World& world) {
  const Fields fields = some_request(world);
  world.write(asker(world), Verb::request_seqno, fields, world.subject());
  world.wait(world.dice.pick<Duration>({0s, 400ms, 400ms, 5s}));
  world.write(asker(world), Verb::request_seqno, world.dice.chance(60) ? fields : some_request(world),
              world.subject());
}

void request_and_reply(World& world) {
  world.write(asker(world), Verb::request_seqno, {}, world.subject());
  world.wait(500ms);
  raise_seqno(world, 1);
}

void request_each(World& world) {
  const Neighbour& neighbour = asker(world);
  const Verb verb = world.dice.pick({Verb::request, Verb::request_seqno, Verb::request_seqno});
  for (const Destination& destination : world.destinations) world.write(neighbour, verb, {}, destination);
}

// All that one TLV leaves in the parser's state is there for the next.
void mixed_packet(World& world) {
  Neighbour& neighbour = world.speaker();
  Step packet{neighbour.name};
  if (world.dice.chance(25)) {
    packet.clauses.push_back({Verb::retract_all});
    neighbour.routes.clear();
  }
  for (int count = 2 + world.dice.below(4); count > 0; --count) {
    const Destination destination = world.dice.among(world.destinations);
    const Verb verb =
        world.dice.pick({Verb::update, Verb::update, Verb::update, Verb::retract, Verb::request});
    if (verb == Verb::retract) neighbour.routes.erase(destination);
    packet.clauses.push_back({verb, destination});
    if (verb == Verb::request && world.v4_via_v6 && destination.prefix.family() == Family::ipv4)
      packet.clauses.back().fields[Field::via_ipv6] = 1;
    if (verb == Verb::update)
      packet.clauses.back().fields = neighbour.routes[destination] = some_route(world, destination);
  }
  world.steps.push_back(std::move(packet));
}

// More routes than fit in a packet.
void crowd(World& world) {
  Step packet{world.speaker().name};
  Address address = *Address::parse("2001:db8:100::1");
  for (std::uint8_t n = 0; n < 60; ++n) {
    address.octets[5] = address.octets[9] = n;
    packet.clauses.push_back(
        {Verb::update, Destination{{address, 128}}, {{Field::origin, numbered_origin(10 + n % 7)}}});
  }
  world.steps.push_back(std::move(packet));
  if (world.dice.chance(40) && world.target.supports(Feature::address_changes) &&
      world.kind == LinkKind::ethernet)
    world.write(Verb::link_mtu, {{Field::link, 2}, {Field::mtu, 1280}});
}

// A prefix is lost while a shorter one has a route, and the neighbours may not all confirm that they know.
void lose_covered(World& world) {
  const Destination inner = world.subject();
  const auto outer = std::ranges::find_if(world.destinations, [&](const Destination& each) {
    return each.prefix != inner.prefix && each.prefix.covers(inner.prefix);
  });
  if (outer == world.destinations.end()) return;
  Dice& dice = world.dice;
  const bool lingers = dice.chance(10);
  Neighbour& holder = world.holder(inner);
  if (!world.holder(*outer).routes.contains(*outer))
    send_update(world, world.speaker(), *outer, some_route(world, *outer));
  const Fields brief{{Field::every, micro(lingers ? 16s : 120s)}};
  Fields fields = holder.routes.contains(inner) ? holder.routes.at(inner) : some_route(world, inner);
  fields[Field::every] = brief.at(Field::every);
  send_update(world, holder, inner, fields);
  for (const Neighbour& each : world.neighbours) {
    if (!dice.chance(35)) continue;
    world.write(each, Verb::ignore, {{Field::requests, static_cast<int>(Requests::ack)}});
    if (dice.chance(20)) world.write(each, Verb::style, {{Field::style, static_cast<int>(Style::decoys)}});
  }
  world.wait(3s);
  for (Neighbour& each : world.neighbours) {
    if (each.routes.erase(inner) != 0)
      world.write(each, Verb::retract, lingers && dice.chance(50) ? brief : Fields{}, inner);
  }
  world.wait(lingers ? 1260s : 13s);
}

void request_own(World& world) {
  if (world.originated.empty()) return;
  world.write(world.anyone(), Verb::request_seqno, some_request(world), world.dice.among(world.originated));
}

}  // namespace

void announce_all(World& world) {
  Neighbour& neighbour = world.speaker();
  Step batch{neighbour.name};
  for (const Destination& destination : world.destinations) {
    if (is_own(world, destination) || world.dice.chance(15)) continue;
    batch.clauses.push_back(
        {Verb::update, destination, neighbour.routes[destination] = some_route(world, destination)});
  }
  if (!batch.clauses.empty()) world.steps.push_back(std::move(batch));
}

std::span<const Move> route_moves() {
  static constexpr Move moves[] = {
      {announce, 10, 100},   {announce_all, 3, 60},  {rival, 8, 85},           {change_metric, 8, 80},
      {new_seqno, 6, 70},    {change_origin, 3, 45}, {change_next_hop, 2, 25}, {retract, 6, 80},
      {retract_best, 7, 80}, {retract_all, 2, 35},   {let_expire, 3, 30},      {request, 4, 50},
      {request_all, 3, 30},  {request_seqno, 8, 60}, {request_twice, 4, 45},   {request_and_reply, 3, 35},
      {request_each, 3, 35}, {request_own, 8, 90},   {mixed_packet, 4, 45},    {crowd, 2, 4},
      {lose_covered, 4, 35},
  };
  return moves;
}

}  // namespace babelspec::explore
