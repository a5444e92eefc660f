#pragma once

#include <functional>
#include <string>

#include "conformance/report/report.hpp"
#include "support/error.hpp"

namespace babelspec::report {

inline const std::string fixtures = SOURCE_DIR "/conformance/report/tests/";
inline const std::string port_case = "rfc8966/4/wrong-source-port";
inline const std::string hello_rule = "rfc9616/3.2/ihu-travels-with-hello";

inline CaseResult outcome(const std::string& id, Verdict verdict, std::string message = "") {
  return {.id = id, .title = "Title of " + id, .verdict = verdict, .message = std::move(message)};
}

// What report-schema-1.json holds: an imaginary router, with every field in use.
inline Report sample_report() {
  return {
      .target = {"example", "1.2", "./example.toml"},
      .seed = 7,
      .protocol_seconds = 600,
      .wall_seconds = 1.5,
      .measurements = {{"rtt-max", 119.5, "ms", 120, 120}, {"smoothing", 0.836, "", {}, 0.836}},
      .series =
          {{"cost-curve", "Cost curve", "RTT (ms)", "added cost", {{5, 0}, {65, 75}}, {{10, 0}, {120, 150}}}},
      .cases = {{.id = port_case,
                 .title = "A packet from another port is ignored",
                 .verdict = Verdict::fail,
                 .requirements = {"8966-4-source-port-checked"},
                 .level = requirements::Level::must,
                 .expected = "no Acknowledgment",
                 .seen = "frame 2: Acknowledgment",
                 .capture = port_case + ".pcapng",
                 .rerun = "babelspec certify ./example.toml --only " + port_case + " --seed 7",
                 .protocol_seconds = 20,
                 .log = "started\n",
                 .timeline = {{1, 12, "link0", "fe80::2", "fe80::1", false, "Acknowledgment Request", false},
                              {2, 12.25, "link0", "fe80::1", "fe80::2", true, "Acknowledgment", true}}},
                {.id = "rfc8966/4.2/bad-magic",
                 .title = "A packet with another Magic is ignored",
                 .verdict = Verdict::pass,
                 .requirements = {"8966-4.2-magic"}},
                {.id = hello_rule,
                 .title = "A timestamped IHU travels with a Hello",
                 .verdict = Verdict::skip,
                 .monitor = true,
                 .requirements = {"9616-3.2-ihu-with-hello"},
                 .message = "no timestamped IHU was sent"}}};
}

// A basic has failed, with all that a finding can say, and blocks two cases.
inline Report blocked_report() {
  CaseResult basic = outcome("rfc8966/3.4/acquired", Verdict::fail);
  basic.basic = "acquire a neighbour";
  basic.broken = "8966-3.4-neighbour-entry";
  basic.impact = requirements::Impact::lost_link;
  basic.before = {"frame 1"};
  basic.sent = {"frame 2", "frame 3"};
  basic.logged = {"no such TLV"};
  basic.hint = "Read Hellos";
  Report report{.target = {"example"}, .cases = {basic}, .timings = {{basic.id, 0.5}}};
  for (const char* id : {"rfc8966/3.5/a", "rfc8966/4/b"})
    report.cases.emplace_back(outcome(id, Verdict::inconclusive)).blocked_by = basic.id;
  return report;
}

inline const std::string hostile_text =
    "../\"'><img id=planted src=x onerror=alert(1)></title></pre>]]>{{columns}}&amp;\x1b[2J\xff\nFAIL forged";

// The sample, with hostile text wherever a target or another machine's report could put it.
inline Report hostile_report() {
  Report report = sample_report();
  CaseResult& failure = report.cases.front();
  Packet& packet = failure.timeline.back();
  Series& series = report.series.front();
  packet.highlighted = false;
  failure.before = failure.sent = report.undeclared_features = {hostile_text};
  for (std::string* text : {&report.target.name,
                            &report.target.version,
                            &report.clock,
                            &report.error,
                            &report.measurements.front().name,
                            &report.measurements.front().unit,
                            &series.title,
                            &series.x_label,
                            &failure.id,
                            &failure.title,
                            &failure.expected,
                            &failure.seen,
                            &failure.capture,
                            &failure.conversation,
                            &failure.rerun,
                            &failure.log,
                            &failure.broken,
                            &failure.hint,
                            &packet.link,
                            &packet.from,
                            &packet.to,
                            &packet.text,
                            &report.cases.back().message}) {
    *text = hostile_text;
  }
  return report;
}

inline std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace babelspec::report
