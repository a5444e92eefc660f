#include "conformance/explore/recital.hpp"

#include "conformance/explore/conversation/file.hpp"
#include "conformance/explore/parallel.hpp"
#include "conformance/report/folder.hpp"
#include "conformance/testbed/interruption.hpp"
#include "support/seconds.hpp"

namespace babelspec::explore {
namespace {

struct Hearing {
  Summary summary;
  certify::Judgement expectations;
  std::vector<certify::Judgement> breaches;  // In the summary's order.

  bool is_bad_news() const {
    return !breaches.empty() || expectations.result.verdict == report::Verdict::fail;
  }
};

Hearing hear(const Job& job, const Piece& piece) {
  Performance performance(piece.conversation, job.target, job.clock);
  Hearing hearing{
      performance.summary(),
      performance.expectations({piece.id, piece.file.string() + " plays to its end, as it expects"})};
  for (const Breach& breach : hearing.summary.breaches)
    hearing.breaches.push_back(performance.explain(breach));
  return hearing;
}

// On the real clock a busy machine can make a good target look late, so bad news has to repeat.
Hearing hear_fairly(const Job& job, const Piece& piece) {
  Hearing first = hear(job, piece);
  return job.clock == ClockKind::real_time && first.is_bad_news() ? hear(job, piece) : first;
}

}  // namespace

std::vector<Piece> read_pieces(const std::vector<std::string>& files) {
  std::vector<Piece> pieces;
  for (const std::filesystem::path file : files) {
    const std::string id = "play/" + report::folder_name(file.stem().string());
    if (const auto other = std::ranges::find(pieces, id, &Piece::id); other != pieces.end())
      throw Error("{} and {} would both be reported as {}; rename one", other->file.string(), file.string(),
                  id);
    pieces.push_back({file, id, read_conversation(file)});
  }
  return pieces;
}

report::Report play(const Job& job, const std::vector<Piece>& pieces, report::Report report) {
  const auto start = std::chrono::steady_clock::now();
  std::vector<std::optional<Hearing>> hearings(pieces.size());
  std::atomic<std::size_t> done = 0;
  try {
    for_each_in_parallel(pieces.size(), job.workers, [&](std::size_t i) {
      hearings[i] = hear_fairly(job, pieces[i]);
      if (job.on_progress) job.on_progress(++done, 0, pieces[i].id);
    });
  } catch (const Interrupted&) {
    report.interrupted = true;
  }

  // The files that are played are often explore's, in this very folder.
  Casebook casebook(job, "played/");
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    if (!hearings[i]) continue;
    Hearing& hearing = *hearings[i];
    casebook.count(hearing.summary);
    report.cases.push_back(
        casebook.keep(pieces[i].conversation, std::move(hearing.expectations), "played/" + pieces[i].id));
    for (std::size_t j = 0; j < hearing.breaches.size(); ++j)
      casebook.add(pieces[i].conversation, hearing.summary.breaches[j], std::move(hearing.breaches[j]));
  }
  report.wall_seconds += seconds(std::chrono::steady_clock::now() - start);
  return casebook.completed(std::move(report));
}

}  // namespace babelspec::explore
