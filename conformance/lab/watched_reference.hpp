#pragma once

#include <functional>

#include "conformance/testbed/reference_speaker.hpp"

namespace babelspec::lab {

// The reference with a forwarding table that is kept by its watcher, so forwarding() knows of no route.
class WatchedReference final : public testbed::ReferenceSpeaker {
 public:
  // The port is null if packets are no longer forwarded.
  using Watcher = std::function<void(const babel::Prefix&, const testbed::Port*)>;

  WatchedReference(testbed::Network& network, testbed::Setup setup, testbed::ReferenceConfig config,
                   Watcher watcher)
      : ReferenceSpeaker(network, std::move(setup), std::move(config)), watcher_(std::move(watcher)) {}

 private:
  void forward(const babel::Prefix& prefix, const babel::Gateway& gateway) override {
    watcher_(prefix, ports()[gateway.interface]);
  }
  void block(const babel::Prefix& prefix) override { watcher_(prefix, nullptr); }
  void remove(const babel::Prefix& prefix) override { watcher_(prefix, nullptr); }

  Watcher watcher_;
};

}  // namespace babelspec::lab
