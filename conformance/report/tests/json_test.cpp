#include "conformance/report/json.hpp"

#include <gmock/gmock.h>

#include "conformance/report/tests/samples.hpp"
#include "support/files.hpp"

namespace babelspec::report {
namespace {

using testing::HasSubstr;

TEST(Json, ReadsAStoredReportOfSchema1) {
  EXPECT_EQ(parse_json(read_file(fixtures + "report-schema-1.json", 1 << 20), "r.json"), sample_report());
}

TEST(Json, ReadsWhatItWrites) {
  Report report = sample_report();
  report.seed = UINT64_MAX;
  report.shards = {{1, 3}, 3};
  report.missing_shards = {2};
  report.filtered = report.interrupted = true;
  report.error = "did not start";
  const std::string json = to_json(report);
  EXPECT_EQ(parse_json(json, "r.json"), report);
  EXPECT_THAT(json, HasSubstr(R"("complete": false)"));
  EXPECT_THAT(json, HasSubstr(R"("message": "expected no Acknowledgment; saw frame 2: Acknowledgment")"));
}

TEST(Json, HoldsBasicsAndCauses) {
  const std::string json = to_json(blocked_report());
  EXPECT_EQ(parse_json(json, "r.json"), blocked_report());
  EXPECT_THAT(json, testing::ContainsRegex(R"("causes": \[[^"]*"impact": "lost-link")"));
}

TEST(Json, ReplacesBytesThatAreNotUtf8) {
  Report report = sample_report();
  report.cases[0].log = "a\xffz";
  EXPECT_EQ(parse_json(to_json(report), "r.json").cases[0].log, "a\uFFFDz");
}

TEST(Json, SaysWhatIsWrongAndWhere) {
  const auto why = [](const std::string& text) { return refusal([&] { parse_json(text, "r.json"); }); };
  const std::string start = R"({"schema": 1, "target": {"name": "a"}, )";
  EXPECT_EQ(why(start + R"("cases": [], "added later": 1})"), "accepted");
  EXPECT_THAT(why(start), HasSubstr("r.json: parse error at line 1"));
  EXPECT_THAT(why("[]"), HasSubstr("not a babelspec report"));
  EXPECT_THAT(why(R"({"schema": 2})"), HasSubstr("has schema 2"));
  EXPECT_THAT(why(std::string(100'000, '[')), HasSubstr("nested more than"));
  EXPECT_EQ(why(start + R"("cases": [{"id": "x"}]})"), "r.json: .cases[0].verdict: this field is missing");
  EXPECT_THAT(why(start + R"("cases": [{"id": "x", "verdict": "ok"}]})"),
              HasSubstr(".verdict: expected pass"));
  EXPECT_EQ(why(start + R"("cases": [], "seed": -1})"), "r.json: .seed: expected a whole number");
  EXPECT_THAT(why(start + R"("cases": [], "shards": {"indices": [3], "count": 2}})"), HasSubstr(".shards"));
}

}  // namespace
}  // namespace babelspec::report
