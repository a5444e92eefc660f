#include "conformance/diagnosis/diagnoser.hpp"

#include <algorithm>

#include "conformance/diagnosis/inquiry.hpp"

namespace babelspec::diagnosis {
namespace {

void put_in_order(std::vector<Diagnosis>& list) {
  for (Diagnosis& each : list) {
    std::erase(each.frames, 0);
    std::ranges::sort(each.frames);
    each.frames.erase(std::unique(each.frames.begin(), each.frames.end()), each.frames.end());
  }
  std::ranges::sort(list, [](const Diagnosis& a, const Diagnosis& b) {
    return std::tie(a.kind, a.link, a.speakers, a.message) < std::tie(b.kind, b.link, b.speakers, b.message);
  });
}

}  // namespace

Succession Diagnoser::observe(const monitor::Packet& packet, std::span<const monitor::Reading> readings,
                              const Verification& verification) {
  const std::size_t routes_before = routes_.size();
  const Succession succession = neighbourhood_.observe(packet, readings, verification);
  routes_.observe(packet);
  const auto is_about_routes = [](const babel::Tlv& tlv) {
    return tlv.type >= babel::TlvType::update && tlv.type <= babel::TlvType::seqno_request;
  };
  if (std::ranges::none_of(packet.tlvs, is_about_routes)) return succession;
  requests_.observe(packet, neighbourhood_, routes_);
  storms_.observe(packet, routes_.size() - routes_before);
  return succession;
}

Report Diagnoser::report(babel::Instant start) const {
  Inquiry inquiry{neighbourhood_, routes_, requests_, start, neighbourhood_.adjacencies()};
  examine_links(inquiry);
  examine_signatures(inquiry);
  examine_costs(inquiry);
  examine_router_ids(inquiry);
  examine_uptake(inquiry);
  examine_stability(inquiry);
  examine_requests(inquiry);
  examine_storms(inquiry, storms_);
  put_in_order(inquiry.report.diagnoses);
  put_in_order(inquiry.report.remarks);
  return std::move(inquiry.report);
}

}  // namespace babelspec::diagnosis
