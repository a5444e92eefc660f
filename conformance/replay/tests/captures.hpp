#pragma once

// The recordings of pcaps/, taken apart and put together in other ways, and the programs that read them.

#include <gmock/gmock.h>

#include <set>

#include "conformance/capture/build_frame.hpp"
#include "conformance/capture/pcapng_writer.hpp"
#include "conformance/replay/analysis/analysis.hpp"
#include "support/files.hpp"
#include "support/format.hpp"
#include "support/tests/shell.hpp"

namespace babelspec::replay::test {

inline babel::ByteView view_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string recording(const std::string& name) {
  return read_file(SOURCE_DIR "/pcaps/" + name, 1 << 20);
}

inline std::vector<std::string> recording_names() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(SOURCE_DIR "/pcaps")) {
    if (entry.path().extension().string().starts_with(".pcap")) names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

struct KeptFrame {
  babel::Duration time;
  std::uint32_t interface = 0;
  babel::Bytes bytes;
  std::uint32_t length = 0;

  friend bool operator==(const KeptFrame&, const KeptFrame&) = default;
};

struct Capture {
  std::vector<capture::Interface> interfaces;
  std::vector<KeptFrame> frames;
  std::string problem;

  static Capture of(capture::Input& input) {
    Capture capture;
    capture::Reader reader(input);
    while (const capture::Frame* frame = reader.next()) {
      capture.frames.push_back({frame->time.time_since_epoch(),
                                frame->interface,
                                {frame->bytes.begin(), frame->bytes.end()},
                                frame->length});
    }
    capture.interfaces = reader.interfaces();
    capture.problem = reader.problem();
    return capture;
  }
  static Capture of(std::string_view file) {
    capture::MemoryInput input(view_of(file));
    return of(input);
  }

  // For Ethernet frames. `change` is given each datagram and its payload.
  template <typename Change>
  Capture& rewrite(const Change& change) {
    for (KeptFrame& frame : frames) {
      babel::Datagram datagram = capture::parse_ethernet(frame.bytes).value();
      babel::Bytes payload(datagram.payload.begin(), datagram.payload.end());
      change(datagram, payload);
      datagram.payload = payload;
      frame.bytes = capture::build_frame({2}, {2}, datagram);
    }
    return *this;
  }

  std::string pcapng() const {
    capture::PcapngWriter writer;
    for (const capture::Interface& interface : interfaces)
      writer.add_interface(interface.name, interface.type);
    for (const KeptFrame& frame : frames) writer.add_frame(frame.interface, frame.time, frame.bytes);
    return writer.bytes();
  }
};

// One recording twice over, on two VLANs of one interface, and once more on another interface without its
// Ethernet headers. The addresses and timestamps are the same on all three links.
inline Capture on_three_links(const std::string& name) {
  Capture capture{.interfaces = {{"eth0", capture::LinkType::ethernet}, {"wg0", capture::LinkType::raw_ip}}};
  for (const KeptFrame& frame : Capture::of(recording(name)).frames) {
    for (const std::uint8_t vlan : babel::Bytes{10, 20}) {
      babel::Bytes& bytes = capture.frames.emplace_back(frame).bytes;
      bytes.insert(bytes.begin() + 12, {0x81, 0x00, 0, vlan});
    }
    capture.frames.push_back({frame.time, 1, {frame.bytes.begin() + 14, frame.bytes.end()}});
  }
  return capture;
}

// A file, analysed to its end.
struct Analysed {
  explicit Analysed(std::string content, const Settings& settings = {})
      : file(std::move(content)), input(view_of(file)), reader(input), analysis(reader, settings) {
    while (const monitor::Packet* packet = analysis.step()) {
      for (const monitor::Reading& reading : analysis.readings()) {
        if (reading.rtt) rtts.emplace_back(packet->link, *reading.rtt);
      }
    }
  }

  std::set<std::string_view> broken() const {
    std::set<std::string_view> ids;
    for (const Breaches& breaches : analysis.findings()) ids.insert(info(breaches.first.rule).id);
    return ids;
  }

  std::string file;
  capture::MemoryInput input;
  capture::Reader reader;
  Analysis analysis;
  std::vector<std::pair<monitor::LinkId, babel::Duration>> rtts;
};

using babelspec::test::Ran;

// `replay` is the subcommand, and $PCAPS the recordings.
struct Shell : babelspec::test::Shell {
  Shell()
      : babelspec::test::Shell(R"(export PCAPS="$SOURCE/pcaps" && replay() { babelspec replay "$@"; })") {}
};

}  // namespace babelspec::replay::test
