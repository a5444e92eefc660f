#include "conformance/replay/output/json.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "conformance/capture/tlv_names.hpp"
#include "conformance/replay/output/link_text.hpp"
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

Json extent_json(const diagnosis::Extent& extent) {
  return {
      {"packets", extent.packets}, {"first_frame", extent.first_frame}, {"last_frame", extent.last_frame}};
}

Json signatures_json(const diagnosis::SignatureLog* log) {
  if (log == nullptr) return nullptr;
  Json keys = Json::array();
  for (const auto& [key, extent] : log->keys) {
    keys.push_back({{"name", key->name()}, {"algorithm", to_string(key->algorithm())}});
    keys.back().update(extent_json(extent));
  }
  const auto* index = log->index();
  return {{"packets", log->counted},
          {"indices", log->indices_used},
          {"index", index != nullptr ? Json(fmt::format("{:02x}", fmt::join(index->value, ""))) : Json()},
          {"first_counter", index != nullptr ? Json(index->first_counter) : Json()},
          {"highest_counter", index != nullptr ? Json(index->top().counter) : Json()},
          {"late", log->late.count},
          {"repeated", log->repeated},
          {"stale", log->stale.count},
          {"challenges", log->challenges},
          {"challenges_answered", log->challenges_answered},
          {"keys", std::move(keys)},
          {"unverified", log->unverified.packets != 0 ? extent_json(log->unverified) : Json()}};
}

Json speaker_json(const babel::Address& address, const SpeakerSummary& speaker,
                  const diagnosis::SignatureLog* signatures) {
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
          {"capture_rtt", json_of(speaker.capture_rtt)},
          {"authentication", signatures_json(signatures)}};
}

Json pair_json(const Pair& pair, const PairSummary& summary) {
  Json json{{"between", Json::array({to_string(pair.a), to_string(pair.b)})}};
  json.update(json_of(summary.rtt));
  json["smoothed_us"] = summary.smoothed().count();
  json["penalty"] = summary.penalty.value;
  json["cost"] = summary.cost().value;
  return json;
}

Json metric_json(std::optional<babel::Metric> metric) { return metric ? Json(metric->value) : Json(); }

Json source_json(const std::optional<babel::Prefix>& prefix) {
  return prefix ? Json(to_string(*prefix)) : Json();
}

Json adjacency_json(const Analysis& analysis, const diagnosis::Adjacency& adjacency) {
  const PairSummary* rtt = analysis.rtt_of(adjacency);
  const diagnosis::Arrivals* arrivals = adjacency.arrivals();
  const HelloCount hellos = hello_count(adjacency);
  Json states = Json::array();
  for (const auto& [state, since, frame] : adjacency.forth.spells())
    states.push_back(
        {{"state", to_string(state)}, {"time", as_seconds(since.time_since_epoch())}, {"frame", frame}});
  return {{"from", to_string(adjacency.from.address())},
          {"to", to_string(adjacency.to.address())},
          {"hellos", hellos.seen},
          {"hellos_missed", hellos.missed},
          {"ihus", adjacency.back.ihus},
          {"rxcost", metric_json(adjacency.forth.rxcost)},
          {"cost", metric_json(analysis.cost_of(adjacency))},
          {"smoothed_rtt_us", rtt != nullptr ? Json(rtt->smoothed().count()) : Json()},
          {"signed", adjacency.from.signs},
          {"state", to_string(adjacency.forth.state())},
          {"states", std::move(states)},
          {"packets_lost", arrivals != nullptr ? Json(arrivals->fates.lost().count) : Json()}};
}

Json diagnosis_json(const Analysis& analysis, const diagnosis::Diagnosis& diagnosis) {
  Json speakers = Json::array();
  for (const babel::Address& address : diagnosis.speakers) speakers.push_back(to_string(address));
  return {
      {"id", to_string(diagnosis.kind)}, {"link", analysis.link_name(diagnosis.link)},
      {"speakers", std::move(speakers)}, {"frames", diagnosis.frames},
      {"message", diagnosis.message},    {"check", diagnosis.check.empty() ? Json() : Json(diagnosis.check)}};
}

Json file_json(const capture::Merger::File& file) {
  return {{"path", printable(file.path)},  {"vantage", file.vantage + 1},
          {"frames", file.frames},         {"first_frame", file.first_frame},
          {"last_frame", file.last_frame}, {"shift", as_seconds(file.shift)}};
}

std::vector<Json> links_json(const Analysis& analysis) {
  std::vector<Json> links;
  for (const Link& link : analysis.traffic().links()) {
    links.push_back({{"name", link.name},
                     {"speakers", Json::array()},
                     {"rtt", Json::array()},
                     {"adjacencies", Json::array()}});
  }
  for (const auto& [speaker, summary] : analysis.speakers())
    links[speaker.link]["speakers"].push_back(
        speaker_json(speaker.address, summary, analysis.signatures_of(speaker)));
  for (const auto& [pair, summary] : analysis.pairs())
    links[pair.link]["rtt"].push_back(pair_json(pair, summary));
  for (const diagnosis::Adjacency& adjacency : analysis.neighbourhood().adjacencies())
    links[adjacency.from.speaker.link]["adjacencies"].push_back(adjacency_json(analysis, adjacency));
  return links;
}

Json route_json(const Analysis& analysis, const diagnosis::Routes::Entry& entry) {
  const auto& [key, route] = entry;
  const bool known = route.announcements != 0;
  return {{"prefix", to_string(key.prefix)},
          {"source_prefix", source_json(key.source_prefix)},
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

Json table_entry_json(const Analysis& analysis, const TableEntry& entry) {
  const auto& [destination, route] = entry;
  const auto& gateway = route.gateway;
  return {{"prefix", to_string(destination.prefix)},
          {"source_prefix", source_json(destination.source_prefix)},
          {"link", gateway ? Json(analysis.link_name(gateway->interface)) : Json()},
          {"next_hop", gateway ? Json(to_string(gateway->address)) : Json()},
          {"router_id", gateway ? Json(to_string(route.router_id)) : Json()},
          {"seqno", gateway ? Json(route.seqno.value) : Json()},
          {"advertised_metric", route.advertised_metric.value},
          {"metric", route.metric.value},
          {"feasible", route.feasible},
          {"selected", route.selected}};
}

Json model_json(const Analysis& analysis, monitor::LinkId link, const CostModel& model) {
  return {{"link", analysis.link_name(link)},
          {"nominal_cost", metric_json(model.nominal_cost)},
          {"etx", model.etx},
          {"rtt_min_us", model.curve.rtt_min.count()},
          {"rtt_max_us", model.curve.rtt_max.count()},
          {"max_rtt_penalty", model.curve.max_rtt_penalty.value},
          {"basis", to_string(model.basis)},
          {"doubles_first_sample", model.doubles_first_sample}};
}

Json comparison_json(const Destination& destination, const Comparison& comparison) {
  const bool differed = comparison.differences != 0;
  return {{"prefix", to_string(destination.prefix)},
          {"source_prefix", source_json(destination.source_prefix)},
          {"via", comparison.via ? Json(to_string(*comparison.via)) : Json()},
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
  write_array(out, "    ", "router_ids", stand_in.own_ids(),
              [](babel::RouterId id) { return to_string(id); });
  out.write(",\n");
  write_array(out, "    ", "assumptions", stand_in.models(),
              [&](const auto& each) { return model_json(analysis, each.first, each.second); });
  out.write(",\n");
  write_array(out, "    ", "neighbours", stand_in.reference().neighbours(),
              [&](const auto& each) { return neighbour_json(analysis, each); });
  out.write(",\n");
  write_array(out, "    ", "routes", stand_in.reference().table(),
              [&](const auto& each) { return table_entry_json(analysis, each); });
  out.write(",\n");
  write_array(out, "    ", "comparisons", stand_in.comparisons(),
              [](const auto& each) { return comparison_json(each.first, each.second); });
  out.write(",\n");
  write_array(out, "    ", "not_compared", stand_in.omissions(), [](const auto& each) {
    return Json{{"prefix", to_string(each.first.prefix)},
                {"source_prefix", source_json(each.first.source_prefix)},
                {"reason", to_string(each.second)}};
  });
  out.write(",\n    \"unauthenticated\": ", stand_in.unauthenticated(), "\n  }");
}

}  // namespace

void write_json(Output& out, const Analysis& analysis, const StandIn* stand_in) {
  const Sieve& traffic = analysis.traffic();
  const std::vector<Note> notes = analysis.notes();
  Json tlvs;
  for (const auto& [type, count] : analysis.tlv_counts()) tlvs[std::string(capture::tlv_key(type))] = count;
  out.write("{\n  \"schema\": 1,\n  \"complete\": ", is_complete(notes) ? "true" : "false",
            ",\n  \"frames\": ", traffic.frames(), ",\n  \"packets\": ", traffic.packets(),
            ",\n  \"start\": ", Seconds{traffic.start().time_since_epoch()},
            ",\n  \"duration\": ", Seconds{analysis.duration()}, ",\n  \"tlvs\": ", tlvs.dump(), ",\n");
  write_array(out, "  ", "notes", notes, [](const Note& note) { return printable(note.text); });
  out.write(",\n");
  const diagnosis::Report report = analysis.report();
  const auto diagnosis = [&](const diagnosis::Diagnosis& each) { return diagnosis_json(analysis, each); };
  write_array(out, "  ", "diagnoses", report.diagnoses, diagnosis);
  out.write(",\n");
  write_array(out, "  ", "remarks", report.remarks, diagnosis);
  out.write(",\n");
  if (traffic.files() != nullptr) {
    write_array(out, "  ", "files", traffic.files()->merger.files(), file_json);
    out.write(",\n");
  }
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
