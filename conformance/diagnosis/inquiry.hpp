#pragma once

// The steps from what was observed to a report. Private to this library.

#include <set>

#include "conformance/diagnosis/diagnoser.hpp"
#include "support/format.hpp"

namespace babelspec::diagnosis {

struct Inquiry {
  const Neighbourhood& neighbourhood;
  const Routes& routes;
  const Requests& requests;
  babel::Instant start;
  std::vector<Adjacency> adjacencies;

  Report report;
  std::set<monitor::Speaker> troubled;  // On a link that fails, which accounts for much else.
  std::set<babel::RouterId> explained;  // Shared, or with a seqno that went back.

  void diagnose(Diagnosis diagnosis) { report.diagnoses.push_back(std::move(diagnosis)); }
  void remark(Diagnosis diagnosis) { report.remarks.push_back(std::move(diagnosis)); }
  std::string at(babel::Instant time) const { return roughly(time - start); }
  babel::Instant now_on(monitor::LinkId link) const { return neighbourhood.links()[link].last_time; }
};

// About one direction. Its sender is named first.
inline Diagnosis about(const Adjacency& adjacency, Kind kind, std::vector<std::uint64_t> frames,
                       std::string message, std::string check = {}) {
  return {kind,
          adjacency.from.speaker.link,
          {adjacency.from.address(), adjacency.to.address()},
          std::move(frames),
          std::move(message),
          std::move(check)};
}

// Whether a direction is down, and has been for longer than a stroke of bad luck would last.
bool stays_down(const Inquiry& inquiry, const Adjacency& adjacency);
// Whether it is down although some Hellos must still arrive.
bool hears_a_little(const Adjacency& adjacency);

// Each of these gives the reason, if it is of its kind, why a pair does not work.
std::optional<Diagnosis> authentication_failure(const Inquiry& inquiry, const Adjacency& adjacency);
std::optional<Diagnosis> loss(const Inquiry& inquiry, const Adjacency& adjacency);
// The remark on Hellos that are missing although there is no loss().
std::optional<Diagnosis> capture_loss(const Inquiry& inquiry, const Adjacency& adjacency);

// Later steps rely on what earlier ones put into `troubled` and `explained`.
void examine_links(Inquiry& inquiry);
void examine_signatures(Inquiry& inquiry);
void examine_costs(Inquiry& inquiry);
void examine_router_ids(Inquiry& inquiry);
void examine_uptake(Inquiry& inquiry);
void examine_stability(Inquiry& inquiry);
void examine_requests(Inquiry& inquiry);
void examine_storms(Inquiry& inquiry, const Storms& storms);

inline constexpr std::string_view check_mtu =
    "that the MTU is the same at both ends, and that the tunnel or switch between them carries it";

}  // namespace babelspec::diagnosis
