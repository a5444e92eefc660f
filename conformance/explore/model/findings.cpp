#include "conformance/explore/model/findings.hpp"

#include "conformance/capture/describe.hpp"

namespace babelspec::explore {

void Findings::keep(Rule rule, Finding finding) {
  const auto alike = std::ranges::find_if(kept_, [&](const Kept& each) {
    return each.rule == rule && each.about == about_ && each.finding.shape == finding.shape;
  });
  if (alike == kept_.end()) {
    kept_.push_back({rule, about_, std::move(finding)});
  } else if (finding.time < alike->finding.time) {
    *alike = {rule, about_, std::move(finding)};
  }
}

void Findings::drop_consequences() {
  std::ranges::sort(kept_, {}, [](const Kept& each) {
    return std::tie(each.finding.time, each.rule, each.about, each.finding.shape);
  });
  std::map<Destination, Rule> first_failures;
  for (const Kept& each : kept_) {
    if (each.about && binds(each.rule)) first_failures.emplace(*each.about, each.rule);
  }
  std::erase_if(kept_, [&](const Kept& each) {
    return each.about && first_failures.contains(*each.about) && first_failures.at(*each.about) != each.rule;
  });
}

std::string in_seconds(Instant time) { return capture::in_seconds(time.time_since_epoch()); }

std::string to_string(Span span) {
  return fmt::format("from {} to {}", in_seconds(span.from), in_seconds(span.to));
}

std::string to_string(const Word& word) {
  return fmt::format("frame {} at {}, on link{}{}: {}", word.frame, in_seconds(word.time), word.link,
                     word.addressee.is_multicast() ? "" : " to " + to_string(word.addressee),
                     capture::describe(word.tlv));
}

}  // namespace babelspec::explore
