// Sections 3.1 and 3.2: what the target puts into its own Hellos and IHUs.

#include "conformance/cases/fixtures/stamper.hpp"

namespace babelspec::script {

CASE(Script, "rfc9616/3.1/clock-counts-microseconds", "Timestamps advance by a million a second",
     "9616-3.1-microsecond-clock") {
  bed.require(Feature::rtt);
  Neighbour& listener = bed.stranger(link0);
  const Heard& first = listener.next(a_timestamped_hello(), bed.patience());
  bed.wait(30s);
  const Heard& last = listener.next(a_timestamped_hello(), bed.patience());
  const Duration elapsed = last.time() - first.time();
  must(between("an advance of the timestamp", *last.as<Hello>().timestamp - *first.as<Hello>().timestamp,
               elapsed * 9 / 10, elapsed * 11 / 10));
}

CASE(Script, "rfc9616/3.1/nothing-echoed-before-first-timestamp",
     "A neighbour that has sent no timestamp gets none back", "9616-3.1-initially-undefined") {
  bed.require(Feature::rtt);
  Neighbour& plain = bed.neighbour(link0);
  must(plain.never_hears(a_timestamped_ihu(plain.address()), 1min));
  plain.habits.timestamps = true;
  plain.greet();
  control(plain.hears(a_timestamped_ihu(plain.address()), 1min));
}

CASE(Stamper, "rfc9616/3.1/echoes-kept-per-neighbour", "Each neighbour on a link gets its own timestamp back",
     "9616-3.1-state-per-neighbour") {
  Neighbour& other = bed.neighbour(link0, {.timestamps = true});
  const Timestamp first = peer.timestamp_now();
  const Timestamp second = other.timestamp_now();
  say_last(bare_hello().with(timestamp(first)));
  say_last(other, other.hello().without_sub_tlvs().with(timestamp(second)));
  must(echoes(first));
  must(echoes(other, second));
}

CASE(Script, "rfc9616/3.2/hellos-stamped-with-no-neighbour",
     "Hellos are timestamped even when nobody answers", "9616-3.2-hello-timestamped") {
  bed.require(Feature::rtt);
  bed.start();
  bed.wait(30s);
  for (const Heard* heard : bed.heard(any_hello(), {})) {
    must(judged(*heard, a_timestamped_hello().matches(*heard), "a timestamp in every Hello"));
  }
}

CASE(Stamper, "rfc9616/3.2/ihu-carries-timestamps", "IHUs to a neighbour that stamps carry timestamps",
     "9616-3.2-ihu-timestamped 9616-3.2-timestamps-recorded") {
  for (int count = 0; count < 4; ++count) {
    const Heard& heard = peer.fresh_ihu();
    must(judged(heard, heard.as<Ihu>().echo.has_value(), "timestamps in the IHU"));
  }
}

CASE(Stamper, "rfc9616/3.2/unicast-hello-timestamp-recorded",
     "A Unicast Hello's timestamp is recorded, unless the whole Hello is ignored",
     "9616-3.2-timestamps-recorded 8966-F-new-hellos-harmless") {
  const Timestamp multicast = peer.timestamp_now();
  say_last(bare_hello().with(timestamp(multicast)));
  bed.wait(1s);
  const Timestamp unicast = peer.timestamp_now();
  peer.send({.body = {peer.unicast_hello().without_sub_tlvs().interval(1min).with(timestamp(unicast))},
             .unicast = true});
  const Heard& heard = peer.fresh_ihu();
  const auto& echo = heard.as<Ihu>().echo;
  must(judged(heard, echo && (echo->origin == unicast || echo->origin == multicast),
              fmt::format("an Origin Timestamp of {}, or else {}", unicast, multicast)));
}

namespace {

// That each timestamped IHU since the mark shared its packet with a timestamped Hello.
Observation ihus_have_company(const Bed& bed, const std::vector<Neighbour*>& neighbours, Mark since) {
  std::set<const Frame*> with_hello;
  for (const Heard* hello : bed.heard(a_timestamped_hello(), since)) with_hello.insert(hello->frame);
  Observation result{true, "a timestamped Hello in the same packet as this IHU"};
  for (const Neighbour* neighbour : neighbours) {
    const HeardList ihus = neighbour->heard(a_timestamped_ihu(neighbour->address()), since);
    control({!ihus.empty(), a_timestamped_ihu(neighbour->address()).text, "none"});
    for (const Heard* heard : ihus) {
      if (!with_hello.contains(heard->frame)) return judged(*heard, false, result.expected);
    }
  }
  return result;
}

// IHUs that do not ride on the Hello timer.
void provoke_ihus(Stamper& it) {
  const Mark start = it.bed.here();
  for (int round = 0; round < 4; ++round) {
    it.peer.send(wildcard_request());
    it.bed.wait(it.bed.hello_interval() * 3 / 2);
    it.peer.hello_seqno = it.peer.hello_seqno + 5;  // Lost Hellos change the rxcost.
    it.bed.wait(it.bed.patience());
    // Judged round by round, so that a finding names the request that caused it.
    if (!it.peer.heard(a_timestamped_ihu(it.peer.address()), start).empty())
      it.must(ihus_have_company(it.bed, {&it.peer}, start));
  }
  it.must(ihus_have_company(it.bed, {&it.peer}, start));
}

}  // namespace

CASE(Stamper, "rfc9616/3.2/unscheduled-ihu-brings-hello",
     "An IHU that an event sets off still comes with a Hello", "9616-3.2-ihu-with-hello") {
  provoke_ihus(*this);
}

CASE(Stamper, "rfc9616/3.2/ihus-spanning-packets-each-bring-hello",
     "When IHUs fill several packets, each packet has a Hello", "9616-3.2-ihu-with-hello") {
  // An IHU takes 26 octets. A third of these overflow a packet, in case the target deals them to three
  // Hellos.
  std::vector<Neighbour*> crowd;
  while (crowd.size() < 200) {
    Neighbour& member = *crowd.emplace_back(&bed.stranger(link0));
    member.habits.timestamps = true;
    member.greet(3);
  }
  bed.wait(2 * bed.patience());
  const Mark start = bed.here();
  bed.wait(3 * bed.patience());
  must(ihus_have_company(bed, crowd, start));
}

using UnicastStamper = With<Stamper, Feature::unicast>;

CASE(UnicastStamper, "rfc9616/3.2/unicast-ihu-brings-hello",
     "An IHU that is sent by unicast comes with a Hello", "9616-3.2-ihu-with-hello 8966-4.6.5-unicast-flag") {
  const Mark start = bed.here();
  bed.wait(1min);
  must(ihus_have_company(bed, {&peer}, start));
  provoke_ihus(*this);
}

CASE(Stamper, "rfc9616/3.2/transmit-timestamp-is-fresh",
     "A Hello is stamped as it leaves, not as it is queued", "9616-3.2-transmit-late") {
  // Newcomers and requests make the target send Hellos at other times than its timer's.
  for (int round = 0; round < 6; ++round) {
    bed.stranger(link0).greet();
    peer.send(wildcard_request());
    bed.wait(bed.patience());
  }
  const HeardList hellos = peer.heard(a_timestamped_hello(), {});
  for (std::size_t i = 1; i < hellos.size(); ++i) {
    const Timestamp expected =
        *hellos[i - 1]->as<Hello>().timestamp + (hellos[i]->time() - hellos[i - 1]->time());
    should(judged(*hellos[i], abs(*hellos[i]->as<Hello>().timestamp - expected) <= bed.tolerance(),
                  fmt::format("a timestamp of {}, going by the previous Hello", expected)));
  }
  control({hellos.size() > 1, "timestamped Hellos", "none"});
}

CASE(Stamper, "rfc9616/3.2/receive-timestamp-is-prompt", "A Hello's arrival is timed at once",
     "9616-3.2-receive-early") {
  for (int round = 0; round < 3; ++round)
    should(receive_error_within(bed.tolerance(), say_last(peer.hello())));
}

}  // namespace babelspec::script
