// TLVs that no lawful router sends. What a target makes of them is mostly its own affair, if it comes to no
// harm.

#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

struct Vandalised : Relay {
  using Relay::Relay;

  // One a packet, since a target may give up on a packet at the first.
  void hurl(const RawTlv& tlv) {
    vandal.send(router_id(origin_b), next_hop(vandal.address(Family::ipv4)),
                update(prefix_c).flags(Update::prefix_flag), tlv, update(prefix_b));
    bed.wait(2ms);
  }

  Neighbour& vandal = bed.neighbour(link0);
};

struct Victim {
  std::string_view name;
  std::string_view words;
  std::function<RawTlv(Vandalised&)> make;
  std::vector<Field> lengths;  // Its fields that say, with the address encoding, how long an address is.
  bool has_ae = true;
};

const std::vector<Victim> victims{
    {"ack-request", "an Acknowledgment Request", [](Vandalised&) { return ack_request(1); }, {}, false},
    {"hello", "a Hello", [](Vandalised& it) { return it.vandal.hello(); }, {}, false},
    {"ihu", "an IHU", [](Vandalised& it) { return it.vandal.ihu(); }},
    {"router-id", "a Router-Id TLV", [](Vandalised& it) { return router_id(it.origin_b); }, {}, false},
    {"next-hop", "a Next Hop TLV", [](Vandalised& it) { return next_hop(it.vandal.address()); }},
    {"update",
     "an Update",
     [](Vandalised& it) { return update(it.ipv6(0xb, 128, 1)).metric(5000); },
     {Field::plen, Field::omitted}},
    {"route-request",
     "a Route Request",
     [](Vandalised& it) { return route_request(it.ipv6(0xb, 128, 1)); },
     {Field::plen}},
    {"seqno-request",
     "a Seqno Request",
     [](Vandalised& it) { return seqno_request(it.ipv6(0xb, 128, 1), it.origin_b, usual_seqno); },
     {Field::plen}},
};

void hurl_variants(Vandalised& it, const Victim& row) {
  const auto step = it.bed.journal().summarise(
      fmt::format("{} sends {} with each field at each extreme, one a packet", it.vandal.name(), row.words));
  const RawTlv sound = row.make(it).without_sub_tlvs();
  for (const std::size_t width : {1, 2, 8}) {
    for (std::size_t offset = 0; offset + width <= std::min<std::size_t>(sound.body.size(), 14); ++offset) {
      for (const std::uint8_t octet : Bytes{0x00, 0x80, 0xff}) {
        RawTlv spoilt = sound;
        std::fill_n(&spoilt.body[offset], width, octet);
        it.hurl(spoilt);
      }
    }
  }
  for (std::uint8_t ae = 0; ae <= 5 && row.has_ae; ++ae) {
    // With room for the longest prefix that a Plen can claim.
    const RawTlv roomy = sound.ae(Ae{ae}).with(sub_padn(32));
    it.hurl(roomy);
    for (const Field field : row.lengths) {
      for (const int length : {0, 1, 5, 17, 32, 33, 63, 65, 129, 255}) it.hurl(roomy.set(field, length));
    }
  }
}

}  // namespace

CASES(Vandalised, victims, "rfc8966/4.6/extreme-{}-harmless", "No extreme value in {} does any harm",
      "8966-4.3-tlv-length") {
  hurl_variants(*this, row);
  vandal.leave();
  bed.wait(bed.patience());
  // With a Plen of 0 it may have displaced the one route that a stub keeps, which is then lawfully lost.
  if (canary.plen == 0) {
    peer.announce(canary, {.origin = canary_origin});
    bed.wait(bed.patience());
  }
  must(is_unharmed());
}

CASE(Relay, "rfc8966/4.6.9/omitted-beyond-address",
     "An Update that omits more than a whole address gives no route", "8966-4.6.9-omitted") {
  const RawTlv first = update(ipv6(0xa, 128, 1)).flags(Update::prefix_flag);
  for (const int omitted : {17, 128, 255})
    peer.send(router_id(origin_a), first, router_id(origin_b),
              first.omitting(16).set(Field::omitted, omitted));
  should(observer.never_hears(any_route().from(origin_b), bed.cycle()),
         "the RFC does not say what becomes of such an Update");
}

}  // namespace babelspec::script
