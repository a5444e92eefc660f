#pragma once

// Lets Ctrl-C unwind every run in order, so that finished results can be saved.

#include "support/error.hpp"

namespace babelspec::testbed {

struct Interrupted : Error {
  Interrupted() : Error("interrupted") {}
};

// From now on, the first SIGINT, SIGTERM or SIGHUP only sets a flag. A second one of the kind kills.
void catch_interruptions();
bool interrupted();

inline void stop_if_interrupted() {
  if (interrupted()) throw Interrupted();
}

}  // namespace babelspec::testbed
