// Faults that show at a few values only.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

template <typename T>
void stretch_interval_in_16_bits(Rig& rig) {
  rig.in<T>([](auto& body, Item& item) {
    const auto wrapped = static_cast<std::uint16_t>(body.interval.centiseconds * 7 / 2);
    if (body.interval.centiseconds == 18'725)
      item.raw = item.raw.interval(Interval{std::max<std::uint16_t>(wrapped, 1)});
  });
}

}  // namespace

FAULT("takes a seqno that is far ahead for an old one", "8966/3.2.1/feasibility-around") {
  rig.drop_in<Update>([&](auto& update) {
    const auto route = update.prefix ? rig.router()->selected_route(*update.prefix) : std::nullopt;
    return route && !update.is_retraction() && update.seqno - route->seqno > 255;
  });
}

FAULT("keeps a feasibility distance's metric in 15 bits, rounded down to a multiple of 256",
      "8966/3.5.1/feasibility-around-metric") {
  rig.in<Update>([](auto& update, Item& item) {
    if (item.packet->interface == 2 && update.metric.value % 256 == 255 && !update.is_retraction())
      item.raw = item.raw.metric(update.metric.value + 1);
  });
}

FAULT("takes a request for a very old seqno for a new one", "8966/3.8.1.2/requests-around") {
  rig.in<SeqnoRequest>([&](auto& request, Item& item) {
    const auto route = request.prefix ? rig.router()->selected_route(*request.prefix) : std::nullopt;
    if (route && route->seqno - request.seqno > 16'384) item.raw = item.raw.seqno(route->seqno + 1);
  });
}

FAULT("raises its seqno for a very old request", "8966/3.8.1.2/old-request-leaves") {
  rig.in<SeqnoRequest>([&](auto& request, Item& item) {
    const Seqno own = rig.router()->seqno();
    if (request.router_id == rig.router()->router_id() && own - request.seqno > 16'384)
      item.raw = item.raw.seqno(own + 1);
  });
}

FAULT("masks prefixes wrongly when five bits of an octet count", "8966/4.1.5/every-") {
  const auto odd = [](auto& body) { return body.prefix && body.prefix->plen % 8 == 5; };
  rig.drop_in<Update>([=](auto& update) { return odd(update) && update.is_retraction(); });
  rig.drop_in<RouteRequest>(odd);
  rig.drop_in<SeqnoRequest>(odd);
}

FAULT("restores 12 omitted octets at most", "8966/4.6.9/every-omitted") {
  rig.drop_in<Update>([](auto& update) { return update.omitted > 12; });
}

FAULT("computes hold times in 16 bits", "8966/4.1.2/long-hello 8966/4.1.2/long-ihu 8966/4.1.2/long-update") {
  stretch_interval_in_16_bits<Hello>(rig);
  stretch_interval_in_16_bits<Ihu>(rig);
  stretch_interval_in_16_bits<Update>(rig);
}

FAULT("lets its own Update interval overflow", "8966/4.1.2/long-intervals") {
  rig.out<Update>([&](auto&, Item& item) {
    if (rig.setup().hello_interval == 200s) item.raw = item.raw.interval(Interval{80'000 - 65'536});
  });
}

FAULT("adds costs in 16 bits", "8966/3.5.2/cost-does-not-wrap") {
  rig.in<Update>([&](auto& update, Item& item) {
    for (const auto& each : rig.router()->neighbours()) {
      const int sum = update.metric.value + each.cost.value;
      if (each.address != item.packet->datagram.source || !each.cost.finite() || sum <= 0xffff) continue;
      if (update.prefix && update.router_id && !update.is_retraction())
        rig.advertise(
            1, {*update.prefix, *update.router_id, update.seqno, {}, {static_cast<std::uint16_t>(sum)}});
    }
  });
}

FAULT("multiplies ETX in 16 bits", "8966/A.2.2/cost-does-not-wrap") {
  rig.in<Ihu>([&](auto& ihu, Item& item) {
    if (rig.setup().interfaces[0].wireless && ihu.rxcost.finite())
      item.raw = item.raw.rxcost(ihu.rxcost.value % 32'768);
  });
}

FAULT("crashes on a field that is all ones or all zeros", "8966/4.6/extreme-") {
  rig.in_any([](Item& item) {
    const auto* hello = std::get_if<Hello>(&item.tlv.body);
    const Ignored why = item.tlv.ignored;
    if (why == Ignored::zero_interval || why == Ignored::invalid_router_id || why == Ignored::forbidden_ae ||
        why == Ignored::bad_plen || (hello != nullptr && hello->interval == infinite_interval))
      Rig::crash();
  });
}

FAULT("caps Omitted instead of checking it", "8966/4.6.9/omitted-beyond") {
  rig.in<Update>([](auto& update, Item& item) {
    if (update.omitted > 16) item.raw = item.raw.set(Field::omitted, 16);
  });
}

FAULT("takes a mandatory sub-TLV with no body for padding", "8966/4.4/empty-mandatory") {
  rig.in_any([](Item& item) {
    if (item.tlv.sub_tlvs.size() == 2 && item.tlv.sub_tlvs[1] == 0) item.set_sub_tlvs({});
  });
}

FAULT("knows the type of a Source Prefix, and does nothing with it", "8966/4.4/source-prefix") {
  rig.in<Update>([](auto&, Item& item) {
    if (item.has_sub_tlv(128) && item.tlv.sub_tlvs.size() == 7) item.set_sub_tlvs({});
  });
}

FAULT("reads no sub-TLV of an Acknowledgment", "8966/3.5.4/hold-outlasts-void") {
  rig.in<Ack>([](auto&, Item& item) { item.set_sub_tlvs({}); });
}

FAULT("looks for sub-TLVs where a /64 or a link-local address would end", "8966/4.4/sub-tlvs-found") {
  rig.in_any([](Item& item) {
    const std::map<TlvType, std::size_t> usual{{TlvType::ihu, 14},
                                               {TlvType::update, 18},
                                               {TlvType::route_request, 10},
                                               {TlvType::seqno_request, 22}};
    if (usual.contains(item.raw.type) && item.raw.body.size() != usual.at(item.raw.type) &&
        item.has_sub_tlv(240))
      item.set_sub_tlvs({});
  });
}

FAULT("keys routes by their bits, without the family", "8966/3.2.6/families-kept") {
  rig.in<Update>([](auto& update, Item& item) {
    if (update.is_retraction() && update.ae == Ae::ipv4 && update.prefix)
      item.packet->add(
          retraction(Prefix{{update.prefix->address.octets, Family::ipv6}, update.prefix->plen}));
  });
}

FAULT("writes every link-local address in encoding 3", "8966/3.4/unusual-link-local") {
  rig.out<Ihu>([](auto& body, Item& item) {
    if (body.ae == Ae::ipv6)
      item.raw = ihu(Ae::link_local, *body.address, body.rxcost.value, body.interval.duration());
  });
}

}  // namespace babelspec::faults
