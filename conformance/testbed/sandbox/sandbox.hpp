#pragma once

#include <sys/types.h>

#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/testbed/sandbox/file_system.hpp"
#include "conformance/testbed/sandbox/protocol.hpp"
#include "support/descriptor.hpp"

namespace babelspec::testbed {

// How a script ended.
struct Ending {
  int wait_status = 0;

  bool succeeded() const { return wait_status == 0; }
  // By a signal other than SIGTERM.
  bool crashed() const;
};

// Such as "exited with status 1".
std::string to_string(Ending ending);

// The last lines of a log, to be appended to an error message.
std::string quote_log(std::string_view log);

// Network, mount, PID and IPC namespaces with no path to the machine's network, for one shell script.
// Nothing in them outlives this object, or this process, however that ends.
class Sandbox {
 public:
  static constexpr std::size_t log_limit = 16 << 10;

  struct Activity {
    std::chrono::microseconds cpu_time{};  // Of all that the script has run, dead or alive.
    bool busy = false;                     // Some process is running, or waiting for a CPU or a disk.
  };

  // `environment` holds NAME=VALUE, and adds to this process's.
  explicit Sandbox(const std::vector<std::string>& environment, const Folders& folders = {},
                   std::size_t tunnels = 0);
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox();

  int get(Handle handle) const { return handles_[static_cast<std::size_t>(handle)].get(); }
  Descriptor take(Handle handle) { return std::move(handles_[static_cast<std::size_t>(handle)]); }

  // An open /dev/net/tun of the inner namespace, if there is one left.
  Descriptor take_tunnel();

  // Creates or replaces a file in the script's working folder, which is in memory.
  Descriptor add_file(const std::string& name, std::string_view content);
  void run(const std::string& script);

  // On the virtual clock, nothing runs but in answer to a request.
  void ask(Request request);
  // Waits up to `limit` for that answer or a script's end, reading its output meanwhile.
  std::optional<Report> await_report(std::chrono::microseconds limit);
  std::optional<Ending> ending() const { return ending_; }
  // Has no value until the reload script has ended.
  std::optional<Ending> reload_ending() const { return reload_ending_; }
  Activity activity() const;

  // Waits up to `limit` for the script to end, reading its output meanwhile.
  std::optional<Ending> wait(std::chrono::microseconds limit);
  // These can be read when await_report() has something to do.
  std::vector<int> descriptors() const { return {control_.get(), output_.get()}; }
  // The last log_limit bytes of its output.
  std::string log();
  // How much of its output has been read so far.
  std::size_t printed() const { return printed_; }

 private:
  void receive_handles();
  void read_output();
  void end();

  pid_t process_ = -1;
  Descriptor control_;
  Descriptor output_;
  std::array<Descriptor, handle_count> handles_;
  std::vector<Descriptor> tunnels_;
  std::optional<Ending> ending_;
  std::optional<Ending> reload_ending_ = Ending{};
  std::string log_;
  std::size_t printed_ = 0;
};

}  // namespace babelspec::testbed
