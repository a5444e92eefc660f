#include "conformance/explore/model/model.hpp"

namespace babelspec::explore {

Findings judge(const Record& record) {
  const Knowledge knowledge(record);
  Findings findings;
  check_neighbours(knowledge, findings);
  check_own_seqno(knowledge, findings);
  check_forwarding(knowledge, findings);
  check_costs(knowledge, findings);
  for (const auto& [destination, story] : knowledge.stories) {
    findings.turn_to(destination);
    check_backing(story, knowledge, findings);
    check_advertising(story, knowledge, findings);
    check_answers(story, knowledge, findings);
    if (!record.relays) continue;
    check_forwarded_requests(story, knowledge, findings);
    check_asking(story, knowledge, findings);
  }
  findings.drop_consequences();
  return findings;
}

}  // namespace babelspec::explore
