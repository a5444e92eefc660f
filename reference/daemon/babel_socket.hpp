#pragma once

#include <ctime>
#include <optional>

#include "reference/wire/datagram.hpp"
#include "support/descriptor.hpp"

namespace babelspec::daemon {

// Babel's UDP port on one interface. With a socket each, nothing listens on the other interfaces, and a
// flood on one link cannot crowd out another's Hellos.
class BabelSocket {
 public:
  struct Received {
    babel::Datagram datagram;
    std::optional<timespec> arrival;  // By the kernel's wall clock.
  };

  BabelSocket(babel::Family family, unsigned index);

  int descriptor() const { return socket_.get(); }

  // The kernel forgets the membership when the interface leaves the namespace or loses its IP layer.
  void join_group();

  // Returns 0, or why the datagram was lost, as an errno value.
  int send(const babel::Datagram& datagram);
  // The payload lies in `buffer`. Never waits.
  std::optional<Received> receive(std::span<std::uint8_t> buffer);

 private:
  babel::Family family_;
  unsigned index_;
  Descriptor socket_;
};

}  // namespace babelspec::daemon
