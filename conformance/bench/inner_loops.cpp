// The loops that replay and the router spend their time in. The yardstick is libpcap, reading the same
// packets.

#include <benchmark/benchmark.h>
#include <pcap/pcap.h>

#include "conformance/replay/analysis/analysis.hpp"
#include "reference/router/tests/rig.hpp"
#include "reference/wire/decoder.hpp"
#include "support/error.hpp"
#include "support/files.hpp"

namespace babelspec::bench {
namespace {

using namespace babel;
using namespace babel::test;

Bytes recording() {
  const std::string file = read_file(SOURCE_DIR "/pcaps/diamond.pcap", 1 << 20);
  return {file.begin(), file.end()};
}

// `pass` goes through everything once, and returns how many items that was.
void measure(benchmark::State& state, const auto& pass) {
  std::int64_t items = 0;
  while (state.KeepRunning()) items += pass();
  state.SetItemsProcessed(items);
}

void libpcap_reads_packets(benchmark::State& state) {
  Bytes file = recording();
  measure(state, [&] {
    std::array<char, PCAP_ERRBUF_SIZE> error{};
    pcap_t* capture = ::pcap_fopen_offline(::fmemopen(file.data(), file.size(), "r"), error.data());
    if (capture == nullptr) throw Error("{}", error.data());
    int packets = 0;
    for (pcap_pkthdr header{}; ::pcap_next(capture, &header) != nullptr;) ++packets;
    ::pcap_close(capture);
    return packets;
  });
}

void replay_reads_packets(benchmark::State& state) {
  const Bytes file = recording();
  measure(state, [&] {
    capture::MemoryInput input(file);
    capture::Reader reader(input);
    int packets = 0;
    while (reader.next() != nullptr) ++packets;
    return packets;
  });
}

void replay_analyses_packets(benchmark::State& state) {
  const Bytes file = recording();
  const replay::Settings settings;
  measure(state, [&] {
    capture::MemoryInput input(file);
    capture::Reader reader(input);
    replay::Analysis analysis(reader, settings);
    int packets = 0;
    while (analysis.step() != nullptr) ++packets;
    return packets;
  });
}

const Peer sender{0, host_address(2)};

// Each Update has a source of its own, as in a network of many routers.
int fill(Encoder& encoder) {
  std::uint32_t count = 0;
  while (encoder.add(sender.update(numbered_prefix(count), {count + 1}))) ++count;
  return static_cast<int>(count);
}

void encoder_writes_updates(benchmark::State& state) {
  measure(state, [] {
    Encoder encoder(sender.address, 1452);
    return fill(encoder);
  });
}

void decoder_reads_updates(benchmark::State& state) {
  Encoder encoder(sender.address, 1452);
  fill(encoder);
  measure(state, [&] {
    Decoder decoder(encoder.packet(), sender.address);
    int updates = 0;
    while (const Tlv* tlv = decoder.next()) updates += tlv->accepted<Update>() != nullptr ? 1 : 0;
    return updates;
  });
}

// A neighbour repeats its table, in another order than the router's. This includes the codec.
void router_refreshes_routes(benchmark::State& state) {
  const auto routes = static_cast<std::size_t>(state.range());
  Rig rig;
  rig.add_interface(0);
  const Peer& peer = rig.add_peer(0);
  rig.run_for(5s);
  rig.hear_many(peer, routes, [&](std::size_t n) { return peer.update(numbered_prefix(n)); });
  measure(state, [&] {
    rig.hear_many(peer, routes,
                  [&](std::size_t n) { return peer.update(numbered_prefix(n * 7919 % routes)); });
    return state.range();
  });
}

BENCHMARK(libpcap_reads_packets);
BENCHMARK(replay_reads_packets);
BENCHMARK(replay_analyses_packets);
BENCHMARK(encoder_writes_updates);
BENCHMARK(decoder_reads_updates);
BENCHMARK(router_refreshes_routes)->Arg(1000)->Arg(1'000'000);

}  // namespace
}  // namespace babelspec::bench
