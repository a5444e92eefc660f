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
  // It is while it reports that the script has ended.
  bool is_init_busy() const;
  // How often the threads have been given a CPU. It stays 0 on a kernel without scheduler statistics.
  std::uint64_t turns() const;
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
