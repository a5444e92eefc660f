#include "conformance/report/json.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "conformance/report/causes.hpp"
#include "support/error.hpp"

namespace babelspec::report {
namespace {

using Json = nlohmann::ordered_json;

constexpr int json_schema = 1;
constexpr int max_json_depth = 32;

enum class Presence {
  required,
  always,    // Always written; a reader does without it.
  when_set,  // Left out when it is empty.
};

// Each type's fields are listed once, for writing and for reading.
void fields(Packet& packet, auto&& field) {
  field("frame", packet.frame);
  field("time", packet.time);
  field("link", packet.link);
  field("from", packet.from);
  field("to", packet.to);
  field("from_target", packet.from_target);
  field("text", packet.text);
  field("highlighted", packet.highlighted);
  field("stimulus", packet.stimulus, Presence::when_set);
}

void fields(CaseResult& result, auto&& field) {
  field("id", result.id, Presence::required);
  field("title", result.title);
  field("verdict", result.verdict, Presence::required);
  field("monitor", result.monitor);
  field("requirements", result.requirements);
  field("level", result.level, Presence::when_set);
  field("broken", result.broken, Presence::when_set);
  field("impact", result.impact, Presence::when_set);
  field("ending", result.ending, Presence::when_set);
  field("warning", result.warning, Presence::when_set);
  field("second_reading", result.second_reading, Presence::when_set);
  field("basic", result.basic, Presence::when_set);
  field("blocked_by", result.blocked_by, Presence::when_set);
  field("message", result.message);
  field("before", result.before, Presence::when_set);
  field("sent", result.sent, Presence::when_set);
  field("expected", result.expected, Presence::when_set);
  field("seen", result.seen, Presence::when_set);
  field("logged", result.logged, Presence::when_set);
  field("hint", result.hint, Presence::when_set);
  field("capture", result.capture, Presence::when_set);
  field("conversation", result.conversation, Presence::when_set);
  field("rerun", result.rerun, Presence::when_set);
  field("protocol_seconds", result.protocol_seconds);
  field("log", result.log, Presence::when_set);
  field("timeline", result.timeline, Presence::when_set);
}

void fields(Measurement& measurement, auto&& field) {
  field("name", measurement.name, Presence::required);
  field("value", measurement.value, Presence::required);
  field("unit", measurement.unit);
  field("configured", measurement.configured, Presence::when_set);
  field("recommended", measurement.recommended, Presence::when_set);
}

void fields(Point& point, auto&& field) {
  field("x", point.x, Presence::required);
  field("y", point.y, Presence::required);
}

void fields(Series& series, auto&& field) {
  field("name", series.name, Presence::required);
  field("title", series.title);
  field("x_label", series.x_label);
  field("y_label", series.y_label);
  field("measured", series.measured);
  field("expected", series.expected);
}

void fields(Timing& timing, auto&& field) {
  field("id", timing.id, Presence::required);
  field("wall_seconds", timing.wall_seconds);
}

void fields(Shards& shards, auto&& field) {
  field("indices", shards.indices, Presence::required);
  field("count", shards.count, Presence::required);
}

void fields(Target& target, auto&& field) {
  field("name", target.name, Presence::required);
  field("version", target.version);
  field("argument", target.argument);
}

void fields(Report& report, auto&& field) {
  field("target", report.target, Presence::required);
  field("clock", report.clock);
  field("seed", report.seed);
  field("protocol_seconds", report.protocol_seconds);
  field("wall_seconds", report.wall_seconds);
  field("conversations", report.conversations, Presence::when_set);
  field("shards", report.shards);
  field("missing_shards", report.missing_shards, Presence::when_set);
  field("filtered", report.filtered);
  field("interrupted", report.interrupted);
  field("error", report.error, Presence::when_set);
  field("undeclared_features", report.undeclared_features, Presence::when_set);
  field("measurements", report.measurements);
  field("series", report.series);
  field("cases", report.cases, Presence::required);
  field("timings", report.timings, Presence::when_set);
}

template <typename T>
Json encode(T& value) {
  if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>) {
    return value;
  } else if constexpr (std::is_enum_v<T>) {
    return to_string(value);
  } else if constexpr (requires { value.has_value(); }) {
    return value ? encode(*value) : Json();
  } else if constexpr (requires { value.begin(); }) {
    Json list = Json::array();
    for (auto& element : value) list.push_back(encode(element));
    return list;
  } else {
    Json object = Json::object();
    fields(value, [&]<typename Field>(const char* name, Field& field, Presence presence = Presence::always) {
      if (presence != Presence::when_set || field != Field{}) object[name] = encode(field);
    });
    return object;
  }
}

template <typename T>
void decode(const Json& json, T& value, const std::string& path) {
  const auto expect = [&](bool holds, std::string_view what) {
    if (!holds) throw Error("{}: expected {}", path.empty() ? "." : path, what);
  };
  if constexpr (std::is_same_v<T, bool>) {
    expect(json.is_boolean(), "true or false");
    json.get_to(value);
  } else if constexpr (std::is_integral_v<T>) {
    expect(json.is_number_unsigned() && std::in_range<T>(json.get<std::uint64_t>()), "a whole number");
    json.get_to(value);
  } else if constexpr (std::is_same_v<T, double>) {
    expect(json.is_number() || json.is_null(), "a number");  // JSON has no NaN: it was written as null.
    value = json.is_null() ? std::nan("") : json.get<double>();
  } else if constexpr (std::is_same_v<T, std::string>) {
    expect(json.is_string(), "a string");
    json.get_to(value);
  } else if constexpr (std::is_enum_v<T>) {
    std::string name;
    decode(json, name, path);
    if constexpr (std::is_same_v<T, Verdict>) {
      const auto* verdict = std::ranges::find(all_verdicts, name, [](Verdict v) { return to_string(v); });
      expect(verdict != all_verdicts.end(), "pass, fail, warn, skip, inconclusive or error");
      value = *verdict;
    } else if constexpr (std::is_same_v<T, Warning>) {
      const auto* warning = std::ranges::find(all_warnings, name, [](Warning w) { return to_string(w); });
      expect(warning != all_warnings.end(), "should, second-reading or advice");
      value = *warning;
    } else if constexpr (std::is_same_v<T, requirements::Impact>) {
      expect(requirements::parse_impact(name).has_value(), "crash, loop, lost-route, lost-link or none");
      value = *requirements::parse_impact(name);
    } else {
      expect(requirements::parse_level(name).has_value(), "must, should or rule");
      value = *requirements::parse_level(name);
    }
  } else if constexpr (requires { value.has_value(); }) {
    if (!json.is_null()) decode(json, value.emplace(), path);
  } else if constexpr (requires { value.begin(); }) {
    expect(json.is_array(), "a list");
    value.resize(json.size());
    for (std::size_t i = 0; i < value.size(); ++i) decode(json[i], value[i], fmt::format("{}[{}]", path, i));
  } else {
    expect(json.is_object(), "an object");
    fields(value, [&](const char* name, auto& field, Presence presence = Presence::always) {
      if (json.contains(name)) return decode(json[name], field, path + "." + name);
      if (presence == Presence::required) throw Error("{}.{}: this field is missing", path, name);
    });
  }
}

Json encode_causes(const Report& report) {
  Json list = Json::array();
  for (const Cause& cause : causes(report)) {
    Json ids = Json::array();
    for (const CaseResult* result : cause.cases) ids.push_back(result->id);
    list.push_back({{"impact", to_string(cause.impact)},
                    {"verdict", to_string(cause.verdict)},
                    {"requirement", cause.requirement},
                    {"summary", cause.summary},
                    {"cases", ids}});
  }
  return list;
}

void check_consistency(const Report& report) {
  const auto& [indices, count] = report.shards;
  const std::set<int> distinct(indices.begin(), indices.end());
  if (distinct.empty() || distinct.size() != indices.size() || *distinct.begin() < 1 ||
      *distinct.rbegin() > count || count > Shards::max_count) {
    throw Error(".shards: expected distinct indices from 1 to a count of {} at most", Shards::max_count);
  }
  std::set<std::string_view> ids;
  for (const CaseResult& result : report.cases) {
    if (!ids.insert(result.id).second) throw Error(".cases: {} is listed twice", result.id);
  }
}

}  // namespace

std::string to_json(const Report& report) {
  Report copy = report;
  for (CaseResult& result : copy.cases) result.message = result.explanation();
  Json json{{"schema", json_schema}, {"complete", report.complete()}, {"causes", encode_causes(report)}};
  json.update(encode(copy));
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Report parse_json(std::string_view text, std::string_view file) try {
  const Json json = Json::parse(text, [](int depth, Json::parse_event_t, Json&) {
    if (depth > max_json_depth) throw Error("nested more than {} levels deep", max_json_depth);
    return true;
  });
  if (!json.contains("schema")) throw Error("this is not a babelspec report: it has no schema field");
  int schema = 0;
  decode(json["schema"], schema, ".schema");
  if (schema != json_schema) {
    throw Error("the report has schema {}, and this version of babelspec reads {}", schema, json_schema);
  }
  Report report;
  decode(json, report, "");
  check_consistency(report);
  for (CaseResult& result : report.cases) {
    // A message that to_json() made up would only repeat the two fields that it was made of.
    const std::string message = std::exchange(result.message, "");
    if (message != result.explanation()) result.message = message;
  }
  return report;
} catch (const Json::exception& error) {
  const std::string_view what = error.what();
  throw Error("{}: {}", file, what.substr(what.find(' ') + 1));  // After the library's own error code.
} catch (const Error& error) {
  throw Error("{}: {}", file, error.what());
}

}  // namespace babelspec::report
