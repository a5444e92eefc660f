#include "conformance/testbed/network.hpp"

#include <poll.h>

#include <algorithm>

#include "conformance/testbed/interruption.hpp"

namespace babelspec::testbed {

Network::Network(ClockKind clock, std::uint64_t seed) : clock_(clock), random_(seed) {}

Instant Network::now() const {
  if (clock_ == ClockKind::virtual_time) return virtual_now_;
  return Instant(std::chrono::duration_cast<Duration>(std::chrono::steady_clock::now() - real_start_));
}

Link& Network::add_link(std::string name) {
  return links_.emplace_back(Link{.index = links_.size(), .name = std::move(name)});
}

Port& Network::attach(Device& device, Link& link, unsigned host) {
  if (host == 0) host = static_cast<unsigned>(link.ports.size() + 1);
  const auto number = static_cast<std::uint32_t>((link.index + 1) << 16 | host);
  Port port{&device,
            &link,
            device.ports_.size(),
            {0x02, 0xba},
            link.address_of(host, Family::ipv6),
            link.address_of(host, Family::ipv4)};
  store(port.mac, 2, number);

  if (device.ports_.empty()) devices_.push_back(&device);
  return *device.ports_.emplace_back(&link.ports.emplace_back(port));
}

void Network::send(const Port& from, const Datagram& datagram) { send(from, datagram, now(), {}); }

void Network::send(const Port& from, const Datagram& datagram, Instant time, std::vector<Bytes> as_captured) {
  const std::shared_ptr<Frame> frame = blank_frame();
  frame->time = last_frame_ = std::max(last_frame_, time);
  frame->from = &from;
  frame->payload.assign(datagram.payload.begin(), datagram.payload.end());
  frame->datagram = datagram;
  frame->datagram.payload = frame->payload;
  frame->as_captured = std::move(as_captured);
  for (const auto& watcher : watchers_) watcher(frame);

  const Link& link = *from.link;
  for (const Port& port : link.ports) {
    if (!frame->is_for(port) || happens(link.loss)) continue;
    for (int copies = happens(link.duplication) ? 2 : 1; copies > 0; --copies) {
      const Duration jitter(link.jitter > 0us ? random_.next() % link.jitter.count() : 0);
      push({.time = frame->time + link.delay + jitter,
            .device = port.device,
            .errand = std::make_unique<Errand>(Errand{&port, frame})});
    }
  }
}

std::shared_ptr<Frame> Network::blank_frame() {
  if (spare_frames_.empty()) return std::make_shared<Frame>();
  std::shared_ptr<Frame> frame = std::move(spare_frames_.back());
  spare_frames_.pop_back();
  return frame;
}

bool Network::happens(double probability) {
  return probability > 0 && static_cast<double>(random_.next() >> 11) < probability * 0x1p53;
}

void Network::watch(std::function<void(const FramePtr&)> watcher) { watchers_.push_back(std::move(watcher)); }

void Network::watch_arrivals(std::function<void(const Port&, const Frame&)> watcher) {
  arrival_watchers_.push_back(std::move(watcher));
}

void Network::watch_turns(std::function<void(Device&)> watcher) {
  turn_watchers_.push_back(std::move(watcher));
}

void Network::at(Instant time, std::function<void()> action) {
  push({.time = time, .errand = std::make_unique<Errand>(Errand{.action = std::move(action)})});
}

void Network::reschedule(Device& device) {
  const Instant deadline = std::max(device.deadline(), now());
  if (deadline >= device.scheduled_) return;
  device.scheduled_ = deadline;
  push({.time = deadline, .device = &device});
}

void Network::push(Event event) {
  event.order = next_order_++;
  events_.push_back(std::move(event));
  std::ranges::push_heap(events_, [](const Event& a, const Event& b) { return a > b; });
}

void Network::dispatch_next() {
  std::ranges::pop_heap(events_, [](const Event& a, const Event& b) { return a > b; });
  const Event event = std::move(events_.back());
  events_.pop_back();
  virtual_now_ = std::max(virtual_now_, event.time);
  if (event.device == nullptr) return event.errand->action();

  Device& device = *event.device;
  if (event.errand) {
    if (event.errand->port->state == PortState::up)
      give_turn(device, event.errand->port, event.errand->frame.get());
    if (event.errand->frame.use_count() == 1) spare_frames_.push_back(std::move(event.errand->frame));
  } else if (device.scheduled_ == event.time) {
    device.scheduled_ = never;
    if (device.deadline() <= now()) give_turn(device);
  }
  reschedule(device);
}

void Network::give_turn(Device& device, const Port* port, const Frame* frame) {
  latest_device_ = &device;
  if (frame != nullptr) {
    for (const auto& watcher : arrival_watchers_) watcher(*port, *frame);
    device.receive(*port, *frame);
  } else {
    device.run();
  }
  for (const auto& watcher : turn_watchers_) watcher(device);
}

bool Network::run_until(Instant deadline, const std::function<bool()>& done) {
  while (!done || !done()) {
    stop_if_interrupted();
    const auto next = [&] { return events_.empty() ? never : events_.front().time; };
    if (clock_ == ClockKind::real_time) {
      wait_for_devices(std::min(deadline, next()));
      if (now() < std::min(deadline, next())) continue;
    }
    if (next() > deadline) {
      virtual_now_ = std::max(virtual_now_, deadline);
      return done && done();
    }
    dispatch_next();
  }
  return true;
}

void Network::wait_for_devices(Instant deadline) {
  std::vector<pollfd> descriptors;
  std::vector<Device*> owners;
  for (Device* device : devices_) {
    for (const int descriptor : device->descriptors()) {
      descriptors.push_back({descriptor, POLLIN, 0});
      owners.push_back(device);
    }
  }
  // Short enough to notice an interruption that another thread caught.
  const std::chrono::nanoseconds wait = std::clamp<Duration>(deadline - now(), 0us, 200ms);
  const timespec timeout{0, wait.count()};
  if (::ppoll(descriptors.data(), descriptors.size(), &timeout, nullptr) <= 0) return;
  for (std::size_t i = 0; i < descriptors.size(); ++i) {
    if (descriptors[i].revents != 0) give_turn(*owners[i]);
  }
}

}  // namespace babelspec::testbed
