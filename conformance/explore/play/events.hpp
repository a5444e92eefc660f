#pragma once

#include "conformance/explore/model/record.hpp"
#include "conformance/script/bed.hpp"

namespace babelspec::explore {

// Sets the target up, makes events happen to it, and keeps count of what it can have noticed by when.
class Events {
 public:
  explicit Events(script::Bed& bed) : bed_(bed), links_(bed.target().links) {}

  void set_up(const Clause& setting);
  void start();
  void strike(const Clause& event);

  // By then it has had time to notice all that has happened.
  Instant noticed_by() const { return noticed_by_; }
  void fill_in(Record& record) const;

 private:
  // When something was so.
  struct Switch {
    Spans earlier;
    std::optional<Instant> since;

    void set(bool on, Instant now);
    Spans spans() const { return since ? earlier | Span{*since, dusk} : earlier; }
  };
  struct LinkHistory {
    Switch up;
    Switch has_ipv4;
    Spans unnoticed;
    std::map<Address, Switch> addresses;
  };

  void strike_link(const Clause& event);
  void restart(const std::function<void()>& stop, const std::function<void()>& start);
  void look_at(script::LinkName link);

  script::Bed& bed_;
  std::vector<LinkHistory> links_;
  Switch running_;
  Spans busy_;  // Starting or reloading.
  std::vector<Destination> originated_;
  std::map<Destination, Switch> static_routes_;
  std::vector<Instant> restarts_;
  Instant first_kill_ = dusk;
  Instant noticed_by_;
};

}  // namespace babelspec::explore
