#include "reference/mac/protected_interface.hpp"

#include "reference/mac/signature.hpp"

namespace babel {

Bytes ProtectedInterface::fresh(std::size_t size) const {
  Bytes octets;
  while (octets.size() < size) append(octets, random.next());
  return octets;
}

// Section 4.2.
void ProtectedInterface::send(Datagram datagram) {
  const Bytes packet = sign(datagram, {counter, index}, config.keys);
  if (++counter == 0) index = fresh(own_index_size);
  datagram.payload = packet;
  network.send(id, datagram);
}

}  // namespace babel
