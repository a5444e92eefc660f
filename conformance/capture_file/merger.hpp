#pragma once

// Reads several files as one, in order of time, and numbers the frames as mergecap would. A file is open only
// while it has frames to give.

#include <list>

#include "conformance/capture_file/reader.hpp"

namespace babelspec::capture {

class Merger final : public FrameSource {
 public:
  struct File {
    std::string path;
    babel::Instant start;     // Of its first frame, with the shift.
    babel::Duration shift{};  // Added to its times, since its clock is not the others'.

    // These are filled in as it is read.
    std::uint32_t vantage = 0;
    std::uint64_t frames = 0;
    std::uint64_t first_frame = 0;
    std::uint64_t last_frame = 0;
    babel::Instant end;
  };

  // `before_read` is told how many bytes were read so far, and may throw to stop.
  Merger(std::vector<File> files, std::function<void(std::uint64_t)> before_read);

  const Frame* next() override;
  const std::vector<Interface>& interfaces() const override { return interfaces_; }
  const std::string& problem() const override { return problem_; }

  const std::vector<File>& files() const { return files_; }  // In order of their start.
  std::size_t current_file() const { return current_->file; }
  std::size_t vantages() const { return latest_files_.size(); }
  // Whether a file of that vantage began well before `time`, and goes on well past it as far as is known.
  bool was_capturing(std::uint32_t vantage, babel::Instant time) const;

 private:
  struct Open {
    Open(std::size_t index, const std::string& path, std::function<void(std::uint64_t)> before_read)
        : file(index), input(path, std::move(before_read)), reader(input) {}

    std::size_t file;
    FileInput input;
    Reader reader;
    const Frame* frame = nullptr;
    std::vector<std::uint32_t> interfaces;  // The merger's number for each of the reader's.
  };

  void open(std::size_t index);
  void advance(std::list<Open>::iterator open);
  std::uint32_t vantage_for(std::size_t index);
  bool is_open(std::size_t index) const;
  babel::Instant time_of(const Open& open) const { return open.frame->time + files_[open.file].shift; }

  std::vector<File> files_;
  std::function<void(std::uint64_t)> before_read_;
  std::uint64_t bytes_ = 0;
  std::size_t opened_ = 0;
  std::list<Open> open_;
  std::list<Open>::iterator current_ = open_.end();
  std::vector<std::size_t> latest_files_;  // Of each vantage.
  std::vector<Interface> interfaces_;
  std::uint32_t sections_ = 0;
  Frame frame_;
  std::string problem_;
};

}  // namespace babelspec::capture
