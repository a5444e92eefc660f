#include "conformance/explore/conversation/grammar.hpp"
#include "conformance/explore/search/moves.hpp"

namespace babelspec::explore {
namespace {

Fields some_time(World& world, std::initializer_list<Duration> choices, Field field = Field::time) {
  return {{field, world.dice.pick(choices).count()}};
}

Fields some_choice(World& world, Field field) {
  return {{field, world.dice.below(form_of(field).choices.size())}};
}

World::Neighbour& involved(World& world) { return world.holder(world.subject()); }

void change_cost(World& world) {
  World::Neighbour& neighbour = involved(world);
  const int cost = world.dice.pick({1, 48, 96, 96, 256, 400, 400, 1000, 0xffff, 0xffff});
  if (cost != 0xffff) neighbour.cost = cost;
  world.write(neighbour, Verb::cost, {{Field::cost, cost}});
}

void change_delay(World& world) {
  World::Neighbour& neighbour = involved(world);
  const auto stamps = [&](const Step& step) {
    return step.neighbour == neighbour.name && step.verb() == Verb::timestamps;
  };
  if (std::ranges::none_of(world.steps, stamps)) world.write(neighbour, Verb::timestamps);
  world.write(neighbour, Verb::delay,
              some_time(world, {0ms, 4ms, 30ms, 30ms, 60ms, 60ms, 100ms, 200ms, 300ms, 2s}));
}

void change_hellos(World& world) {
  world.write(world.anyone(), Verb::hellos_every,
              some_time(world, {1s, 2s, 4s, 10s, 20s, 40s}, Field::every));
}

void slow_down(World& world) {
  const Fields interval = some_time(world, {10s, 20s, 40s, 100s}, Field::every);
  for (const World::Neighbour& neighbour : world.neighbours)
    world.write(neighbour, Verb::hellos_every, interval);
}

void extra_hello(World& world) {
  Fields fields;
  if (world.dice.chance(70)) fields[world.dice.pick({Field::unicast, Field::unscheduled})] = 1;
  world.write(involved(world), Verb::hello, fields);
}

void request_ack(World& world) {
  const World::Neighbour& neighbour = world.anyone();
  for (int count = world.dice.pick({1, 1, 2}); count > 0; --count)
    world.write(neighbour, Verb::request_ack, some_time(world, {200ms, 2s, 2s, 10s, 330s}, Field::within));
  if (world.dice.chance(15)) world.wait(world.steps.back().clause().time(Field::within));
}

void go_quiet(World& world) {
  World::Neighbour& neighbour = involved(world);
  // Short promises run out within the conversation.
  if (world.dice.chance(65))
    world.write(neighbour, Verb::hellos_every, {{Field::every, Duration(1s).count()}});
  if (world.dice.chance(15)) world.write(neighbour, Verb::hello, {{Field::unscheduled, 1}});
  world.write(neighbour, world.dice.pick({Verb::fall_silent, Verb::stop_hellos, Verb::stop_ihus}));
  if (world.dice.chance(20)) return;
  world.wait(world.dice.pick<Duration>({5s, 15s, 30s, 2min, 2min, 2min}));
  world.write(neighbour, Verb::resume);
}

void restart_neighbour(World& world) {
  World::Neighbour& neighbour = world.anyone();
  neighbour.routes.clear();
  world.write(neighbour, Verb::restart);
}

void disturb_packets(World& world) {
  const World::Neighbour& neighbour = involved(world);
  const Verb verb = world.dice.pick({Verb::lose, Verb::miss, Verb::repeat, Verb::hold});
  const bool counts = verb == Verb::lose || verb == Verb::miss;
  world.write(
      neighbour, verb,
      counts ? Fields{{Field::count, world.dice.pick({1, 1, 2, 4})}} : some_time(world, {10ms, 1s, 8s}));
}

void change_habit(World& world) {
  const auto requests = world.dice.pick({Requests::route, Requests::seqno, Requests::ack, Requests::ack});
  const bool answers = (requests == Requests::seqno) == world.dice.chance(85);
  world.write(world.anyone(), answers ? Verb::answer : Verb::ignore,
              {{Field::requests, static_cast<int>(requests)}});
}

void change_style(World& world) {
  const Fields style = world.dice.chance(25) ? Fields{{Field::style, static_cast<int>(Style::compressed)}}
                                             : some_choice(world, Field::style);
  for (const World::Neighbour& neighbour : world.neighbours) {
    if (world.dice.chance(35)) continue;
    world.write(neighbour, Verb::style, style);
    if (world.dice.chance(10))
      world.write(neighbour, Verb::style, {{Field::style, static_cast<int>(Style::unicast)}});
  }
}

bool supports(const World& world, Verb verb) {
  const auto needs = phrase_of(verb).needs;
  return (!needs || world.target.supports(*needs)) &&
         (verb != Verb::terminate || world.target.supports(Feature::warm_restart));
}

void restart_target(World& world) {
  const Verb verb = world.dice.pick({Verb::reboot, Verb::terminate, Verb::kill, Verb::reload, Verb::reload});
  const bool retimed =
      verb == Verb::reload && world.dice.chance(40) && world.target.supports(Feature::hello_interval);
  if (supports(world, verb))
    world.write(verb, retimed ? some_time(world, {1s, 10s}, Field::every) : Fields{});
}

void redistribute(World& world) {
  if (!world.redistributes) return;
  const Destination destination = world.static_routes.empty() || world.dice.chance(40)
                                      ? world.subject()
                                      : world.dice.among(world.static_routes);
  if (destination.source || destination.prefix.plen == 0 ||
      std::ranges::count(world.originated, destination) != 0)
    return;
  const bool added = world.static_routes.insert(destination).second;
  if (!added) world.static_routes.erase(destination);
  world.write(added ? Verb::add : Verb::remove, {}, destination);
  if (!added || world.dice.chance(60)) return;
  // It comes back round a loop.
  world.wait(7s);
  world.write(world.speaker(), Verb::update, {{Field::origin, target_origin}, {Field::metric, 200}},
              destination);
}

constexpr std::size_t common_route_moves = 15;  // They come first.

void flap_link(World& world) {
  const Fields link{{Field::link, world.dice.below(3)}};
  if (!supports(world, Verb::link_down)) return;
  world.write(world.dice.pick({Verb::link_down, Verb::link_no_carrier, Verb::link_deleted}), link);
  world.wait(world.dice.pick<Duration>({0s, 1s, 10s, 40s, 140s}));
  for (int count = world.dice.below(4); count > 0; --count)
    world.dice.among(route_moves().first(common_route_moves)).make(world);
  world.write(Verb::link_up, link);
}

void change_addresses(World& world) {
  Fields fields{{Field::link, world.dice.below(3)}};
  const Verb verb =
      world.dice.pick({Verb::link_renumbered, Verb::link_renumbered, Verb::link_no_ipv4, Verb::link_mtu});
  if (!supports(world, verb) || world.mode == script::Mode::ipv4_transport ||
      world.kind != LinkKind::ethernet)
    return;
  const Family family = world.subject().prefix.family();
  if (verb == Verb::link_no_ipv4 && family != Family::ipv4) return;
  if (verb == Verb::link_renumbered) fields[Field::family] = static_cast<int>(family);
  if (verb == Verb::link_mtu) fields[Field::mtu] = world.dice.pick({1280, 1280, 4000});
  world.write(verb, fields);
}

}  // namespace

void choose_manners(World& world) {
  for (int count = world.dice.pick({0, 0, 0, 1, 1, 2}); count > 0; --count) change_style(world);
  if (world.dice.chance(8)) slow_down(world);
}

std::span<const Move> network_moves() {
  static constexpr Move moves[] = {
      {change_cost, 5, 35},  {change_delay, 6, 30},     {change_hellos, 2, 20},     {extra_hello, 4, 15},
      {request_ack, 3, 20},  {go_quiet, 3, 22},         {restart_neighbour, 3, 15}, {disturb_packets, 6, 25},
      {change_habit, 7, 55}, {change_style, 3, 20},     {restart_target, 3, 12},    {redistribute, 14, 100},
      {flap_link, 3, 9},     {change_addresses, 3, 10},
  };
  return moves;
}

}  // namespace babelspec::explore
