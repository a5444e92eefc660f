#pragma once

#include "conformance/explore/play/hearsay.hpp"
#include "conformance/explore/play/packer.hpp"
#include "conformance/explore/play/path.hpp"
#include "conformance/script/bed.hpp"

namespace babelspec::explore {

// A neighbour of a conversation. It does what its steps say, and between them keeps its promises: Hellos,
// IHUs and the refreshing of its routes. It selects no route and passes nothing on.
class Partner final : public Device {
 public:
  Partner(script::Bed& bed, const Clause& meeting, Hearsay& hearsay);

  script::Neighbour& neighbour() const { return neighbour_; }

  // Fills the target's Hello history with a quick burst.
  void greet();
  void say(const std::vector<Clause>& messages);
  void change(const Clause& conduct);

  // The frame lasts for as long as the bed does.
  void receive(const Port& port, const Frame& frame) override;
  Instant deadline() const override;
  void run() override;

 private:
  struct Announcement {
    Route route;
    Instant due = never;
    Instant sent;
    bool forgotten = false;
  };

  Instant now() const { return bed_.now(); }
  Timestamp timestamp() const { return neighbour_.timestamp_now(); }
  Packer packer() const { return {neighbour_, styles_}; }
  void send(Packer& packer);

  void add_message(Packer& packer, const Clause& message);
  void add_update(Packer& packer, const Clause& message);
  void add_retraction(Packer& packer, const Clause& message);
  void add_hello(Packer& packer, bool unicast, bool scheduled);
  void add_refresh(Packer& packer, const Destination& destination, Announcement& announcement);
  void send_hello_and_ihu();
  void restart();

  void hear(const Frame& frame);
  void answer(const AckRequest& request);
  void answer(const RouteRequest& request);
  void answer(const SeqnoRequest& request);
  void hasten(Announcement& announcement) const;

  script::Bed& bed_;
  Hearsay& hearsay_;
  script::Neighbour& neighbour_;  // With no habits of its own.
  Path path_;

  std::set<Style> styles_;
  std::set<Requests> answered_{Requests::route, Requests::ack};
  bool hellos_ = true;
  bool ihus_;
  bool timestamps_;
  int rxcost_ = 96;
  Duration hello_interval_ = 4s;

  Instant hello_timer_ = never;
  std::optional<Echo> echo_;
  int ack_requests_ = 0;
  std::uint8_t restarts_ = 0;
  std::map<Destination, Announcement> announcements_;
};

}  // namespace babelspec::explore
