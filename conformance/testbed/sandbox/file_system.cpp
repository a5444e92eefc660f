#include "conformance/testbed/sandbox/file_system.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <mntent.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstdlib>
#include <system_error>

#include "support/descriptor.hpp"

namespace babelspec::testbed {
namespace {

int attempt(int result, const std::string& action) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), "cannot " + action);
  return result;
}

// With the usual ones, and each before those inside it.
std::vector<std::string> scratch_folders(std::vector<std::string> folders) {
  const char* const home = std::getenv("HOME");
  folders.insert(folders.end(), {"/tmp", "/var", "/dev/shm", home != nullptr ? home : ""});
  std::vector<std::string> paths;
  for (const std::string& folder : folders) {
    std::array<char, PATH_MAX> path;
    if (::realpath(folder.c_str(), path.data()) != nullptr && path[1] != '\0')
      paths.emplace_back(path.data());
  }
  std::ranges::sort(paths);
  return paths;
}

bool is_below(const std::string& path, const std::string& folder) { return path.starts_with(folder + "/"); }

std::vector<std::string> mount_points() {
  std::vector<std::string> points;
  FILE* table = ::setmntent("/proc/self/mounts", "r");
  attempt(table != nullptr ? 0 : -1, "list the mounts");
  while (const mntent* entry = ::getmntent(table)) points.emplace_back(entry->mnt_dir);
  ::endmntent(table);
  return points;
}

std::vector<std::string> subfolders(const std::string& folder) {
  std::vector<std::string> paths;
  DIR* listing = ::opendir(folder.c_str());
  if (listing == nullptr) return paths;
  while (const dirent* entry = ::readdir(listing)) {
    const std::string name = entry->d_name;
    if (entry->d_type == DT_DIR && name != "." && name != "..") paths.emplace_back(folder).append("/" + name);
  }
  ::closedir(listing);
  return paths;
}

// Lays memory over folders. One that cannot have that stays read-only.
class Overlays {
 public:
  void cover(const std::string& folder, int depth = 0) {
    const auto holds_it = [&](const std::string& other) {
      return other == folder || is_below(folder, other);
    };
    if (depth > 2 || std::ranges::any_of(covered_, holds_it)) return;
    // An overlay would hide what is mounted below it.
    if (std::ranges::any_of(mounts_, [&](const std::string& point) { return is_below(point, folder); })) {
      for (const std::string& path : subfolders(folder)) cover(path, depth + 1);
    } else if (mount_over(folder)) {
      covered_.push_back(folder);
    }
  }

 private:
  bool mount_over(const std::string& folder) {
    // By descriptor, since the path may hold what separates the options.
    const Descriptor lower(::open(folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
    const std::string upper = "/run/.upper" + std::to_string(++count_);
    const std::string work = upper + ".work";
    const std::string options =
        "lowerdir=/proc/self/fd/" + std::to_string(lower.get()) + ",upperdir=" + upper + ",workdir=" + work;
    struct stat status{};
    return ::fstat(lower.get(), &status) == 0 && ::mkdir(upper.c_str(), 0) == 0 &&
           ::chmod(upper.c_str(), status.st_mode) == 0 && ::mkdir(work.c_str(), 0700) == 0 &&
           ::mount("overlay", folder.c_str(), "overlay", 0, options.c_str()) == 0;
  }

  std::vector<std::string> mounts_ = mount_points();
  std::vector<std::string> covered_{"/run"};
  int count_ = 0;
};

bool set_read_only(const char* path, bool read_only, unsigned flags) {
  mount_attr change{};
  (read_only ? change.attr_set : change.attr_clr) = MOUNT_ATTR_RDONLY;
  return ::mount_setattr(AT_FDCWD, path, flags, &change, sizeof change) == 0;
}

// With no syslog daemon in reach, syslog() may write to the console. That would spill onto the machine's
// screen, and a thread that waits for so slow a device looks idle, so virtual time would run on without it.
void hide_machine_logs() {
  for (const char* path : {"/dev/console", "/dev/kmsg", "/dev/log", "/dev/tty"}) {
    if (::access(path, F_OK) == 0)
      attempt(::mount("/dev/null", path, nullptr, MS_BIND, nullptr), std::string("hide ") + path);
  }
}

}  // namespace

void mount_file_system(const Folders& folders) {
  attempt(::mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr), "make mounts private");
  attempt(::mount("proc", "/proc", "proc", MS_NOSUID | MS_NODEV | MS_NOEXEC, nullptr), "mount /proc");
  std::vector<Descriptor> writable;
  writable.reserve(folders.writable.size());
  for (const std::string& folder : folders.writable) {
    writable.emplace_back(
        attempt(::open_tree(AT_FDCWD, folder.c_str(), OPEN_TREE_CLONE | OPEN_TREE_CLOEXEC | AT_RECURSIVE),
                "open " + folder));
  }

  // Linux before 5.12 cannot do this.
  if (set_read_only("/", true, AT_RECURSIVE)) set_read_only("/proc", false, 0);
  // This also hides the control sockets of the machine's own routing daemons.
  attempt(::mount("tmpfs", "/run", "tmpfs", MS_NOSUID | MS_NODEV, "size=256m,mode=755"), "mount /run");
  hide_machine_logs();
  Overlays overlays;
  for (const std::string& folder : scratch_folders(folders.scratch)) overlays.cover(folder);
  for (std::size_t i = 0; i < writable.size(); ++i) {
    const std::string& folder = folders.writable[i];
    attempt(::move_mount(writable[i].get(), "", AT_FDCWD, folder.c_str(), MOVE_MOUNT_F_EMPTY_PATH),
            "make " + folder + " writable");
  }
}

}  // namespace babelspec::testbed
