// Appendices B and C: recommended constants and filters. Nothing here fails.

#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

struct Timer : Relay {
  using Relay::Relay;

  // That the route goes after 3.5 times `interval`, give or take what noticing and saying so takes.
  Observation is_held_for(const Prefix& prefix, Duration interval) {
    const Heard* retraction = control(observer.loses(prefix, 7 * interval));
    return between("a hold time",
                   (retraction != nullptr ? retraction->time() : bed.now()) - bed.stimulus().time,
                   interval * 13 / 4, interval * 4 + bed.patience())
        .given("for an Interval of " + in_seconds(interval));
  }

  Observation filters(const std::vector<std::string_view>& prefixes) {
    bed.require_relaying();  // The kernel has routes of its own to these.
    for (const std::string_view text : prefixes) peer.announce(prefix(text));
    Observation result;
    for (const std::string_view text : prefixes) {
      result = observer.never_learns(prefix(text));
      if (!result) break;
    }
    return result;
  }
};

struct Ipv4Filter : With<Timer, Feature::ipv4> {
  Ipv4Filter(Bed& its_bed, Notebook& its_notebook) : With(its_bed, its_notebook) {
    peer.announce(ipv4_a);
    control(observer.learns(ipv4_a));
  }
};

}  // namespace

CASE(Pair, "rfc8966/B/hello-interval", "By default Hellos are 4 s apart", "8966-B-hello-interval") {
  bed.require_outside(Mode::short_intervals);
  should(between("a Hello interval", bed.hello_interval(), 4s, 4s));
}

CASE(Pair, "rfc8966/B/no-unicast-hellos", "By default no Unicast Hellos are scheduled",
     "8966-B-no-unicast-hellos") {
  const auto is_scheduled_unicast = [](const Heard& heard) {
    return heard.as<Hello>().unicast && heard.as<Hello>().scheduled();
  };
  should(
      peer.never_hears(any_hello().where("that is both Unicast and scheduled", is_scheduled_unicast), 1min));
}

CASE(Pair, "rfc8966/B/wired-cost", "By default a wired link has an rxcost of 96", "8966-B-wired-cost") {
  bed.require_outside(Mode::wireless);
  should(between("an rxcost", peer.fresh_ihu().as<Ihu>().rxcost.value, 96, 96));
}

CASE(Pair, "rfc8966/B/ihu-interval", "By default the IHU interval is three Hello intervals",
     "8966-B-ihu-interval") {
  should(between("an IHU interval", peer.fresh_ihu().as<Ihu>().interval.duration(), 3 * bed.hello_interval(),
                 3 * bed.hello_interval()));
}

CASE(Relay, "rfc8966/B/update-interval", "By default the Update interval is four Hello intervals",
     "8966-B-update-interval") {
  should(between("an Update interval", observer.route(advertised()).as<Update>().interval.duration(),
                 4 * bed.hello_interval(), 4 * bed.hello_interval()));
}

CASE(Timer, "rfc8966/B/ihu-hold-time", "By default an IHU is held for 3.5 times its Interval",
     "8966-B-ihu-hold-time") {
  peer.announce(prefix_a, {.interval = rarely});
  control(observer.learns(prefix_a));
  peer.pause_ihus(36s);
  should(is_held_for(prefix_a, 36s));
}

CASE(Timer, "rfc8966/B/route-expiry-time", "By default a route expires after 3.5 times its Interval",
     "8966-B-route-expiry") {
  peer.send(router_id(origin_a), update(prefix_a).interval(36s));
  control(observer.learns(prefix_a));
  should(is_held_for(prefix_a, 36s));
}

CASE(Timer, "rfc8966/C/link-local-filtered", "Routes within fe80::/64 are discarded",
     "8966-C-default-filters") {
  should(filters({"fe80::/64", "fe80::1234/128"}));
}

CASE(Timer, "rfc8966/C/ipv6-multicast-filtered", "Routes within ff00::/8 are discarded",
     "8966-C-default-filters") {
  should(filters({"ff00::/8", "ff0e::/16"}));
}

CASE(Ipv4Filter, "rfc8966/C/loopback-filtered", "A route to 127.0.0.1/32 is discarded",
     "8966-C-default-filters") {
  should(filters({"127.0.0.1/32"}));
}

CASE(Ipv4Filter, "rfc8966/C/unspecified-filtered", "A route to 0.0.0.0/32 is discarded",
     "8966-C-default-filters") {
  should(filters({"0.0.0.0/32"}));
}

CASE(Ipv4Filter, "rfc8966/C/ipv4-multicast-filtered", "Routes within 224.0.0.0/8 are discarded",
     "8966-C-default-filters") {
  should(filters({"224.0.0.0/8", "224.1.0.0/16"}));
}

}  // namespace babelspec::script
