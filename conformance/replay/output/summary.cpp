#include "conformance/replay/output/summary.hpp"

#include <algorithm>
#include <ctime>
#include <ranges>

#include "conformance/capture/describe.hpp"
#include "conformance/capture/tlv_names.hpp"
#include "conformance/replay/output/link_text.hpp"
#include "conformance/replay/output/signature_text.hpp"
#include "conformance/replay/output/stand_in_text.hpp"
#include "support/format.hpp"

namespace babelspec::replay {
namespace {

using std::to_string;

std::string utc(babel::Instant time) {
  const std::time_t seconds = std::chrono::floor<std::chrono::seconds>(time.time_since_epoch()).count();
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%F %T UTC", ::gmtime_r(&seconds, &parts));
  return text.data();
}

}  // namespace

std::string in_ms(babel::Duration duration) {
  return fmt::format("{:.3f}", std::chrono::duration<double, std::milli>(duration).count());
}

std::string curve_text(const babel::RttConfig& curve) {
  return fmt::format("0 at {:g} ms to {} at {:g} ms", static_cast<double>(curve.rtt_min.count()) / 1000,
                     curve.max_rtt_penalty, static_cast<double>(curve.rtt_max.count()) / 1000);
}

std::size_t rows_that_fit(Table& table, std::size_t count, std::size_t max_rows) {
  if (count == 0) table.remark = "None.";
  if (count > max_rows) table.remark = fmt::format("And {} more; --json lists them all.", count - max_rows);
  return std::min(count, max_rows);
}

std::string headline(const Analysis& analysis) {
  const Sieve& traffic = analysis.traffic();
  std::string counts = fmt::format("{} among {}", counted(traffic.packets(), "Babel packet"),
                                   counted(traffic.frames(), "frame"));
  if (traffic.packets() == 0) return counts;
  return fmt::format("{}, over {} from {}", counts, capture::in_seconds(analysis.duration()),
                     utc(traffic.start()));
}

std::string tlv_line(const Analysis& analysis) {
  std::vector<std::string> parts;
  for (const auto& [type, count] : analysis.tlv_counts()) {
    if (count != 0) parts.push_back(fmt::format("{} {}", count, capture::tlv_name(type)));
  }
  return parts.empty() ? "No TLVs" : fmt::format("TLVs: {}", fmt::join(parts, ", "));
}

std::optional<Table> file_table(const Analysis& analysis) {
  const Files* files = analysis.traffic().files();
  if (files == nullptr) return std::nullopt;
  Table table{"Files", {{"file"}, {"vantage", true}, {"frames", true}, {"numbered"}, {"clock set by", true}}};
  for (const capture::Merger::File& file : files->merger.files()) {
    table.rows.push_back({file.path, to_string(file.vantage + 1), to_string(file.frames),
                          file.frames == 0 ? "-" : fmt::format("{} to {}", file.first_frame, file.last_frame),
                          file.shift.count() == 0 ? "-" : capture::in_seconds(file.shift)});
  }
  table.remark =
      "Frames are numbered in order of time, as by mergecap. Files of one vantage follow one another.";
  return table;
}

Table speaker_table(const Analysis& analysis) {
  Table table{"Speakers",
              {{"link"},
               {"address"},
               {"packets", true},
               {"Hellos", true},
               {"IHUs", true},
               {"Updates", true},
               {"Hello interval", true},
               {"extensions"}}};
  for (const auto& [speaker, summary] : analysis.speakers()) {
    table.rows.push_back(
        {analysis.link_name(speaker.link), to_string(speaker.address), to_string(summary.packets),
         to_string(summary.hellos), to_string(summary.ihus), to_string(summary.updates),
         summary.hello_interval ? fmt::format("{:g} s", summary.hello_interval->centiseconds / 100.0) : "-",
         fmt::format("{}", fmt::join(summary.extensions(), " "))});
  }
  return table;
}

Table rtt_table(const Analysis& analysis) {
  Table table{"RTT in ms",
              {{"link"},
               {"between"},
               {"and"},
               {"samples", true},
               {"min", true},
               {"median", true},
               {"max", true},
               {"smoothed", true},
               {"cost", true}}};
  for (const auto& [pair, summary] : analysis.pairs()) {
    const auto sum = [&each = summary](std::size_t direction) {
      return fmt::format("{} + {} = {}", each.nominal_cost(direction), each.penalty, each.cost(direction));
    };
    table.rows.push_back({analysis.link_name(pair.link), to_string(pair.a), to_string(pair.b),
                          to_string(summary.rtt.count()), in_ms(summary.rtt.min()),
                          in_ms(summary.rtt.median()), in_ms(summary.rtt.max()), in_ms(summary.smoothed()),
                          sum(0) == sum(1) ? sum(0) : fmt::format("{}, back {}", sum(0), sum(1))});
  }
  if (!table.rows.empty()) {
    table.remark = fmt::format("The cost is the rxcost plus a penalty that is taken to rise from {}.\n",
                               curve_text(analysis.settings().rtt));
  }
  table.remark += why_no_samples(analysis);
  return table;
}

std::optional<Table> capture_rtt_table(const Analysis& analysis) {
  Table table{"Round trip from the capture point in ms",
              {{"link"}, {"to"}, {"samples", true}, {"min", true}, {"median", true}, {"max", true}}};
  for (const auto& [speaker, summary] : analysis.speakers()) {
    const Distribution& rtt = summary.capture_rtt;
    if (rtt.count() == 0) continue;
    table.rows.push_back({analysis.link_name(speaker.link), to_string(speaker.address),
                          to_string(rtt.count()), in_ms(rtt.min()), in_ms(rtt.median()), in_ms(rtt.max())});
  }
  return table.rows.empty() ? std::nullopt : std::optional(table);
}

Table route_table(const Analysis& analysis, std::size_t max_rows) {
  Table table{"Routes",
              {{"prefix"},
               {"link"},
               {"speaker"},
               {"router-id"},
               {"seqno", true},
               {"last metric", true},
               {"announced", true},
               {"retracted", true}}};
  auto entries = analysis.routes().sorted();
  entries.resize(rows_that_fit(table, entries.size(), max_rows));
  for (const diagnosis::Routes::Entry* entry : entries) {
    const auto& [key, route] = *entry;
    const bool known = route.announcements != 0;
    table.rows.push_back({destination_of(key), analysis.link_name(key.speaker.link),
                          to_string(key.speaker.address), known ? to_string(route.router_id) : "-",
                          known ? to_string(route.seqno) : "-", to_string(route.metric),
                          to_string(route.announcements), to_string(route.retractions)});
  }
  return table;
}

std::string finding_text(const Breaches& breaches, std::string_view link) {
  const monitor::Finding& first = breaches.first;
  const monitor::RuleInfo& rule = info(first.rule);

  std::string text =
      fmt::format("{} {:<60} {}\n", breaches.is_failure() ? "FAIL" : "WARN", rule.id, citation(first.rule));
  text += fmt::format("  speaker      {} on {}\n", first.speaker.address, link);
  text += fmt::format("  expected     {}\n", rule.title);
  text += fmt::format("  saw          frame {} at {}: {}\n", breaches.frames.front(),
                      capture::in_seconds(breaches.when), first.seen);
  if (breaches.count > 1) {
    text += fmt::format("  {:<12} {} {}{}\n", counted(breaches.count, "time"),
                        breaches.frames.size() == 1 ? "frame" : "frames", fmt::join(breaches.frames, ", "),
                        breaches.more_frames ? " and more" : "");
  }
  return text + fmt::format("  requirement  {}\n", fmt::join(rule.requirements, ", "));
}

std::string summary_text(const Analysis& analysis, const StandIn* stand_in) {
  constexpr std::size_t max_rows = 100;
  std::string text = headline(analysis) + '\n';
  if (analysis.traffic().packets() == 0) return text;
  text += tlv_line(analysis) + "\n\n" + diagnosis_text(analysis);
  std::vector<Table> tables;
  if (stand_in != nullptr) tables = stand_in_verdict(analysis, *stand_in, max_rows);
  if (const auto table = file_table(analysis)) tables.push_back(*table);
  tables.insert(tables.end(), {adjacency_table(analysis, max_rows), speaker_table(analysis)});
  std::ranges::move(signature_tables(analysis, max_rows), std::back_inserter(tables));
  tables.push_back(rtt_table(analysis));
  if (const auto table = capture_rtt_table(analysis)) tables.push_back(*table);
  if (stand_in == nullptr) {
    tables.push_back(route_table(analysis, max_rows));
  } else {
    std::ranges::move(stand_in_tables(analysis, *stand_in, max_rows), std::back_inserter(tables));
  }
  for (const Table& table : tables) text += '\n' + as_text(table);

  const std::vector<Breaches> findings = analysis.findings();
  if (findings.empty()) text += fmt::format("\nFindings\n  {}\n", no_findings);
  for (const Breaches& breaches : findings)
    text += '\n' + finding_text(breaches, analysis.link_name(breaches.first.speaker.link));
  return text;
}

}  // namespace babelspec::replay
