#include "conformance/testbed/clock/conductor.hpp"

#include <sys/mman.h>
#include <sys/stat.h>

#include <thread>

#include "conformance/testbed/interruption.hpp"
#include "conformance/testbed/sandbox/installation.hpp"
#include "conformance/testbed/speaker.hpp"
#include "support/files.hpp"
#include "support/seconds.hpp"

namespace babelspec::testbed {
namespace {

constexpr Duration first_pause = 250us;
constexpr Duration longest_pause = 10ms;
// Any fixed date will do, so long as it is far from every monotonic reading.
constexpr Duration boot_date = std::chrono::seconds(1'750'000'000);

const std::string& clock_library() {
  static const std::string content = read_file(helper_path("libbabelspec-clock.so"), 16 << 20);
  return content;
}

}  // namespace

Conductor::Conductor(Sandbox& sandbox, Instant now, std::uint64_t seed, Duration patience,
                     std::function<void()> tend)
    : sandbox_(sandbox),
      census_(sandbox.get(Handle::proc_folder)),
      patience_(patience),
      tend_(std::move(tend)) {
  sandbox.add_file(clock_library_name, clock_library());
  const Descriptor file = sandbox.add_file(shared_clock_name, std::string(sizeof(SharedClock), '\0'));
  // A daemon may drop its privileges and then start another program.
  checked(::fchmod(file.get(), 0666), "share the clock");
  void* memory = ::mmap(nullptr, sizeof(SharedClock), PROT_READ | PROT_WRITE, MAP_SHARED, file.get(), 0);
  if (memory == MAP_FAILED) throw system_failure("share the clock");
  shared_ = static_cast<SharedClock*>(memory);
  shared_->monotonic = now.time_since_epoch().count();
  shared_->realtime_offset = boot_date.count();
  shared_->random_state = seed;
}

Conductor::~Conductor() { ::munmap(shared_, sizeof(SharedClock)); }

std::span<ThreadSlot> Conductor::slots() const {
  return std::span(shared_->slots).first(std::min<std::size_t>(shared_->slots_in_use, shared_->slots.size()));
}

bool Conductor::is_due(const ThreadSlot& slot) const {
  return slot.state == ThreadSlot::parked &&
         (slot.deadline <= shared_->monotonic || (slot.listening && slot.seen_work != shared_->work));
}

bool Conductor::is_parked(int thread) const {
  return std::ranges::any_of(slots(), [&](const ThreadSlot& slot) {
    return slot.thread == thread && slot.state == ThreadSlot::parked;
  });
}

Instant Conductor::deadline() const {
  Microseconds earliest = no_deadline;
  for (const ThreadSlot& slot : slots()) {
    if (slot.state == ThreadSlot::parked) earliest = std::min(earliest, slot.deadline);
  }
  return Instant(Duration(earliest));
}

void Conductor::run_at(Instant now) {
  shared_->monotonic = now.time_since_epoch().count();
  vigil_.reset();
  for (int round = 1;; ++round) {
    const std::uint32_t work = shared_->work;
    for (ThreadSlot& slot : slots()) {
      if (is_due(slot)) wake(slot);
    }
    // Threads that are not parked may have been handed work, and may have handed it back unseen.
    if (census_stale_ || shared_->work != work) {
      if (await_outsiders()) ++shared_->work;
    }
    if (std::ranges::none_of(slots(), [&](const ThreadSlot& slot) { return is_due(slot); })) break;
    if (round % 256 == 0) keep_vigil();
  }
  booted_ = true;
}

// Returns once the thread has parked again, or has blocked in some other way, or is gone.
void Conductor::wake(ThreadSlot& slot) {
  futex_set(slot.state, ThreadSlot::awake);
  for (Duration pause = first_pause; slot.state == ThreadSlot::awake;
       pause = std::min(2 * pause, longest_pause)) {
    if (futex_wait(slot.state, ThreadSlot::awake, pause.count()) == 0 || errno != ETIMEDOUT) continue;
    if (pause == longest_pause) keep_vigil();
    if (census_.contains(slot.thread) && census_.is_busy(slot.thread)) continue;
    census_stale_ |= slot.state == ThreadSlot::awake;
    return;
  }
}

bool Conductor::any_outsider_busy() const {
  return std::ranges::any_of(census_.threads(),
                             [&](int thread) { return !is_parked(thread) && census_.is_busy(thread); });
}

std::uint64_t Conductor::outsiders_turns() const {
  std::uint64_t total = 0;
  for (const int thread : census_.threads()) total += is_parked(thread) ? 0 : census_.turns(thread);
  return total;
}

// Outsiders are the threads that are not parked: shells, programs that are starting, threads that wait on
// a lock or a pipe. Returns whether any may have run, once all of them sleep.
bool Conductor::await_outsiders() {
  if (!census_stale_ && births_seen_ == shared_->births && !any_outsider_busy()) {
    if (std::ranges::all_of(census_.threads(), [&](int thread) { return is_parked(thread); })) return false;
    const std::uint64_t turns = outsiders_turns();
    return std::exchange(turns_seen_, turns) != turns || turns == 0;
  }
  // One thread can wake or start another behind a scan's back. So it takes two quiet scans in a row, during
  // which no thread was given a turn.
  for (int quiet = 0, scans = 1; quiet < 2; ++scans) {
    if (quiet == 0) turns_seen_ = outsiders_turns();
    take_census();
    bool stirred = census_stale_;
    for (Duration pause = first_pause; pause < longest_pause; pause += pause / 2) {
      if (!any_outsider_busy() && !census_.is_init_busy()) break;
      stirred = true;
      std::this_thread::sleep_for(pause);
    }
    stirred = stirred || std::ranges::any_of(census_.threads(), [&](int thread) {
                return !is_parked(thread) && census_.is_on_run_queue(thread);
              });
    // A thread may have been asleep only because the log's pipe was full.
    const std::size_t printed = sandbox_.printed();
    tend_();
    quiet = stirred || sandbox_.printed() != printed || outsiders_turns() != turns_seen_ ? 0 : quiet + 1;
    if (scans % 8 == 0) keep_vigil();
  }
  return true;
}

// Leaves the census stale if it found a change, since more may be on the way.
void Conductor::take_census() {
  births_seen_ = shared_->births;
  std::vector<int> owners;
  for (const ThreadSlot& slot : slots()) owners.push_back(slot.thread);
  census_stale_ = census_.refresh();
  for (std::size_t i = 0; i < owners.size(); ++i) {
    if (owners[i] == 0 || census_.contains(owners[i])) continue;
    slots()[i].state = ThreadSlot::awake;
    slots()[i].thread = 0;
  }
}

// A hang is judged by CPU time, so that a busy machine is not mistaken for one.
void Conductor::keep_vigil() {
  stop_if_interrupted();
  tend_();
  const Vigil present{std::chrono::steady_clock::now(), census_.cpu_time()};
  if (!vigil_) vigil_ = present;
  const Duration allowance = booted_ ? patience_ : 5 * patience_;
  if (present.cpu_time - vigil_->cpu_time > allowance) {
    throw TargetFailure("hung: it used {:.1f} s of CPU time without waiting for anything",
                        seconds(allowance));
  }
  if (present.since - vigil_->since > 1min + 10 * allowance) {
    throw Error("the target did not come to rest; the machine may be overloaded");
  }
}

}  // namespace babelspec::testbed
