#pragma once

#include <chrono>
#include <map>
#include <vector>

#include "support/descriptor.hpp"

namespace babelspec::testbed {

// The threads of a sandbox, other than its init process, as its /proc shows them.
class Census {
 public:
  explicit Census(int proc_folder);

  // Looks for new threads and forgets the dead. Returns whether there were any of either.
  bool refresh();
  std::vector<int> threads() const;
  bool contains(int thread) const { return threads_.contains(thread); }

  // Whether it is running, waiting for a CPU or waiting for a disk: anything but asleep or dead.
  bool is_busy(int thread) const;
  // A thread shows as asleep from just before it is, and may be kept from its CPU for long in between.
  // This is the slower question that sees through that, where the kernel allows it to be asked.
  bool is_on_run_queue(int thread) const;
  // The init process is busy while it reports that the script has ended.
  bool is_init_busy() const;
  // How often it has been given a CPU. That stays 0 on a kernel without scheduler statistics.
  std::uint64_t turns(int thread) const;
  // Of the threads that are alive.
  std::chrono::microseconds cpu_time() const;

 private:
  struct Files {
    Descriptor stat;
    Descriptor schedstat;
  };

  int proc_folder_;
  Descriptor init_;
  std::map<int, Files> threads_;
};

}  // namespace babelspec::testbed
