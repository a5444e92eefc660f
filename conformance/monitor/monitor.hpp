#pragma once

// Watches packets and judges their senders by the rules of rules.hpp, in bounded memory.
//
// From a complete vantage:
//   - Name the speakers to judge with judge(). The others may send anything; a judged speaker is never
//     blamed for what it does with a packet that a lawful router might ignore or misread.
//   - Show a packet at the time when it leaves or reaches a judged speaker, and not at all if it is lost on
//     the way there. Where two judged speakers share a link that delays or loses packets, give each one's
//     end a LinkId of its own.
//   - Call finish() at the end, so that promises broken by silence are found.

#include <deque>
#include <functional>
#include <memory>

#include "conformance/monitor/ledger.hpp"

namespace babelspec::monitor {

struct Options {
  Vantage vantage = Vantage::partial;  // From a partial one, every speaker is judged.
  babel::Duration tolerance{};         // How far a sighting's time may be from the truth.
  std::uint16_t port = babel::babel_port;

  std::size_t max_speakers = 16384;
  std::size_t max_entries = 1 << 20;  // Pairs of neighbours, and prefixes by speaker.
  std::size_t max_findings = 10000;
  std::size_t max_findings_each = 5;  // For one speaker and rule.
};

struct LinkFacts {
  std::size_t mtu = 0;  // 0 if it is not known.
  bool merged = false;  // The capture cannot tell several links apart, so one address may be many speakers.
};

// Whether a datagram has a correct MAC for each key of its link.
using MacTest = std::function<bool(const babel::Datagram&)>;

// What the limits kept out.
struct Dropped {
  std::uint64_t packets = 0;  // From speakers beyond max_speakers.
  std::uint64_t entries = 0;
  std::uint64_t findings = 0;
};

struct History;
struct Network;

class Monitor {
 public:
  explicit Monitor(const Options& options = {});
  Monitor(Monitor&&) noexcept;
  Monitor& operator=(Monitor&&) noexcept;
  ~Monitor();

  void describe_link(LinkId link, const LinkFacts& facts);
  // An empty test means that the link has no keys, or that they are not known.
  void know_keys(LinkId link, MacTest test);
  void judge(const Speaker& speaker);

  // The speaker has stopped, been paused or lost its interface. Its promises are void, and what it sends
  // next starts afresh. Call this after its last packet.
  void restarted(const Speaker& speaker, babel::Instant now);
  // A route has come or gone for a reason that the wire need not show, so no Update is overdue.
  void routes_changed(babel::Instant now);
  void clock_stepped(const Speaker& speaker, babel::Instant now);

  void observe(const Sighting& sighting);
  void observe(const Packet& packet);
  void finish(babel::Instant now);

  // In the order in which they were made.
  const std::vector<Finding>& findings() const { return ledger_.findings(); }
  std::vector<Finding> take_findings() { return ledger_.take_findings(); }
  // In order of first appearance. Tallies mean something only where `judged` is set.
  const std::deque<Account>& accounts() const { return accounts_; }
  // Summed over the judged speakers.
  Tally tally(Rule rule) const;
  Dropped dropped() const;

 private:
  History* history_of(const Speaker& speaker);

  std::unique_ptr<Network> network_;
  Ledger ledger_;
  std::deque<Account> accounts_;
  std::uint64_t dropped_packets_ = 0;
  Packet packet_;
};

}  // namespace babelspec::monitor
