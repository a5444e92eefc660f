// Sections 3.2.2 and 3.8.1.2: the target's own seqno.

#include "conformance/cases/fixtures/owner.hpp"

namespace babelspec::script {
namespace {

// On one link, since every step of its seqno may cost it a packet on each.
struct Climber : Owner {
  Climber(Bed& its_bed, Notebook& its_notebook)
      : Owner((its_bed.setup().interfaces.resize(1), its_bed), its_notebook) {}

  // Each request is for one more than the one before. Returns false if the target does not keep up.
  bool rush_to(Seqno last) {
    for (Seqno seqno = first.seqno; seqno != last;) {
      const int steps = std::min(4000, last.value - seqno.value);
      for (int sent = 0; sent < steps; bed.wait(10ms)) {
        RawPacket packet;
        while (sent < steps && packet.body.size() < 50)
          packet.body.push_back(seqno_request(prefix_a, own_id, seqno + ++sent));
        asker.send(packet);
      }
      bed.wait(bed.patience());
      const Seqno before = std::exchange(seqno, seqno_now());
      if (seqno - before < (steps + 1) / 2) return false;
    }
    return true;
  }

  // For a target that takes one step with each Update that it sends.
  void walk_to(Seqno last) {
    bed.takes(20h);
    asker.habits.hello_interval = 1min;
    asker.habits.ihu_interval = 3min;
    const auto silence = bed.journal().silence();
    const Seqno from = seqno_now();
    const Instant start = bed.now();
    for (Seqno seqno = from; seqno != last; seqno = seqno + 1) {
      const Mark asked = bed.here();
      asker.transmit({{seqno_request(prefix_a, own_id, seqno + 1)}});
      const Instant deadline = start + 1min + (seqno.value - from.value) * 2s;
      if (bed.await(a_route(prefix_a).seqno(seqno + 1), asked, deadline) == nullptr)
        skip("the target takes over 2 s for each step of its seqno, which is too slow to reach the wrap");
    }
  }
};

struct DoubleOwner : Owner {
  DoubleOwner(Bed& its_bed, Notebook& its_notebook) : Owner(prepared(its_bed), its_notebook) {}

  static Bed& prepared(Bed& its_bed) {
    its_bed.require_relaying();  // A stub may have room for one prefix only.
    its_bed.originate(second(its_bed));
    return its_bed;
  }
  static Prefix second(const Bed& its_bed) {
    return prefix(its_bed.target().supports(Feature::ipv4) ? "172.30.0.0/23" : "2001:db8:c000::/47");
  }
};

}  // namespace

CASE(Owner, "rfc8966/3.8.1.2/own-seqno-increased", "Asked for its next seqno, the target moves to it",
     "8966-3.8.1.2-own-seqno-increased") {
  request(first.seqno + 1);
  must(asker.learns(a_route(prefix_a).seqno(first.seqno + 1)));
}

CASE(Owner, "rfc8966/3.8.1.2/own-seqno-increased-by-one",
     "Asked for a seqno that is 5 ahead, the target moves by one only", "8966-3.8.1.2-increase-by-one") {
  bed.rely_on(Basic::raises_seqno);
  control(seqno_is(first.seqno));
  request(first.seqno + 5);
  must(seqno_is(first.seqno + 1));
}

CASE(Owner, "rfc8966/3.8.1.2/request-far-ahead",
     "Asked for a seqno that is 1000 ahead, the target moves by one",
     "8966-3.8.1.2-increase-by-one 8966-3.8.1.2-own-seqno-increased 8966-3.8.1.2-far-ahead") {
  bed.rely_on(Basic::raises_seqno);
  control(seqno_is(first.seqno));
  request(first.seqno + 1000);
  bed.wait(bed.hello_interval());
  must(between("an increase of the seqno", seqno_now() - first.seqno, 0, 1));
  should(seqno_is(first.seqno + 1).under("8966-3.8.1.2-far-ahead"),
         "no lawful node asks for a seqno so far ahead, and dropping the request guards the seqno");
}

CASE(Owner, "rfc8966/3.8.1.2/repeated-request-increases-once", "The same request twice raises the seqno once",
     "8966-3.8.1.2-satisfied-by-seqno 8966-3.2.2-no-spontaneous-increment") {
  bed.rely_on(Basic::raises_seqno);
  request(first.seqno + 1);
  control(asker.learns(a_route(prefix_a).seqno(first.seqno + 1)));
  request(first.seqno + 1);
  should(seqno_is(first.seqno + 1));
}

CASE(Owner, "rfc8966/3.8.1.2/foreign-request-leaves-own-seqno",
     "A request for another router-id leaves the target's seqno alone",
     "8966-3.8.1.2-satisfied-by-router-id 8966-3.2.2-no-spontaneous-increment") {
  bed.rely_on(Basic::raises_seqno);
  asker.send(seqno_request(prefix_a, origin_b, first.seqno + 1));
  should(seqno_is(first.seqno));
  request(first.seqno + 1);
  control(seqno_is(first.seqno + 1));
}

CASE(Owner, "rfc8966/3.2.2/seqno-steady-unless-asked",
     "Neither time nor new neighbours raise the target's seqno", "8966-3.2.2-no-spontaneous-increment") {
  bed.neighbour(link1).announce(prefix_b);
  should(asker.keeps(a_route(prefix_a).seqno(first.seqno), 3min));
}

CASE(Owner, "rfc8966/3.8.1.2/old-request-leaves-own-seqno",
     "A request for an older seqno, by a little or by half of all, leaves the target's alone",
     "8966-3.2.2-no-spontaneous-increment") {
  bed.rely_on(Basic::raises_seqno);
  for (const int behind : {0, 1, 2, 100, 32'767}) request(first.seqno - behind);
  should(seqno_is(first.seqno));
}

CASE(Owner, "rfc8966/3.8.1.2/last-hop-raises-own-seqno",
     "A request with a Hop Count of 1 raises the target's seqno too", "8966-3.8.1.2-own-seqno-increased") {
  bed.rely_on(Basic::raises_seqno);
  asker.send(seqno_request(prefix_a, own_id, first.seqno + 1).hop_count(1));
  must(asker.learns(a_route(prefix_a).seqno(first.seqno + 1)));
}

CASE(DoubleOwner, "rfc8966/3.8.1.2/new-seqno-sent-unasked",
     "The target sends its raised seqno at once, for whichever of its prefixes was asked for",
     "8966-3.8.1.2-own-seqno-increased") {
  bed.rely_on(Basic::raises_seqno);
  for (const Prefix& own : {second(bed), prefix_a, second(bed)}) {
    control(asker.learns(own));
    bed.wait(bed.patience());
    const Seqno wanted = asker.next(a_route(own), bed.cycle()).as<Update>().seqno + 1;
    bed.wait(bed.update_interval() / 50);
    asker.send(seqno_request(own, own_id, wanted));
    must(asker.hears(a_route(own).seqno(wanted), bed.update_interval() * 3 / 5));
  }
}

CASE(Climber, "rfc8966/3.2.1/own-seqno-wraps", "The target's seqno goes from 65535 to 0",
     "8966-3.2.1-seqno-addition 8966-3.8.1.2-own-seqno-increased") {
  bed.rely_on(Basic::raises_seqno);
  bed.takes(20min);
  if (!rush_to({65535})) walk_to({65535});
  request({0});
  must(seqno_is({0}));
}

}  // namespace babelspec::script
