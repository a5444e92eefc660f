#include "conformance/replay/output/json.hpp"

#include <nlohmann/json.hpp>

#include "support/text.hpp"

namespace babelspec::replay {
namespace {

using Json = nlohmann::ordered_json;

double as_seconds(babel::Duration duration) { return static_cast<double>(duration.count()) / 1e6; }

Json json_of(const Distribution& samples) {
  if (samples.count() == 0) return nullptr;
  return {{"count", samples.count()},
          {"min_us", samples.min().count()},
          {"median_us", samples.median().count()},
          {"max_us", samples.max().count()}};
}

Json speaker_json(const babel::Address& address, const SpeakerSummary& speaker) {
  return {{"address", to_string(address)},
          {"packets", speaker.packets},
          {"hellos", speaker.hellos},
          {"ihus", speaker.ihus},
          {"updates", speaker.updates},
          {"first_frame", speaker.first_frame},
          {"last_frame", speaker.last_frame},
          {"hello_interval",
           speaker.hello_interval ? Json(as_seconds(speaker.hello_interval->duration())) : Json()},
          {"extensions", speaker.extensions()},
          {"capture_rtt", json_of(speaker.capture_rtt)}};
}

Json pair_json(const Pair& pair, const PairSummary& summary) {
  Json json{{"between", Json::array({to_string(pair.a), to_string(pair.b)})}};
  json.update(json_of(summary.rtt));
  json["smoothed_us"] = summary.smoothed().count();
  json["penalty"] = summary.penalty.value;
  json["cost"] = summary.cost().value;
  return json;
}

std::vector<Json> links_json(const Analysis& analysis) {
  std::vector<Json> links;
  for (const Link& link : analysis.traffic().links()) {
    links.push_back({{"name", link.name}, {"speakers", Json::array()}, {"rtt", Json::array()}});
  }
  for (const auto& [speaker, summary] : analysis.speakers())
    links[speaker.link]["speakers"].push_back(speaker_json(speaker.address, summary));
  for (const auto& [pair, summary] : analysis.pairs())
    links[pair.link]["rtt"].push_back(pair_json(pair, summary));
  return links;
}

Json route_json(const Analysis& analysis, const diagnosis::Routes::Entry& entry) {
  const auto& [key, route] = entry;
  const bool known = route.announcements != 0;
  return {{"prefix", to_string(key.prefix)},
          {"source_prefix", key.source_prefix ? Json(to_string(*key.source_prefix)) : Json()},
          {"link", analysis.link_name(key.speaker.link)},
          {"speaker", to_string(key.speaker.address)},
          {"router_id", known ? Json(to_string(route.router_id)) : Json()},
          {"next_hop", known ? Json(to_string(route.next_hop)) : Json()},
          {"seqno", known ? Json(route.seqno.value) : Json()},
          {"metric", route.metric.value},
          {"announcements", route.announcements},
          {"retractions", route.retractions},
          {"changes", route.changes},
          {"first_frame", route.first_frame},
          {"last_frame", route.last_frame}};
}

Json finding_json(const Analysis& analysis, const Breaches& breaches) {
  const monitor::Finding& first = breaches.first;
  const monitor::RuleInfo& rule = info(first.rule);
  return {{"id", rule.id},
          {"verdict", breaches.is_failure() ? "fail" : "warn"},
          {"requirements", rule.requirements},
          {"link", analysis.link_name(first.speaker.link)},
          {"speaker", to_string(first.speaker.address)},
          {"count", breaches.count},
          {"frames", breaches.frames},
          {"time", as_seconds(first.time.time_since_epoch())},
          {"expected", rule.title},
          {"seen", first.seen}};
}

Json neighbour_json(const Analysis& analysis, const babel::NeighbourStatus& neighbour) {
  return {{"link", analysis.link_name(neighbour.interface)},
          {"address", to_string(neighbour.address)},
          {"rxcost", neighbour.rxcost.value},
          {"txcost", neighbour.txcost.value},
          {"smoothed_rtt_us", neighbour.smoothed_rtt ? Json(neighbour.smoothed_rtt->count()) : Json()},
          {"cost", neighbour.cost.value}};
}

Json table_entry_json(const Analysis& analysis, const babel::RouteStatus& route) {
  const auto& gateway = route.gateway;
  return {{"prefix", to_string(route.prefix)},
          {"link", gateway ? Json(analysis.link_name(gateway->interface)) : Json()},
          {"next_hop", gateway ? Json(to_string(gateway->address)) : Json()},
          {"router_id", gateway ? Json(to_string(route.router_id)) : Json()},
          {"seqno", gateway ? Json(route.seqno.value) : Json()},
          {"advertised_metric", route.advertised_metric.value},
          {"metric", route.metric.value},
          {"feasible", route.feasible},
          {"selected", route.selected}};
}

Json comparison_json(const babel::Prefix& prefix, const Comparison& comparison) {
  const bool differed = comparison.differences != 0;
  return {{"prefix", to_string(prefix)},
          {"announced_metric", comparison.announced.value},
          {"agreement", to_string(comparison.last)},
          {"compared", comparison.compared},
          {"differences", comparison.differences},
          {"first_frame", differed ? Json(comparison.first_frame) : Json()},
          {"last_frame", differed ? Json(comparison.last_frame) : Json()},
          {"last_difference", differed ? Json(comparison.last_difference) : Json()}};
}

// One element a line, each made and written before the next, since there may be a million.
template <typename Range, typename Convert>
void write_array(Output& out, std::string_view indent, std::string_view name, const Range& range,
                 const Convert& convert) {
  out.write(indent, '"', name, "\": [");
  bool first = true;
  for (const auto& element : range) {
    out.write(std::exchange(first, false) ? "\n" : ",\n", indent, "  ", Json(convert(element)).dump());
  }
  if (!first) out.write('\n', indent);
  out.write(']');
}

void write_stand_in(Output& out, const Analysis& analysis, const StandIn& stand_in) {
  out.write(",\n  \"as\": {\n");
  write_array(out, "    ", "neighbours", stand_in.router().neighbours(),
              [&](const auto& each) { return neighbour_json(analysis, each); });
  out.write(",\n");
  write_array(out, "    ", "routes", stand_in.router().routes(),
              [&](const auto& each) { return table_entry_json(analysis, each); });
  out.write(",\n");
  write_array(out, "    ", "comparisons", stand_in.comparisons(),
              [](const auto& each) { return comparison_json(each.first, each.second); });
  out.write("\n  }");
}

}  // namespace

void write_json(Output& out, const Analysis& analysis, const StandIn* stand_in) {
  const Sieve& traffic = analysis.traffic();
  const std::vector<Note> notes = analysis.notes();
  Json tlvs;
  for (const auto& [type, count] : analysis.tlv_counts()) tlvs[std::string(key_of(type))] = count;
  out.write("{\n  \"schema\": 1,\n  \"complete\": ", is_complete(notes) ? "true" : "false",
            ",\n  \"frames\": ", traffic.frames(), ",\n  \"packets\": ", traffic.packets(),
            ",\n  \"start\": ", Seconds{traffic.start().time_since_epoch()},
            ",\n  \"duration\": ", Seconds{analysis.duration()}, ",\n  \"tlvs\": ", tlvs.dump(), ",\n");
  write_array(out, "  ", "notes", notes, [](const Note& note) { return printable(note.text); });
  out.write(",\n");
  write_array(out, "  ", "links", links_json(analysis), [](const Json& link) { return link; });
  out.write(",\n");
  write_array(out, "  ", "routes", analysis.routes().sorted(),
              [&](const auto* entry) { return route_json(analysis, *entry); });
  out.write(",\n");
  write_array(out, "  ", "findings", analysis.findings(),
              [&](const auto& each) { return finding_json(analysis, each); });
  if (stand_in != nullptr) write_stand_in(out, analysis, *stand_in);
  out.write("\n}\n");
}

}  // namespace babelspec::replay
