#include "dissector/diagnoses.hpp"

namespace babelspec::dissector {

Diagnoses::Identity Diagnoses::identity_of(const diagnosis::Diagnosis& diagnosis) {
  return {diagnosis.kind, diagnosis.link, {diagnosis.speakers.begin(), diagnosis.speakers.end()}};
}

diagnosis::Succession Diagnoses::observe(std::uint64_t key, const monitor::Packet& packet,
                                         std::span<const monitor::Reading> readings,
                                         const diagnosis::Verification& verification, babel::Instant start) {
  const diagnosis::Succession succession = diagnoser_.observe(packet, readings, verification);
  start_ = start;
  last_key_ = key;
  if (++packets_ < next_look_) return succession;
  raise(diagnoser_.report(start_).diagnoses);
  // A look costs time in proportion to the tables, so they grow rarer in a long or crowded file.
  constexpr std::size_t small_tables = 64;
  next_look_ = packets_ + packets_ / 64 + (diagnoser_.size() > small_tables ? diagnoser_.size() / 4 : 0);
  return succession;
}

void Diagnoses::raise(std::vector<diagnosis::Diagnosis> found) {
  for (diagnosis::Diagnosis& each : found) {
    if (known_.insert(identity_of(each)).second) raised_[last_key_].push_back(std::move(each));
  }
}

void Diagnoses::conclude() {
  std::vector<diagnosis::Diagnosis> found = diagnoser_.report(start_).diagnoses;
  std::set<Identity> borne_out;
  for (const diagnosis::Diagnosis& each : found) borne_out.insert(identity_of(each));
  for (auto& [key, list] : raised_)
    std::erase_if(list,
                  [&](const diagnosis::Diagnosis& each) { return !borne_out.contains(identity_of(each)); });
  raise(std::move(found));
}

void Diagnoses::forget_from(std::uint64_t key) { raised_.erase(raised_.lower_bound(key), raised_.end()); }

std::span<const diagnosis::Diagnosis> Diagnoses::at(std::uint64_t key) const {
  const auto found = raised_.find(key);
  return found == raised_.end() ? std::span<const diagnosis::Diagnosis>{} : found->second;
}

}  // namespace babelspec::dissector
