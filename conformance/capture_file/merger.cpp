#include "conformance/capture_file/merger.hpp"

#include <algorithm>

#include "support/error.hpp"

namespace babelspec::capture {

using namespace std::chrono_literals;

Merger::Merger(std::vector<File> files, std::function<void(std::uint64_t)> before_read)
    : files_(std::move(files)), before_read_(std::move(before_read)) {
  std::ranges::sort(files_, {}, [](const File& file) { return std::tie(file.start, file.path); });
}

bool Merger::is_open(std::size_t index) const {
  return std::ranges::find(open_, index, &Open::file) != open_.end();
}

// A file continues one that has ended. If several have, as when both ends rotate, their names tell which.
std::uint32_t Merger::vantage_for(std::size_t index) {
  const auto likeness = [&](std::size_t other) {
    const std::string& path = files_[index].path;
    return is_open(other) ? -1 : std::ranges::mismatch(path, files_[other].path).in1 - path.begin();
  };
  auto best = std::ranges::max_element(latest_files_, {}, likeness);
  if (best == latest_files_.end() || is_open(*best)) best = latest_files_.insert(latest_files_.end(), index);
  *best = index;
  return static_cast<std::uint32_t>(best - latest_files_.begin());
}

void Merger::open(std::size_t index) {
  File& file = files_[index];
  file.vantage = vantage_for(index);
  try {
    open_.emplace_back(index, file.path, [this, before = std::uint64_t{}](std::uint64_t bytes) mutable {
      before_read_(bytes_ += bytes - std::exchange(before, bytes));
    });
  } catch (const Error& error) {
    if (problem_.empty()) problem_ = fmt::format("{}: {}", file.path, error.what());
    return;
  }
  advance(std::prev(open_.end()));
}

void Merger::advance(std::list<Open>::iterator open) {
  open->frame = open->reader.next();
  if (open->frame != nullptr) return;
  if (problem_.empty() && !open->reader.problem().empty())
    problem_ = fmt::format("{}: {}", files_[open->file].path, open->reader.problem());
  open_.erase(open);
}

const Frame* Merger::next() {
  if (current_ != open_.end()) advance(current_);
  const auto earliest = [this] {
    return std::ranges::min_element(open_, {}, [this](const Open& each) { return time_of(each); });
  };
  while (opened_ < files_.size() && (open_.empty() || files_[opened_].start < time_of(*earliest())))
    open(opened_++);
  current_ = earliest();
  if (current_ == open_.end()) return nullptr;

  File& file = files_[current_->file];
  const std::vector<Interface>& own = current_->reader.interfaces();
  while (current_->interfaces.size() < own.size()) {
    Interface interface = own[current_->interfaces.size()];
    interface.section = interface.index == 0 ? sections_++ : interfaces_[current_->interfaces.back()].section;
    interface.vantage = file.vantage;
    current_->interfaces.push_back(static_cast<std::uint32_t>(interfaces_.size()));
    interfaces_.push_back(std::move(interface));
  }
  const Frame& frame = *current_->frame;
  frame_ = {frame_.number + 1, time_of(*current_), current_->interfaces[frame.interface], frame.bytes,
            frame.length};
  if (file.frames++ == 0) file.first_frame = frame_.number;
  file.last_frame = frame_.number;
  file.end = frame_.time;
  return &frame_;
}

bool Merger::was_capturing(std::uint32_t vantage, babel::Instant time) const {
  const std::size_t latest = latest_files_[vantage];
  if (files_[latest].start < time - 1s) return is_open(latest) || files_[latest].end > time + 1s;
  return std::ranges::any_of(std::span(files_).first(latest), [&](const File& file) {
    return file.vantage == vantage && file.start < time - 1s && file.end > time + 1s;
  });
}

}  // namespace babelspec::capture
