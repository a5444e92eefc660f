#pragma once

// What a case did: its stimuli, for a finding to name, and on request all of its steps in words.

#include <string>
#include <vector>

#include "conformance/script/trace.hpp"

namespace babelspec::script {

// A packet that the script sent on purpose, or something else that it did.
struct Act {
  Instant time;
  std::string deed;          // Such as "A sends" or "A stops sending Hellos".
  std::uint64_t number = 0;  // These two only if there is a packet.
  const Frame* frame = nullptr;
};

// Such as "A sends Hello(...)".
std::string in_words(const Act& act);
// Such as "frame 31 at 12.000 s, on link0: A sends Hello(...)".
std::string to_string(const Act& act);

// The text without its numbers and addresses, by which the rounds of a loop are recognised.
std::string shape_of(std::string_view text);

class Journal {
 public:
  struct Steps {
    std::vector<std::string> setting;  // The fixture's.
    std::vector<std::string> own;
  };

  // While one exists, no step is told.
  class [[nodiscard]] Silence {
   public:
    explicit Silence(int& depth) : depth_(++depth) {}
    Silence(const Silence&) = delete;
    Silence& operator=(const Silence&) = delete;
    ~Silence() { --depth_; }

   private:
    int& depth_;
  };

  void add(Act act);
  // Once the fixture has been set up, what it did is no longer the case's stimulus.
  void end_setting();
  const std::vector<Act>& acts() const { return acts_; }

  void start_telling() { telling_ = true; }
  bool telling() const { return telling_ && silences_ == 0; }
  void tell(const std::string& step);
  Silence silence() { return Silence(silences_); }
  // Tells one step in place of the many that it takes.
  Silence summarise(const std::string& step);
  // With the rounds of each loop given once.
  Steps steps() const;

 private:
  std::vector<Act> acts_;
  Steps steps_;
  bool telling_ = false;
  bool setting_ = true;
  int silences_ = 0;
};

}  // namespace babelspec::script
