#include "conformance/testbed/clock/conductor.hpp"

#include <sys/mman.h>
#include <sys/stat.h>

#include <utility>

#include "conformance/testbed/interruption.hpp"
#include "conformance/testbed/sandbox/installation.hpp"
#include "conformance/testbed/speaker.hpp"
#include "support/files.hpp"
#include "support/seconds.hpp"

namespace babelspec::testbed {
namespace {

const std::string& clock_file() {
  static_assert(sizeof(SharedClock) <= vdso_offset);
  static const std::string content =
      std::string(vdso_offset, '\0') + read_file(helper_path("libbabelspec-clock.so"), 1 << 20);
  return content;
}

}  // namespace

Conductor::Conductor(Sandbox& sandbox, const Options& options, std::function<void()> tend)
    : sandbox_(sandbox), patience_(options.patience), tend_(std::move(tend)) {
  const Descriptor file = sandbox.add_file(clock_file_name, clock_file());
  // A daemon may drop its privileges and then start another program.
  checked(::fchmod(file.get(), 0666), "share the clock");
  void* memory = ::mmap(nullptr, sizeof(SharedClock), PROT_READ | PROT_WRITE, MAP_SHARED, file.get(), 0);
  if (memory == MAP_FAILED) throw system_failure("share the clock");
  shared_ = static_cast<SharedClock*>(memory);
  shared_->monotonic = options.now.time_since_epoch().count();
  shared_->wall_offset = options.wall_offset.count();
  shared_->seed = options.seed;
}

Conductor::~Conductor() { ::munmap(shared_, sizeof(SharedClock)); }

void Conductor::disturb_at(Instant now) {
  shared_->monotonic = now.time_since_epoch().count();
  disturbed_ = true;
}

void Conductor::run_at(Instant now, std::optional<Request> order) {
  shared_->monotonic = now.time_since_epoch().count();
  vigil_.reset();
  if (order == Request::start_again) booted_ = false;
  for (Request request = order.value_or(disturbed_ ? Request::disturbed : Request::time_passed);;
       request = Request::disturbed) {
    const std::size_t printed = sandbox_.printed();
    // A thread may have been asleep only because the log's pipe was full. The smallest holds more than this.
    if (take_turn(request) && sandbox_.printed() - printed < 2048) break;
    keep_vigil();
  }
  disturbed_ = false;
  booted_ = true;
}

// Returns whether the sandbox came to rest.
bool Conductor::take_turn(Request request) {
  sandbox_.ask(request);
  std::optional<Report> report;
  while (!(report = sandbox_.await_report(10ms))) keep_vigil();
  switch (report->kind) {
    case Report::rested: deadline_ = Instant(Duration(report->value)); return true;
    case Report::too_many_threads: throw TargetFailure("started more than {} threads", most_threads);
    case Report::refused: throw NeedsRealClock(report->reason.data());
    default: return false;
  }
}

// A hang is judged by CPU time, so that a busy machine is not mistaken for one.
void Conductor::keep_vigil() {
  stop_if_interrupted();
  tend_();
  const Vigil present{std::chrono::steady_clock::now(), sandbox_.activity().cpu_time};
  if (!vigil_) vigil_ = present;
  const Duration allowance = booted_ ? patience_ : 5 * patience_;
  if (present.cpu_time - vigil_->cpu_time > allowance) {
    throw TargetFailure("hung: it used {:.1f} s of CPU time without waiting for anything",
                        seconds(allowance));
  }
  if (present.since - vigil_->since > 5min + 20 * allowance) {
    throw Error("the target did not come to rest; the machine may be overloaded");
  }
}

}  // namespace babelspec::testbed
