#include "conformance/explore/model/story.hpp"

namespace babelspec::explore {

Spans Story::maybe_learnt_on(std::size_t link) const {
  Spans result;
  for (const Offer& offer : offers) {
    if (offer.neighbour->link == link) result.add(offer.maybe_usable);
  }
  return result;
}

std::vector<const Offer*> Story::candidates(Span span) const {
  std::vector<const Offer*> result;
  for (const Offer& offer : offers) {
    if (offer.maybe_usable.meets(span)) result.push_back(&offer);
  }
  return result;
}

bool Story::is_calm(Span span) const {
  return std::ranges::all_of(candidates(span),
                             [&](const Offer* offer) { return offer->usable.covers(span); });
}

}  // namespace babelspec::explore
