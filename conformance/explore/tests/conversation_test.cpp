#include <gmock/gmock.h>

#include "conformance/explore/conversation/coherence.hpp"
#include "conformance/explore/conversation/file.hpp"
#include "conformance/explore/conversation/grammar.hpp"
#include "conformance/explore/performance.hpp"
#include "conformance/explore/search/generator.hpp"
#include "support/files.hpp"

namespace babelspec::explore {
namespace {

using testing::HasSubstr;

const std::string sample_path = SOURCE_DIR "/conformance/explore/tests/version-1.babel";

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

std::string complaint_about(const std::string& text) {
  try {
    parse_conversation(text, "x.babel");
  } catch (const Error& error) {
    return error.what();
  }
  return "none";
}

TEST(Grammar, TablesAreInTheOrderOfTheirEnums) {
  for (const Phrase& phrase : phrases()) EXPECT_EQ(&phrase_of(phrase.verb), &phrase) << phrase.words;
  for (const FieldForm& form : field_forms()) EXPECT_EQ(&form_of(form.field), &form) << form.word;
  for (const RuleInfo& rule : rules()) EXPECT_EQ(&info(rule.rule), &rule) << rule.id;
}

TEST(Grammar, IsAllInTheManual) {
  const std::string manual = read_file(SOURCE_DIR "/docs/conversations.md", 1 << 20);
  for (const Phrase& phrase : phrases()) {
    EXPECT_THAT(manual, HasSubstr(fmt::format("`{}`", phrase.words)));
    for (const Field option : phrase.options)
      EXPECT_THAT(manual, HasSubstr(fmt::format("`{}", form_of(option).word)));
  }
  for (const Field field : {Field::kind, Field::style, Field::requests}) {
    for (const std::string_view choice : form_of(field).choices)
      EXPECT_THAT(manual, HasSubstr(fmt::format("`{}`", choice)));
  }
}

TEST(VersionOne, IsWrittenAsItIsRead) {
  const std::string text = read_file(sample_path, 1 << 20);
  EXPECT_EQ(to_text(read_conversation(sample_path)), text.substr(text.find("\nversion 1") + 1));
}

TEST(VersionOne, PlaysAsItExpects) {
  Performance performance(read_conversation(sample_path), reference_target(), ClockKind::virtual_time);
  const report::CaseResult result = performance.expectations({}).result;
  EXPECT_EQ(result.verdict, report::Verdict::pass) << result.explanation();
  for (const Breach& breach : performance.summary().breaches)
    ADD_FAILURE() << performance.explain(breach).result.explanation();
}

TEST(Reading, IsNotChangedByHowAFileWasSaved) {
  const std::string text = read_file(sample_path, 1 << 20);
  std::string capitals = text;
  std::ranges::transform(text, capitals.begin(), [](char c) { return static_cast<char>(std::toupper(c)); });
  for (const std::string& variant :
       {"\xef\xbb\xbf" + text, replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"),
        replaced(text, " ", "\t"), capitals, replaced(text, " ", "\xc2\xa0"),
        replaced(text, "\n", "  # why\n\n  "), text.substr(0, text.size() - 1),
        replaced(text, "version 1\n", ""), replaced(text, "neighbour ", "neighbor "),
        replaced(text, "1500ms", "1.5 s")}) {
    EXPECT_EQ(parse_conversation(variant, "x"), read_conversation(sample_path)) << variant.substr(0, 200);
  }
}

TEST(Reading, NamesTheLineAndTheCauseOfAMistake) {
  const std::pair<const char*, const char*> mistakes[] = {
      {"a: updat 2001:db8::/48", "Did you mean \"update\"?"},
      {"a: update 2001:db8::1/48", "\"2001:db8::1/48\" is no prefix"},
      {"a: update", "a prefix is missing after \"update\""},
      {"a: update 2001:db8::/48 metric 65535", "\"65535\" is not a whole number from 0 to 65534"},
      {"a: update 2001:db8::/48 metric 1 metric 2", "\"metric\" is given twice"},
      {"a: update 2001:db8::/48 seqno 1 ahead 1", "not both"},
      {"a: update 2001:db8::/48 metrik 1", "Did you mean \"metric\"?"},
      {"a: update 2001:db8::/48 origin 00:00:00:00:00:00:00:00", "is no origin"},
      {"a: update 2001:db8::/48 via-ipv6", "goes with an IPv4 prefix"},
      {"a: update 10.0.0.0/8 from 10.0.0.0/8", "two IPv6 prefixes"},
      {"a: resume now", "\"now\" is one word too many"},
      {"a: resume; hello", "only messages can share a line"},
      {"a:", "the step ends early"},
      {"b: resume", "there is no neighbour b yet"},
      {"wait 5", "A time has a unit"},
      {"wait -5s", "is not a time"},
      {"wait 7h", "is not a time from 0s to 6h"},
      {"neighbour a on link1", "there is a neighbour a already"},
      {"neighbour b on link3", "\"link3\" is none of link0, link1, link2"},
      {"neighbour target on link1", "cannot be called"},
      {"target: originates 2001:db8::/48", "has to come before the first step"},
      {"target: add 2001:db8::/48", "needs the setting"},
      {"target: link0 up", "is up already"},
      {"expect a hears hello for 5s", "Write \"within\""},
      {"expect a sees hello", "\"sees\" is not known here"},
      {"version 1", "has to come first"},
      {"\x1b[31m", "\\x1b[31m"},
  };
  for (const auto& [line, cause] : mistakes) {
    EXPECT_THAT(complaint_about(fmt::format("# One.\r\nneighbour a on link0\r\n{}\r\nwait 1s\r\n", line)),
                testing::AllOf(testing::StartsWith("x.babel:3: "), HasSubstr(cause)))
        << line;
  }
  EXPECT_THAT(complaint_about("version 2\n"), HasSubstr("needs a later babelspec"));
  EXPECT_THAT(complaint_about(std::string("\xff\xfew\0a\0", 6)), HasSubstr("UTF-16"));
}

TEST(Reading, KeepsToItsLimits) {
  const auto repeated = [](std::size_t count, const std::string& pattern) {
    std::string text = "neighbour a on link0\n";
    for (std::size_t i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i);
    return complaint_about(text);
  };
  EXPECT_EQ(repeated(max_steps - 1, "wait {}ms\n"), "none");
  EXPECT_THAT(repeated(max_steps, "wait {}ms\n"),
              HasSubstr("x.babel:2001: a conversation has 2000 steps at most"));
  EXPECT_THAT(repeated(max_neighbours, "neighbour n{} on link0\n"), HasSubstr("16 neighbours at most"));
  EXPECT_THAT(repeated(max_destinations + 1, "a: request 2001:db8:{}::/48\n"),
              HasSubstr("200 prefixes at most"));
  EXPECT_THAT(repeated(7, "wait 1h # {}\n"), HasSubstr("6 hours at most"));
  EXPECT_THAT(complaint_about("neighbour a on link0\na: " + replaced(std::string(101, 'x'), "x", "hello;")),
              HasSubstr("100 messages at most"));
}

TEST(Generating, GivesFilesThatReadBackAndUsesEveryStep) {
  constexpr std::uint64_t seed = 8966;
  std::set<Verb> used;
  for (std::uint64_t number = 0; number < 1000; ++number) {
    const Conversation steps = generate(reference_target(), ClockKind::virtual_time, seed, number);
    ASSERT_EQ(parse_conversation(to_text(steps), "x"), steps)
        << "seed " << seed << ", conversation " << number;
    for (const Step& step : steps) used.insert(step.verb());
  }
  for (const Phrase& phrase : phrases())
    EXPECT_EQ(used.contains(phrase.verb), phrase.group != Group::expectation) << phrase.words;
}

TEST(Generating, AsksNothingOfATargetThatItLacks) {
  Target target = reference_target();
  target.features.clear();
  for (std::uint64_t number = 0; number < 100; ++number) {
    const Performance performance(generate(target, ClockKind::virtual_time, 1, number), target,
                                  ClockKind::virtual_time);
    EXPECT_EQ(performance.summary().skipped + performance.summary().error, "")
        << "seed 1, conversation " << number;
  }
}

TEST(Expectations, EachCanFail) {
  const std::string scene = "neighbour a on link0\nneighbour b on link1\na: update 2001:db8::/48 seqno 7\n";
  for (const char* wrong :
       {"b hears no update 2001:db8::/48", "b hears update 2001:db8::/48 metric 100",
        "b hears update 2001:db8::/48 above 196", "b hears update 2001:db8::/48 below 196",
        "b hears update 2001:db8::/48 seqno 8", "b hears update 2001:db8::/48 origin 2",
        "b hears update 2001:db8::/48 origin target", "b hears update 2001:db8::/48 unicast",
        "a hears update 2001:db8::/48", "b hears retraction 2001:db8::/48", "a hears request 2001:db8::/48",
        "a hears seqno-request 2001:db8::/48", "a hears ack", "a hears ihu cost 97",
        "a hears no hello for 5s", "b carries 2001:db8::/48", "nobody carries 2001:db8::/48 for 1s"}) {
    Performance performance(parse_conversation(scene + "expect " + wrong, "x"), reference_target(),
                            ClockKind::virtual_time);
    const report::CaseResult result = performance.expectations({}).result;
    EXPECT_EQ(result.verdict, report::Verdict::fail) << wrong;
    EXPECT_THAT(result.expected, testing::StartsWith("line 4: ")) << wrong;
  }
}

}  // namespace
}  // namespace babelspec::explore
