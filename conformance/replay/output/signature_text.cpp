#include "conformance/replay/output/signature_text.hpp"

#include "conformance/capture/describe.hpp"
#include "conformance/replay/output/summary.hpp"
#include "support/format.hpp"

namespace babelspec::replay {
namespace {

using diagnosis::SignatureLog;
using std::to_string;

void cut_to_fit(Table& table, std::size_t max_rows, const std::string& remark) {
  table.rows.resize(rows_that_fit(table, table.rows.size(), max_rows));
  if (!table.rows.empty() && !remark.empty()) table.remark.insert(0, remark + '\n');
}

std::string disorder(const SignatureLog& log) {
  std::vector<std::string> parts;
  if (log.late.count != 0) parts.push_back(fmt::format("{} late", log.late.count));
  if (log.repeated != 0) parts.push_back(fmt::format("{} repeated", log.repeated));
  if (log.stale.count != 0) parts.push_back(fmt::format("{} stale", log.stale.count));
  return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", "));
}

Table counter_table(const Analysis& analysis, std::size_t max_rows) {
  Table table{"Authentication",
              {{"link"},
               {"speaker"},
               {"signed", true},
               {"indices", true},
               {"last index"},
               {"its counters"},
               {"out of order"},
               {"its challenges answered", true}}};
  for (const auto& [speaker, summary] : analysis.speakers()) {
    const SignatureLog* log = analysis.signatures_of(speaker);
    if (log == nullptr) continue;
    const SignatureLog::Index* index = log->index();
    table.rows.push_back(
        {analysis.link_name(speaker.link), to_string(speaker.address),
         fmt::format("{} of {}", log->counted, summary.packets), to_string(log->indices_used),
         index != nullptr ? capture::in_hex(index->value) : "-",
         index != nullptr ? fmt::format("{} to {}", index->first_counter, index->top().counter) : "-",
         disorder(*log),
         log->challenges == 0 ? "-" : fmt::format("{} of {}", log->challenges_answered, log->challenges)});
  }
  cut_to_fit(table, max_rows,
             analysis.settings().keys.empty() ? "No MAC was checked; that takes --key or --key-file." : "");
  return table;
}

Table key_table(const Analysis& analysis, std::size_t max_rows) {
  Table table{"Keys", {{"link"}, {"speaker"}, {"signed with"}, {"algorithm"}, {"packets", true}, {"frames"}}};
  std::set<const babel::MacKey*> used;
  for (const auto& [speaker, summary] : analysis.speakers()) {
    const SignatureLog* log = analysis.signatures_of(speaker);
    const auto add = [&, who = speaker](const std::string& key, std::string_view algorithm,
                                        const diagnosis::Extent& extent) {
      table.rows.push_back({analysis.link_name(who.link), to_string(who.address), key, std::string(algorithm),
                            to_string(extent.packets),
                            extent.packets == 1
                                ? to_string(extent.first_frame)
                                : fmt::format("{} to {}", extent.first_frame, extent.last_frame)});
    };
    const diagnosis::Extent all{summary.packets, summary.first_frame, summary.last_frame};
    if (log == nullptr || (log->keys.empty() && log->unverified.packets == 0)) {
      add(log == nullptr ? "(no MAC)" : "(no whole MAC)", "-", all);
      continue;
    }
    for (const auto& [key, extent] : log->keys) {
      add(key->name(), to_string(key->algorithm()), extent);
      used.insert(key);
    }
    if (log->unverified.packets != 0) add("(none of those given)", "-", log->unverified);
  }
  std::vector<std::string> idle;
  for (const babel::MacKey& key : analysis.settings().keys) {
    if (!used.contains(&key)) idle.push_back(key.name());
  }
  cut_to_fit(table, max_rows,
             idle.empty() ? "" : fmt::format("Nobody signed with {}.", fmt::join(idle, ", ")));
  return table;
}

}  // namespace

std::vector<Table> signature_tables(const Analysis& analysis, std::size_t max_rows) {
  std::vector<Table> tables;
  if (Table table = counter_table(analysis, max_rows); !table.rows.empty())
    tables.push_back(std::move(table));
  if (!analysis.settings().keys.empty()) tables.push_back(key_table(analysis, max_rows));
  return tables;
}

}  // namespace babelspec::replay
