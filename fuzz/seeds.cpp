// fuzz_seeds FOLDER CAPTURE...
// Cuts captures into first inputs, and writes them to FOLDER/TARGET/.

#include <fmt/format.h>

#include <cmath>
#include <cstdio>

#include "conformance/capture/build_frame.hpp"
#include "conformance/replay/analysis/sieve.hpp"
#include "fuzz/script.hpp"
#include "support/files.hpp"

namespace babelspec::fuzz {
namespace {

using namespace babel;

constexpr std::size_t packets_in_a_seed = 10;

void save_seed(const std::filesystem::path& folder, ByteView bytes) {
  const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  write_file(folder / fmt::format("{:016x}", std::hash<std::string_view>{}(text)), text);
}

void append_words(Bytes& pcap, std::initializer_list<std::int64_t> words) {
  for (const std::int64_t word : words) append(pcap, __builtin_bswap32(static_cast<std::uint32_t>(word)));
}

// The same few packets as a Script, and as the plain pcap file that the Mutator knows.
struct Excerpt {
  Script script;
  Bytes pcap;
  Instant time;

  void add(const monitor::Packet& packet) {
    if (pcap.empty()) append_words(pcap, {0xa1b2c3d4, 0x00040002, 0, 0, 0xffff, 1});
    const Bytes frame = capture::build_frame({}, {}, packet.datagram);
    const std::int64_t us = packet.time.time_since_epoch().count();
    append_words(pcap, {us / 1'000'000, us % 1'000'000, std::ssize(frame), std::ssize(frame)});
    append_bytes(pcap, frame);

    const std::chrono::duration<double, std::milli> gap = packet.time - std::exchange(time, packet.time);
    script.steps.push_back(
        {Action::wait_ms, static_cast<std::uint8_t>(std::sqrt(std::clamp(gap.count(), 0.0, 8e3)))});
    const ByteView payload = packet.datagram.payload;
    script.steps.push_back({Action::packet,
                            static_cast<std::uint8_t>(packet.datagram.source.bytes().back() % 4),
                            Bytes(payload.begin(), payload.end())});
  }
};

void cut_into_seeds(const std::string& path, const std::filesystem::path& folder) {
  capture::FileInput input(path, [](std::uint64_t) {});
  capture::Reader reader(input);
  replay::Sieve sieve(reader, babel_port);
  Excerpt excerpt;
  const auto save_excerpt = [&] {
    for (const char* target : {"router", "authenticator"}) save_seed(folder / target, excerpt.script.bytes());
    for (const char* target : {"capture", "dissector"}) save_seed(folder / target, excerpt.pcap);
    excerpt = {};
  };
  while (const monitor::Packet* packet = sieve.next()) {
    for (const char* target : {"tlv", "round_trip"}) save_seed(folder / target, packet->datagram.payload);
    excerpt.add(*packet);
    if (sieve.packets() % packets_in_a_seed == 0) save_excerpt();
  }
  save_excerpt();
}

}  // namespace
}  // namespace babelspec::fuzz

int main(int argc, char** argv) {
  try {
    for (int i = 2; i < argc; ++i) babelspec::fuzz::cut_into_seeds(argv[i], argv[1]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "fuzz_seeds: %s\n", error.what());
    return 2;
  }
}
