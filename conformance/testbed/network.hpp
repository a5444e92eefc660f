#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "conformance/testbed/link.hpp"
#include "reference/router/environment.hpp"

namespace babelspec::testbed {

enum class ClockKind : std::uint8_t { virtual_time, real_time };

inline std::string_view to_string(ClockKind kind) {
  return kind == ClockKind::real_time ? "real" : "virtual";
}

// Anything with ports: a router or a scripted neighbour. It runs only when the network calls it.
class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  virtual void receive(const Port& port, const Frame& frame) = 0;
  // run() is called at deadline(), which is asked for again after every call.
  virtual Instant deadline() const = 0;
  virtual void run() = 0;
  // On the real clock, run() is also called when one of these can be read.
  virtual std::vector<int> descriptors() const { return {}; }

  const std::vector<Port*>& ports() const { return ports_; }

 private:
  friend class Network;
  std::vector<Port*> ports_;
  Instant scheduled_ = never;
};

// The wire and the clock. Time starts at zero. On the virtual clock it jumps from one event to the next,
// and a run is determined by its seed. Devices stay alive for as long as the network is run.
class Network {
 public:
  using FramePtr = std::shared_ptr<const Frame>;

  Network(ClockKind clock, std::uint64_t seed);

  ClockKind clock() const { return clock_; }
  Instant now() const;
  Random& random() { return random_; }

  Link& add_link(std::string name);
  std::deque<Link>& links() { return links_; }
  // By default hosts are numbered from 1 in turn.
  Port& attach(Device& device, Link& link, unsigned host = 0);

  void send(const Port& from, const Datagram& datagram);
  // For what a real network stack sent a moment ago.
  void send(const Port& from, const Datagram& datagram, Instant time, std::vector<Bytes> as_captured);
  // The watcher sees each frame as it is sent, whether or not it arrives.
  void watch(std::function<void(const FramePtr&)> watcher);
  // This one sees a frame at each port that it reaches, before the device does.
  void watch_arrivals(std::function<void(const Port&, const Frame&)> watcher);
  // This one is called whenever a device has received or run.
  void watch_turns(std::function<void(Device&)> watcher);
  // The device that was called last, which is the one to blame if run_until() throws.
  const Device* latest_device() const { return latest_device_; }

  void at(Instant time, std::function<void()> action);
  // To be called when a device's deadline moved other than in receive() or run().
  void reschedule(Device& device);

  // Runs until `done` holds, and returns true, or else until `deadline`.
  bool run_until(Instant deadline, const std::function<bool()>& done = {});

 private:
  // A frame to be delivered at a port, or else an action.
  struct Errand {
    const Port* port = nullptr;
    std::shared_ptr<Frame> frame;
    std::function<void()> action;
  };

  // The heap moves these about, so they are small.
  struct Event {
    Instant time;
    std::uint64_t order = 0;
    Device* device = nullptr;  // To be run, unless there is an errand.
    std::unique_ptr<Errand> errand;

    friend bool operator>(const Event& a, const Event& b) {
      return a.time != b.time ? a.time > b.time : a.order > b.order;
    }
  };

  void push(Event event);
  void dispatch_next();
  void give_turn(Device& device, const Port* port = nullptr, const Frame* frame = nullptr);
  void wait_for_devices(Instant deadline);
  std::shared_ptr<Frame> blank_frame();
  bool happens(double probability);

  ClockKind clock_;
  SeededRandom random_;
  std::chrono::steady_clock::time_point real_start_ = std::chrono::steady_clock::now();
  Instant virtual_now_;
  Instant last_frame_;
  std::deque<Link> links_;
  std::vector<Device*> devices_;
  std::vector<std::function<void(const FramePtr&)>> watchers_;
  std::vector<std::function<void(const Port&, const Frame&)>> arrival_watchers_;
  std::vector<std::function<void(Device&)>> turn_watchers_;
  const Device* latest_device_ = nullptr;
  std::vector<Event> events_;  // A heap, earliest first.
  std::uint64_t next_order_ = 0;
  std::vector<std::shared_ptr<Frame>> spare_frames_;  // Delivered, and kept by no watcher.
};

}  // namespace babelspec::testbed
