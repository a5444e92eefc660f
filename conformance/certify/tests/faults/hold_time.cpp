// Faults in section 3.5.4: the hold time.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {

FAULT("has no hold time",
      "8966/3.5.4/retracted-prefix-held 8966/3.5.4/prefix-held 8966/3.5.4/hold-outlasts-neighbours "
      "8966/3.5.4/hold-outlasts-stray") {
  rig.wiring.never_blocks = true;
}

FAULT("sits out the hold time", "8966/3.5.4/hold-ends-with-new-route") {
  rig.wiring.on_install = [held = std::set<Prefix>()](const Prefix& prefix, Gateway* gateway) mutable {
    return gateway == nullptr ? held.insert(prefix).second : !held.contains(prefix);
  };
}

FAULT("holds a prefix for ever", "8966/3.5.4/hold-expires") {
  rig.wiring.on_remove = [](auto&) { return false; };
}

FAULT("pays no heed to Acknowledgments", "8966/3.5.4/hold-ends-when-acknowledged") {
  rig.drop_in<Ack>(always);
}

FAULT("ends the hold at the first Acknowledgment", "8966/3.5.4/hold-awaits-every") {
  rig.in<Ack>([&](auto&, Item& item) {
    for (const auto& each : rig.router()->neighbours()) rig.feed(each.interface, each.address, {{item.raw}});
  });
}

FAULT("takes any Acknowledgment for the one that it awaits", "8966/3.5.4/hold-outlasts-stray") {
  const auto awaited = std::make_shared<std::map<Address, int>>();
  rig.out<AckRequest>([awaited](auto& request, Item& item) {
    (*awaited)[item.packet->datagram.destination] = request.opaque;
  });
  rig.in<Ack>([awaited](auto&, Item& item) { item.raw = ack((*awaited)[item.packet->datagram.source]); });
}

FAULT("leaves the hold timer running under a new route", "8966/3.5.4/new-route-outlives") {
  rig.wiring.on_install = [&rig](const Prefix& prefix, Gateway* gateway) {
    if (gateway == nullptr && rig.setup().originated.empty())
      rig.later(56s, [&rig, prefix] { rig.unhold(prefix); });
    return true;
  };
}

}  // namespace babelspec::faults
