// Section 6: long, short and padded Timestamp sub-TLVs.

#include "conformance/cases/fixtures/gauge.hpp"

namespace babelspec::script {
namespace {

using Wrap = std::function<SubTlvs(const RawSubTlv&)>;

SubTlvs as_it_is(const RawSubTlv& stamp) { return {stamp}; }

struct Reader : Calibrated {
  using Calibrated::Calibrated;

  // Samples in which each Timestamp sub-TLV is replaced by what these make of it.
  Sampler wrapped(const Wrap& in_hello, const Wrap& in_ihu) {
    return [this, in_hello, in_ihu](Duration rtt) {
      return RawPacket{{peer.hello().without_sub_tlvs().with(in_hello(timestamp(peer.timestamp_now()))),
                        peer.ihu().with(in_ihu(timestamps(peer.echo(rtt))))}};
    };
  }
};

struct Echoer : Stamper {
  Echoer(Bed& its_bed, Notebook& its_notebook) : Stamper(its_bed, its_notebook) {
    control(echoes_when(as_it_is));
  }

  Observation echoes_when(const Wrap& wrap) {
    const Timestamp sent = peer.timestamp_now();
    say_last(bare_hello().with(wrap(timestamp(sent))));
    return echoes(sent);
  }
};

// If it were read as further sub-TLVs, this filler would void the whole TLV.
constexpr std::uint8_t mandatory_filler = 0xf0;

}  // namespace

CASE(Echoer, "rfc9616/6.1/long-timestamp-used", "A Hello's Timestamp of 5 octets is read from its first 4",
     "9616-6.1-long-processed 9616-6.1-extra-ignored") {
  must(echoes_when([](const RawSubTlv& stamp) { return SubTlvs{stamp.resized(5, mandatory_filler)}; }));
}

CASE(Echoer, "rfc9616/6.1/longest-timestamp-used",
     "A Timestamp that fills a whole Hello is read from its first 4 octets",
     "9616-6.1-long-processed 9616-6.1-extra-ignored") {
  must(echoes_when([](const RawSubTlv& stamp) { return SubTlvs{stamp.resized(247, mandatory_filler)}; }));
}

CASE(Reader, "rfc9616/6.1/ihu-sized-timestamp-gives-sample",
     "A Hello's Timestamp of 8 octets gives the right sample",
     "9616-6.1-long-processed 9616-6.1-extra-ignored") {
  must(measures(wrapped([](const RawSubTlv& stamp) { return SubTlvs{stamp.resized(8)}; }, as_it_is)));
}

CASE(Echoer, "rfc9616/6.1/short-timestamp-ignored", "A Hello's Timestamp of under 4 octets is not recorded",
     "9616-6.1-short-ignored") {
  const Timestamp good = peer.timestamp_now();
  say_last(bare_hello().with(timestamp(good)));
  for (const std::size_t length : {0, 1, 2, 3}) {
    bed.wait(100ms);
    peer.send(bare_hello().interval(1min).with(timestamp(good + 1s).resized(length)), padn(4));
  }
  const Heard& heard = peer.fresh_ihu();
  const auto& echo = heard.as<Ihu>().echo;
  must(judged(heard, !echo || echo->origin == good, fmt::format("an Origin Timestamp of {}, or none", good)));
}

CASE(Stamper, "rfc9616/6.1/hello-with-short-timestamp-counts",
     "A Hello that holds a short Timestamp still counts", "9616-6.1-short-ignored") {
  Neighbour& stranger = bed.stranger(link0);
  stranger.habits.dress_hello = [](const RawTlv& hello) { return hello.with(timestamp({1}).resized(3)); };
  stranger.greet();
  must(stranger.is_heard());
}

CASE(Gauge, "rfc9616/6.1/packet-with-short-timestamp-counts",
     "The TLVs after a Hello with a short Timestamp still count", "9616-6.1-short-ignored") {
  peer.send(peer.hello().without_sub_tlvs().with(timestamp({1}).resized(3)), router_id(origin_a),
            update(prefix_a));
  must(observer.learns(prefix_a));
}

CASE(Echoer, "rfc9616/6.1/timestamp-after-pad1", "A Hello's Timestamp is found behind Pad1",
     "9616-3.2-timestamps-recorded 8966-4.7.1-pad1") {
  must(echoes_when([](const RawSubTlv& stamp) { return SubTlvs{sub_pad1(), stamp}; }));
}

CASE(Echoer, "rfc9616/6.1/timestamp-after-padn", "A Hello's Timestamp is found behind PadN",
     "9616-3.2-timestamps-recorded 8966-4.7.2-padn") {
  must(echoes_when([](const RawSubTlv& stamp) { return SubTlvs{sub_padn(2), stamp}; }));
}

CASE(Echoer, "rfc9616/6.1/timestamp-after-unknown-sub-tlv",
     "A Hello's Timestamp is found behind an unknown sub-TLV",
     "9616-3.2-timestamps-recorded 8966-4.4-optional") {
  must(echoes_when([](const RawSubTlv& stamp) { return SubTlvs{unknown_optional(), stamp}; }));
}

CASE(Echoer, "rfc9616/6.1/timestamp-before-unknown-sub-tlv",
     "What follows a Hello's Timestamp is not taken for another",
     "9616-3.2-timestamps-recorded 8966-4.4-optional") {
  must(echoes_when([](const RawSubTlv& stamp) { return SubTlvs{stamp, unknown_optional().resized(4)}; }));
}

CASE(Stamper, "rfc9616/6.2/origin-is-latest-hello",
     "The Origin Timestamp is an exact copy of the latest one received",
     "9616-6.2-origin-timestamp 9616-3.2-timestamps-recorded") {
  for (const std::uint32_t value : {0x1234'5678U, 0x1234'5679U, 0x0102'0304U}) {
    say_last(bare_hello().with(timestamp({value})));
    must(echoes({value}));
  }
}

CASE(Stamper, "rfc9616/6.2/receive-timestamp-is-arrival-time",
     "The Receive Timestamp is when the echoed Hello arrived",
     "9616-6.2-receive-timestamp 9616-3.2-timestamps-recorded") {
  bed.wait(1s);
  const Instant arrival = say_last(peer.hello());
  must(receive_error_within(500ms, arrival));
  must(receive_error_within(500ms, arrival));
}

CASE(Stamper, "rfc9616/6.2/unstamped-hello-leaves-receive-timestamp",
     "A later Hello without a timestamp does not move the Receive Timestamp", "9616-6.2-receive-timestamp") {
  const Instant arrival = say_last(peer.hello());
  bed.wait(2s);
  say_last(bare_hello());
  if (!peer.fresh_ihu().as<Ihu>().echo) skip("the target stops echoing when a Hello has no timestamp");
  must(receive_error_within(500ms, arrival));
}

CASE(Reader, "rfc9616/6.2/long-timestamp-used", "An IHU's Timestamp of 9 octets is read from its first 8",
     "9616-6.2-long-processed 9616-6.2-extra-ignored") {
  must(measures(
      wrapped(as_it_is, [](const RawSubTlv& stamp) { return SubTlvs{stamp.resized(9, mandatory_filler)}; })));
}

CASE(Reader, "rfc9616/6.2/longest-timestamp-used",
     "A Timestamp that fills a whole IHU is read from its first 8 octets",
     "9616-6.2-long-processed 9616-6.2-extra-ignored") {
  must(measures(wrapped(
      as_it_is, [](const RawSubTlv& stamp) { return SubTlvs{stamp.resized(239, mandatory_filler)}; })));
}

CASE(Reader, "rfc9616/6.2/short-timestamp-ignored", "An IHU's Timestamp of 7 octets gives no sample",
     "9616-6.2-short-ignored") {
  // With Pad1 behind it, a reader that runs on gets a nearly right sample.
  must(discards(
      wrapped(as_it_is, [](const RawSubTlv& stamp) { return SubTlvs{stamp.resized(7), sub_pad1()}; })));
}

CASE(Gauge, "rfc9616/6.2/ihu-with-short-timestamp-counts",
     "The IHU that holds a short Timestamp still counts", "9616-6.2-short-ignored") {
  peer.send(peer.hello(), peer.ihu().rxcost(unreachable).with(timestamps(peer.echo(low)).resized(4)));
  must(observer.loses(canary));
}

CASE(Gauge, "rfc9616/6.2/packet-with-short-timestamp-counts",
     "The TLVs after an IHU with a short Timestamp still count", "9616-6.2-short-ignored") {
  peer.send(peer.hello(), peer.ihu().with(timestamps(peer.echo(low)).resized(4)), router_id(origin_a),
            update(prefix_a));
  must(observer.learns(prefix_a));
}

CASE(Reader, "rfc9616/6.2/timestamp-after-pad1", "An IHU's Timestamp is found behind Pad1",
     "9616-3.2-rtt-formula 8966-4.7.1-pad1") {
  must(measures(wrapped(as_it_is, [](const RawSubTlv& stamp) { return SubTlvs{sub_pad1(), stamp}; })));
}

CASE(Reader, "rfc9616/6.2/timestamp-after-padn", "An IHU's Timestamp is found behind PadN",
     "9616-3.2-rtt-formula 8966-4.7.2-padn") {
  must(measures(wrapped(as_it_is, [](const RawSubTlv& stamp) { return SubTlvs{sub_padn(2), stamp}; })));
}

CASE(Reader, "rfc9616/6.2/timestamp-before-unknown-sub-tlv",
     "What follows an IHU's Timestamp is not taken for another", "9616-3.2-rtt-formula 8966-4.4-optional") {
  must(measures(wrapped(as_it_is, [](const RawSubTlv& stamp) {
         return SubTlvs{stamp, unknown_optional().resized(8)};
       })).under("9616-3.2-rtt-formula"));
}

}  // namespace babelspec::script
