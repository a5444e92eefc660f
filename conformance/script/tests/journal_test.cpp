#include "conformance/script/journal.hpp"

#include <gmock/gmock.h>

#include "conformance/script/logbook.hpp"

namespace babelspec::script {
namespace {

using testing::ElementsAre;

TEST(Journal, GivesTheRoundsOfNestedLoopsOnce) {
  Journal journal;
  journal.start_telling();
  journal.tell("Start");
  journal.end_setting();
  for (int outer = 0; outer < 3; ++outer) {
    for (int inner = 0; inner < 5; ++inner) journal.tell("Send " + std::to_string(inner));
    const auto step = journal.summarise("Look");
    journal.tell("Unsaid");
  }
  journal.tell("Stop");
  EXPECT_THAT(journal.steps().setting, ElementsAre("Start"));
  EXPECT_THAT(journal.steps().own, ElementsAre("3 rounds, of which this is the first:\n"
                                               "  5 rounds, of which this is the first:\n    Send 0\n  Look",
                                               "Stop"));
}

TEST(Logbook, DatesEachLineThoughItSeesOnlyTheEndOfTheLog) {
  Logbook logbook;
  std::string log;
  for (int second = 0; second < 100; ++second) {
    log += "the same words, and then " + std::to_string(second) + "\n";
    logbook.note(Instant(1s * second), log.substr(log.size() - std::min<std::size_t>(log.size(), 200)));
  }
  EXPECT_THAT(logbook.lines(Instant(50s), Instant(51s)),
              ElementsAre("the same words, and then 50", "the same words, and then 51"));
  logbook.note(Instant(200s), "restarted\n");
  EXPECT_THAT(logbook.lines(Instant(100s), Instant(300s)), ElementsAre("restarted"));
}

}  // namespace
}  // namespace babelspec::script
