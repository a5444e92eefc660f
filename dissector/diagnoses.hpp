#pragma once

// Replay's diagnoses, each on the frame at which the capture first shows it. A single pass cannot wait for
// the end of the file, so they are raised as they arise, and put right once the end is known.

#include <set>

#include "conformance/diagnosis/diagnoser.hpp"

namespace babelspec::dissector {

class Diagnoses {
 public:
  void describe_link(monitor::LinkId link, const diagnosis::LinkFacts& facts) {
    diagnoser_.describe_link(link, facts);
  }
  // `key` names the packet for at(). `start` is the time of the file's first frame.
  diagnosis::Succession observe(std::uint64_t key, const monitor::Packet& packet,
                                std::span<const monitor::Reading> readings,
                                const diagnosis::Verification& verification, babel::Instant start);
  // Withdraws what the whole file does not bear out, and adds to its last packet what only it shows.
  void conclude();
  void forget_from(std::uint64_t key);

  std::span<const diagnosis::Diagnosis> at(std::uint64_t key) const;

 private:
  using Identity = std::tuple<diagnosis::Kind, monitor::LinkId, std::set<babel::Address>>;

  static Identity identity_of(const diagnosis::Diagnosis& diagnosis);
  void raise(std::vector<diagnosis::Diagnosis> found);

  diagnosis::Diagnoser diagnoser_;
  std::map<std::uint64_t, std::vector<diagnosis::Diagnosis>> raised_;
  std::set<Identity> known_;
  babel::Instant start_;
  std::uint64_t last_key_ = 0;
  std::uint64_t packets_ = 0;
  std::uint64_t next_look_ = 0;
};

}  // namespace babelspec::dissector
