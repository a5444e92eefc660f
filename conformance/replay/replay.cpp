#include "conformance/replay/replay.hpp"

#include <csignal>
#include <list>

#include "conformance/diagnosis/keys.hpp"
#include "conformance/replay/output/csv.hpp"
#include "conformance/replay/output/decode.hpp"
#include "conformance/replay/output/json.hpp"
#include "conformance/replay/output/page.hpp"
#include "conformance/replay/output/playback_text.hpp"
#include "conformance/replay/output/progress.hpp"
#include "conformance/replay/output/summary.hpp"
#include "conformance/testbed/clock_probe.hpp"
#include "conformance/testbed/interruption.hpp"
#include "support/error.hpp"
#include "support/terminal.hpp"

namespace babelspec::replay {
namespace {

// Returns whether a file's content goes to standard output, which then carries nothing else.
bool check_destinations(const Request& request) {
  int on_standard_output = 0;
  std::set<std::filesystem::path> taken;
  const auto take = [&](const std::string& path) {
    std::error_code error;
    if (std::filesystem::is_other(path, error)) return true;
    return taken.insert(std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error))
               .second ||
           error;
  };
  for (const std::string& file : request.files) {
    if (file != "-" && !take(file)) throw Error("{} is named twice", file);
  }
  if (!request.key_file.empty()) take(request.key_file);
  for (const std::string& path : {request.rtt_csv, request.capture_rtt_csv, request.html, request.record}) {
    if (path == "-" || path == "/dev/stdout") {
      ++on_standard_output;
    } else if (!path.empty() && !take(path)) {
      throw Error("{} is named twice, and writing to it would lose the capture, the keys or a result", path);
    }
  }
  if (on_standard_output + (request.decode || request.json || !request.to.empty() ? 1 : 0) > 1) {
    throw Error("only one result can go to standard output; name a file in place of -");
  }
  return on_standard_output != 0;
}

std::string name_of(const std::vector<std::string>& files) {
  if (files.size() > 1) return fmt::format("{} and {} more", files.front(), files.size() - 1);
  return files.front() == "-" ? "standard input" : files.front();
}

// One pass over a capture, feeding everything that was asked for.
class Pass {
 public:
  explicit Pass(const Request& request)
      : request_(request),
        name_(name_of(request.files)),
        summary_wanted_(!check_destinations(request) && !request.decode && !request.json &&
                        request.to.empty()),
        progress_(request.decode && ::isatty(STDOUT_FILENO) != 0) {
    std::ranges::transform(request.as, std::back_inserter(places_), Place::parse);
    Settings settings = request.settings;
    settings.every_finding = request.decode;
    settings.keys = diagnosis::read_keys(request.keys, "--key", request.key_file);
    open(settings);
    if (!request.to.empty()) {
      prepare_target();
    } else if (!places_.empty()) {
      stand_in_.emplace(places_);
    }
    if (!request.rtt_csv.empty()) csvs_.emplace_back(request.rtt_csv, SampleCsv::Figure::link_rtt);
    if (!request.capture_rtt_csv.empty())
      csvs_.emplace_back(request.capture_rtt_csv, SampleCsv::Figure::capture_rtt);
    if (!request.html.empty()) html_.emplace(request.html);
  }

  Outcome run() {
    Analysis& analysis = *analysis_;
    while (const monitor::Packet* packet = analysis.step()) {
      if (request_.decode) write_decoded(out_, analysis, *packet);
      for (SampleCsv& csv : csvs_) csv.add(analysis, *packet);
      if (html_) timeline_.observe(analysis, *packet);
      if (stand_in_) stand_in_->observe(analysis, *packet);
      if (tape_) tape_->observe(analysis, *packet);
    }
    progress_.clear();
    for (SampleCsv& csv : csvs_) csv.output().commit();
    out_.flush();
    const std::vector<Note> notes = analysis.notes();
    // Notes come last, where they are seen, and they may explain an error.
    try {
      write_results();
    } catch (const Error&) {
      print(notes);
      throw;
    }
    print(notes);
    return {is_complete(notes), tape_ ? target_failed_ : analysis.found_failure()};
  }

 private:
  void open(const Settings& settings) {
    const auto watch = [this](std::uint64_t bytes) { before_read(bytes); };
    if (request_.files.size() > 1) {
      Survey found = survey(request_.files, settings.port);
      size_ = found.bytes;
      analysis_.emplace(files_.emplace(std::move(found), watch), settings);
      return;
    }
    size_ = input_.emplace(request_.files.front(), watch).size();
    try {
      analysis_.emplace(reader_.emplace(*input_), settings);
    } catch (const Error& error) {
      throw Error("cannot read {}: {}", name_, error.what());
    }
  }

  // A pipe may now block for long, so what is known is shown first.
  void before_read(std::uint64_t bytes) {
    testbed::stop_if_interrupted();
    out_.flush();
    for (SampleCsv& csv : csvs_) csv.output().flush();
    if (analysis_) progress_.update(bytes, size_, analysis_->traffic().packets());
  }

  void write_results() {
    const Analysis& analysis = *analysis_;
    const StandIn* stand_in = stand_in_ ? &*stand_in_ : nullptr;
    if (stand_in_) stand_in_->finish(analysis);
    if (html_) {
      html_->write(
          html_page(std::filesystem::path(name_).filename().string(), analysis, timeline_, stand_in));
      html_->commit();
    }
    if (request_.json) write_json(out_, analysis, stand_in);
    if (summary_wanted_) out_.write(summary_text(analysis, stand_in));
    if (tape_ && analysis.traffic().packets() != 0) play_tape();
    out_.flush();
  }

  void prepare_target() {
    testbed::TargetOptions options;
    if (!request_.binary.empty()) options.binary = request_.binary;
    target_ = testbed::find_target(request_.to, options);
    tape_.emplace(places_);
    if (!request_.record.empty()) record_.emplace(request_.record);
  }

  void play_tape() {
    const Playback playback = play_or_fall_back(
        *tape_, *analysis_, *target_, choose_clock(*target_, request_.clock), request_.clock.has_value());
    target_failed_ = playback.failed();
    out_.write(playback_text(playback, *analysis_, *target_));
    if (!record_) return;
    out_.flush();
    record_->write(playback.recording);
    record_->commit();
  }

  void print(const std::vector<Note>& notes) const {
    for (const Note& note : notes) tell(name_ + ": " + note.text);
  }

  const Request& request_;
  std::string name_;
  bool summary_wanted_;
  std::vector<Place> places_;
  Output out_{"-"};
  std::list<SampleCsv> csvs_;
  std::optional<Output> html_;
  Progress progress_;
  std::optional<std::uint64_t> size_;
  std::optional<Files> files_;
  std::optional<capture::FileInput> input_;
  std::optional<capture::Reader> reader_;
  std::optional<Analysis> analysis_;
  Timeline timeline_;
  std::optional<StandIn> stand_in_;
  std::optional<testbed::Target> target_;
  std::optional<Tape> tape_;
  std::optional<Output> record_;
  bool target_failed_ = false;
};

}  // namespace

Outcome run(const Request& request) {
  if (request.settings.rtt.rtt_min >= request.settings.rtt.rtt_max)
    throw Error("--rtt-min must be less than --rtt-max");
  if (std::ranges::any_of(request.files, diagnosis::is_stray_key))
    throw Error(
        "a FILE does not exist, and its name looks like a key; give each key a --key of its own, with no "
        "space in it");
  testbed::catch_interruptions();
  // The files are still worth finishing after `head` has closed standard output.
  if (!(request.rtt_csv + request.capture_rtt_csv + request.html + request.record).empty())
    std::signal(SIGPIPE, [](int) {});
  return Pass(request).run();
}

}  // namespace babelspec::replay
