#pragma once

// Everything that replay learns from a capture, in memory that does not grow with its length.

#include <array>
#include <map>
#include <set>

#include "conformance/diagnosis/diagnoser.hpp"
#include "conformance/monitor/monitor.hpp"
#include "conformance/monitor/rtt_tracker.hpp"
#include "conformance/replay/analysis/distribution.hpp"
#include "conformance/replay/analysis/findings.hpp"
#include "conformance/replay/analysis/sieve.hpp"
#include "reference/router/config.hpp"

namespace babelspec::replay {

struct Limits {
  std::size_t speakers = 16384;
  std::size_t pairs = 65536;
  std::size_t routes = 1'000'000;
  std::size_t findings = 10000;  // One for each speaker and rule.
};

struct Settings {
  std::uint16_t port = babel::babel_port;
  babel::RttConfig rtt;       // For the smoothed RTT and the cost.
  bool bounds_given = false;  // The user has set rtt-min or rtt-max, so --as must not infer them.
  bool penalty_given = false;
  bool every_finding = false;  // Whether new_findings() goes on once a breach has been shown a few times.
  Limits limits;
  std::vector<babel::MacKey> keys;
};

struct SpeakerSummary {
  std::uint64_t packets = 0;
  std::uint64_t hellos = 0;
  std::uint64_t ihus = 0;
  std::uint64_t updates = 0;
  std::uint64_t first_frame = 0;
  std::uint64_t last_frame = 0;
  std::optional<babel::Interval> hello_interval;
  bool timestamps = false;
  bool mac = false;
  bool source_specific = false;
  bool v4_via_v6 = false;
  Distribution capture_rtt;

  std::vector<std::string_view> extensions() const;
};

// Two neighbours, in ascending order.
struct Pair {
  monitor::LinkId link = 0;
  babel::Address a;
  babel::Address b;

  static Pair of(monitor::LinkId link, const babel::Address& one, const babel::Address& other) {
    return std::is_lt(monitor::compare(one, other)) ? Pair{link, one, other} : Pair{link, other, one};
  }
  static Pair of(const monitor::Packet& packet, const monitor::Reading& reading) {
    return of(packet.link, packet.datagram.source, *reading.to);
  }
  friend std::strong_ordering operator<=>(const Pair& x, const Pair& y) {
    const auto first = monitor::Speaker{x.link, x.a} <=> monitor::Speaker{y.link, y.a};
    return std::is_neq(first) ? first : monitor::compare(x.b, y.b);
  }
};

struct PairSummary {
  Distribution rtt;
  std::chrono::duration<double, std::micro> average{};  // RFC 9616 section 4.1, over both directions.
  std::array<std::optional<babel::Metric>, 2> rxcosts;  // The last finite ones: from a to b, and back.
  babel::Metric penalty;

  babel::Duration smoothed() const { return std::chrono::round<babel::Duration>(average); }
  babel::Metric nominal_cost(std::size_t direction) const {
    return rxcosts[direction].value_or(rxcosts[1 - direction].value_or(babel::infinity));
  }
  babel::Metric cost(std::size_t direction) const { return nominal_cost(direction) + penalty; }
  babel::Metric cost() const { return std::max(cost(0), cost(1)); }
};

class Analysis {
 public:
  Analysis(capture::Reader& reader, const Settings& settings)
      : Analysis(Sieve(reader, settings.port), settings) {}
  Analysis(Files& files, const Settings& settings) : Analysis(Sieve(files, settings.port), settings) {}

  // Takes in the next Babel packet and returns it, or null at the end.
  const monitor::Packet* step();
  // What that packet showed.
  std::span<const monitor::Reading> readings() const { return readings_; }
  const std::vector<monitor::Finding>& new_findings() const { return new_findings_; }
  const diagnosis::Verification& verification() const { return verification_; }
  const diagnosis::Succession& succession() const { return succession_; }

  const Settings& settings() const { return settings_; }
  const Sieve& traffic() const { return sieve_; }
  const std::string& link_name(monitor::LinkId link) const { return sieve_.links()[link].name; }
  // From the first frame to the latest Babel packet.
  babel::Duration duration() const { return duration_; }
  // In packet bodies. The last entry stands for every unknown type.
  std::vector<std::pair<babel::TlvType, std::uint64_t>> tlv_counts() const;
  const std::map<monitor::Speaker, SpeakerSummary>& speakers() const { return speakers_; }
  const std::map<Pair, PairSummary>& pairs() const { return pairs_; }
  const diagnosis::Routes& routes() const { return diagnoser_.routes(); }
  const diagnosis::Neighbourhood& neighbourhood() const { return diagnoser_.neighbourhood(); }
  // Null if the speaker sent no TLV of RFC 8967.
  const diagnosis::SignatureLog* signatures_of(const monitor::Speaker& speaker) const;
  // What sending in that direction costs, by the last IHUs and the smoothed RTT. Nothing if no IHU tells.
  std::optional<babel::Metric> cost_of(const diagnosis::Adjacency& adjacency) const;
  const PairSummary* rtt_of(const diagnosis::Adjacency& adjacency) const;
  diagnosis::Report report() const { return diagnoser_.report(sieve_.start()); }
  std::vector<Breaches> findings() const { return book_.sorted(monitor_); }
  bool found_failure() const;
  std::vector<Note> notes() const;

 private:
  Analysis(Sieve sieve, const Settings& settings);

  void settle_crossings(babel::Instant now);
  std::span<const monitor::Reading> read_timestamps(const monitor::Packet& packet);
  void count(const monitor::Packet& packet, SpeakerSummary& speaker);
  void measure(const monitor::Packet& packet, const monitor::Reading& reading, SpeakerSummary& speaker);

  Settings settings_;
  Sieve sieve_;
  monitor::Monitor monitor_;
  monitor::RttTracker tracker_;
  diagnosis::Diagnoser diagnoser_;
  std::size_t links_described_ = 0;
  babel::Duration duration_{};
  std::array<std::uint64_t, 256> tlvs_{};
  std::map<monitor::Speaker, SpeakerSummary> speakers_;
  std::map<Pair, PairSummary> pairs_;
  std::set<Pair> mixed_pairs_;
  FindingBook book_;
  std::span<const monitor::Reading> readings_;
  std::vector<monitor::Reading> amended_readings_;
  std::vector<monitor::Finding> new_findings_;
  diagnosis::Verification verification_;
  diagnosis::Succession succession_;
};

}  // namespace babelspec::replay
