#include "conformance/testbed/interruption.hpp"

#include <atomic>
#include <csignal>

namespace babelspec::testbed {
namespace {

std::atomic<bool> interruption_seen = false;

}  // namespace

void catch_interruptions() {
  struct sigaction action{};
  action.sa_handler = [](int) { interruption_seen = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
  // Under nohup, a hang-up stays ignored.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
}

bool interrupted() { return interruption_seen.load(std::memory_order_relaxed); }

}  // namespace babelspec::testbed
