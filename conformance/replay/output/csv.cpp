#include "conformance/replay/output/csv.hpp"

namespace babelspec::replay {
namespace {

// A link's name comes from the file, and a spreadsheet would run one that starts like a formula.
void write_text_cell(Output& out, std::string_view text) {
  const bool formula = text.find_first_of("=+-@") == text.find_first_not_of(' ');
  if (!formula && text.find_first_of(",;\"") == std::string_view::npos) return out.write(text);
  out.write(formula ? "\"'" : "\"");
  for (const char c : text) {
    if (c == '"') out.write(c);
    out.write(c);
  }
  out.write('"');
}

}  // namespace

SampleCsv::SampleCsv(const std::string& path, Figure figure) : out_(path), figure_(figure) {
  out_.write("frame,time,from,to,", figure == Figure::link_rtt ? "rtt_us" : "capture_rtt_us",
             ",hold_us,link\n");
}

void SampleCsv::add(const Analysis& analysis, const monitor::Packet& packet) {
  for (const monitor::Reading& reading : analysis.readings()) {
    const auto& sample = figure_ == Figure::link_rtt ? reading.rtt : reading.capture_rtt;
    if (!sample) continue;
    out_.write(packet.frame, ',', Seconds{packet.time.time_since_epoch()}, ',', packet.datagram.source, ',',
               *reading.to, ',', static_cast<std::uint64_t>(sample->count()), ',');
    if (reading.hold) out_.write(static_cast<std::uint64_t>(reading.hold->count()));
    out_.write(',');
    write_text_cell(out_, analysis.link_name(packet.link));
    out_.write('\n');
  }
}

}  // namespace babelspec::replay
