// Faults in the timestamps that the router sends, records and parses (RFC 9616).

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

constexpr int timestamp_type = 3;

void rewrite_echoes_out(Rig& rig, const std::function<Echo(Echo, const Item&)>& rewrite) {
  rig.out<Ihu>([rewrite](auto& ihu, Item& item) {
    if (ihu.echo) item.set_sub_tlvs({timestamps(rewrite(*ihu.echo, item))});
  });
}

void disregard_hello_timestamp(Rig& rig, const std::function<bool(Timestamp, const Item&)>& when) {
  rig.in<Hello>([when](auto& hello, Item& item) {
    if (hello.timestamp && when(*hello.timestamp, item)) item.set_sub_tlvs({});
  });
}

// `tamper` gets each Hello and IHU whose first sub-TLV is a Timestamp, and by how much that is too long.
void on_timestamp_size(Rig& rig, const std::function<void(Item&, int excess)>& tamper) {
  rig.in_any([tamper](Item& item) {
    const ByteView first = item.tlv.sub_tlvs;
    if (first.size() >= 2 && first[0] == timestamp_type && item.tlv.ignored == Ignored::no)
      tamper(item, first[1] - (item.raw.type == TlvType::hello ? 4 : 8));
  });
}

}  // namespace

FAULT("counts in units of 2 microseconds", "9616/3.1/clock-counts 9616/6/sent-timestamps-count") {
  rig.out<Hello>([](auto& hello, Item& item) {
    if (hello.timestamp) item.set_sub_tlvs({timestamp({hello.timestamp->value / 2})});
  });
}

FAULT("echoes zeros until it knows better", "9616/3.1/nothing-echoed") {
  rig.out<Ihu>([](auto& ihu, Item& item) {
    if (!ihu.echo) item.set_sub_tlvs({timestamps({})});
  });
}

FAULT("keeps one Origin Timestamp a link", "9616/3.1/echoes-kept") {
  rewrite_echoes_out(
      rig, [](Echo echo, const Item& item) { return item.packet->find<Ihu>()->echo.value_or(echo); });
}

FAULT("stamps only once it has a neighbour", "9616/3.2/hellos-stamped-with-no-neighbour") {
  rig.out<Hello>([&](auto&, Item& item) {
    if (rig.router()->neighbours().empty()) item.set_sub_tlvs({});
  });
}

FAULT("leaves some Hellos unstamped", "9616/3.2/every-hello-timestamped") {
  rig.out<Hello>([](auto& hello, Item& item) {
    if (hello.seqno.value % 7 == 0 && !item.packet->find<Ihu>()) item.set_sub_tlvs({});
  });
}

FAULT("echoes nothing", "9616/3.2/ihu-carries 9616/3.2/every-ihu-timestamped") {
  rig.out<Ihu>([](auto&, Item& item) { item.set_sub_tlvs({}); });
}

FAULT("misreads a Unicast Hello's timestamp", "9616/3.2/unicast-hello-timestamp") {
  rig.in<Hello>([](auto& hello, Item& item) {
    if (hello.unicast && hello.timestamp) item.set_sub_tlvs({timestamp({})});
  });
}

FAULT(
    "sends IHUs apart from Hellos",
    "9616/3.2/unscheduled-ihu 9616/3.2/ihus-spanning 9616/3.2/unicast-ihu 9616/3.2/timestamped-ihu-travels") {
  rig.out<Ihu>([&](auto&, Item& item) {
    rig.emit(item.packet->interface, {{item.raw}}, {}, item.packet->datagram.destination);
    item.drop();
  });
}

FAULT("stamps a Hello as it is queued", "9616/3.2/transmit-timestamp 9616/3.2/hellos-stamped-when-sent") {
  rig.out<Hello>([](auto& hello, Item& item) {
    if (hello.timestamp && hello.seqno.value % 8 == 0)
      item.set_sub_tlvs({timestamp(*hello.timestamp - 300ms)});
  });
}

FAULT("times an arrival 20 ms late", "9616/3.2/receive-timestamp 9616/3.2/claimed-hold-time") {
  rewrite_echoes_out(rig, [](Echo echo, auto&) { return Echo{echo.origin, echo.receive + 20ms}; });
}

FAULT("gives the time of the IHU as the Receive Timestamp", "9616/6.2/receive-timestamp-is-arrival") {
  rewrite_echoes_out(rig, [&](Echo echo, auto&) { return Echo{echo.origin, rig.timestamp_now()}; });
}

FAULT("times the arrival of every Hello", "9616/6.2/unstamped-hello-leaves") {
  rig.in<Hello>([last = std::map<Address, Timestamp>()](auto& hello, Item& item) mutable {
    const Address& source = item.packet->datagram.source;
    if (hello.timestamp) last[source] = *hello.timestamp;
    if (item.tlv.sub_tlvs.empty() && last.contains(source)) item.set_sub_tlvs({timestamp(last[source])});
  });
}

FAULT("rounds the Origin Timestamp", "9616/6.2/origin-is-latest 9616/6.2/every-origin-is-exact") {
  rewrite_echoes_out(rig, [](Echo echo, auto&) { return Echo{{echo.origin.value & ~1U}, echo.receive}; });
}

FAULT("echoes the first Hello for ever", "9616/6.2/every-origin-is-recent") {
  rewrite_echoes_out(rig, [first = std::map<Address, Echo>()](Echo echo, const Item& item) mutable {
    return first.try_emplace(*item.tlv.accepted<Ihu>()->address, echo).first->second;
  });
}

FAULT("takes a timestamp of 0 for none", "9616/6/zero-timestamp") {
  disregard_hello_timestamp(rig, [](Timestamp value, auto&) { return value.value == 0; });
}

FAULT("takes a timestamp of all ones for none", "9616/6/extreme") {
  disregard_hello_timestamp(rig, [](Timestamp value, auto&) { return value.value == ~0U; });
}

FAULT("records nothing of a packet that it doubts", "9616/3.3/rejected-timestamps") {
  disregard_hello_timestamp(rig, [&](Timestamp, const Item& item) {
    const auto* ihu = item.packet->find<Ihu>();
    return ihu != nullptr && ihu->echo && rig.timestamp_now() - ihu->echo->origin < 0us;
  });
}

FAULT("needs timestamps in Hellos", "9616/5/unextended-neighbour-accepted 9616/5/neighbour-drops") {
  // From a neighbour that had them, or on a router that has met one that has.
  rig.drop_in<Hello>([met = false](auto& hello, Item& item) mutable {
    met |= hello.timestamp.has_value();
    return met && item.tlv.sub_tlvs.empty() && item.packet->interface == 0;
  });
}

FAULT("refuses Timestamps when they are off", "9616/5/timestamps-harmless") {
  rig.in_any([&](Item& item) {
    item.dropped = !rig.setup().interfaces[0].timestamps && item.has_sub_tlv(timestamp_type);
  });
}

FAULT("skips long Timestamps", "9616/6.1/long 9616/6.1/ihu-sized 9616/6.2/long") {
  on_timestamp_size(rig, [](Item& item, int excess) {
    if (excess > 0) item.set_sub_tlvs({});
  });
}

FAULT("reads past short Timestamps", "9616/6.1/short-timestamp 9616/6.2/short-timestamp") {
  on_timestamp_size(rig, [](Item& item, int excess) {
    if (excess < 0) item.set_sub_tlvs({item.sub_tlvs()[0].resized(item.tlv.sub_tlvs[1] - excess, 0)});
  });
}

FAULT("drops a TLV with a short Timestamp", "9616/6.1/hello-with-short 9616/6.2/ihu-with-short") {
  on_timestamp_size(rig, [](Item& item, int excess) { item.dropped = excess < 0; });
}

FAULT("gives up at a short Timestamp", "9616/6.1/packet-with-short 9616/6.2/packet-with-short") {
  on_timestamp_size(rig, [](Item& item, int excess) {
    if (excess < 0) item.drop_rest();
  });
}

FAULT("takes every sub-TLV for the type of the first",
      "9616/6.1/timestamp-before 9616/6.2/timestamp-before") {
  on_timestamp_size(rig, [](Item& item, int /*excess*/) {
    SubTlvs list = item.sub_tlvs();
    list.back().bytes[0] = timestamp_type;
    item.set_sub_tlvs(list);
  });
}

}  // namespace babelspec::faults
