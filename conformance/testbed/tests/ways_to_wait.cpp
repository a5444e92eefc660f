#include "conformance/testbed/tests/ways_to_wait.hpp"

#include <fcntl.h>
#include <linux/futex.h>
#include <mqueue.h>
#include <netinet/in.h>
#include <poll.h>
#include <semaphore.h>
#include <sys/epoll.h>
#include <sys/sem.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <mutex>
#include <source_location>
#include <thread>

#include "support/descriptor.hpp"

namespace toy {
namespace {

using namespace std::chrono_literals;
using babelspec::Descriptor;

constexpr timespec second{1, 0};

void check(bool holds, std::source_location where = std::source_location::current()) {
  if (holds) return;
  std::fprintf(stderr, "line %u does not hold; errno is %d\n", where.line(), errno);
  std::abort();
}

bool fails_with(int error, long result) { return result == -1 && errno == error; }

timespec in_a_second(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return {now.tv_sec + 1, now.tv_nsec};
}

void handle(int signal) {
  std::signal(signal, [](int) {});
}

sigset_t blocked(int signal) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, signal);
  pthread_sigmask(SIG_BLOCK, &set, nullptr);
  return set;
}

Actions with_a_time_limit() {
  return {
      {"poll", [] { check(poll(nullptr, 0, 1000) == 0); }},
      {"ppoll", [] { check(ppoll(nullptr, 0, &second, nullptr) == 0); }},
      {"pselect", [] { check(pselect(0, nullptr, nullptr, nullptr, &second, nullptr) == 0); }},
      {"select",
       [] {
         const Descriptor quiet(socket(AF_INET6, SOCK_DGRAM, 0));
         fd_set set{};
         FD_SET(quiet.get(), &set);
         timeval limit{1, 0};
         check(select(quiet.get() + 1, &set, nullptr, nullptr, &limit) == 0);
         check(!FD_ISSET(quiet.get(), &set) && !timerisset(&limit));
       }},
      {"epoll",
       [] {
         epoll_event event{};
         check(epoll_wait(Descriptor(epoll_create1(0)).get(), &event, 1, 1000) == 0);
       }},
      {"nanosleep", [] { check(nanosleep(&second, nullptr) == 0); }},
      {"system_call", [] { check(syscall(SYS_nanosleep, &second, nullptr) == 0); }},
      {"sleep_until",
       [] {
         const timespec end = in_a_second(CLOCK_REALTIME);
         check(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &end, nullptr) == 0);
       }},
      {"sigtimedwait",
       [] {
         const sigset_t set = blocked(SIGUSR1);
         check(fails_with(EAGAIN, sigtimedwait(&set, nullptr, &second)));
       }},
      {"message_queue",
       [] {
         const mq_attr shape{.mq_maxmsg = 1, .mq_msgsize = 1};
         const Descriptor queue(mq_open("/toy", O_CREAT | O_RDWR, 0600, &shape));
         const timespec end = in_a_second(CLOCK_REALTIME);
         char message = 0;
         check(fails_with(ETIMEDOUT, mq_timedreceive(queue.get(), &message, 1, nullptr, &end)));
       }},
  };
}

Actions on_a_lock() {
  return {
      {"futex",
       [] {
         int word = 0;
         check(fails_with(ETIMEDOUT, syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, &second)));
       }},
      {"condition",
       [] {
         std::mutex mutex;
         std::unique_lock lock(mutex);
         std::condition_variable().wait_for(lock, 1s, [] { return false; });
       }},
      {"semaphore",
       [] {
         sem_t semaphore;
         sem_init(&semaphore, 0, 0);
         const timespec end = in_a_second(CLOCK_REALTIME);
         check(fails_with(ETIMEDOUT, sem_timedwait(&semaphore, &end)));
       }},
      {"system_v_semaphore",
       [] {
         sembuf take{0, -1, 0};
         check(fails_with(EAGAIN, semtimedop(semget(IPC_PRIVATE, 1, 0600), &take, 1, &second)));
       }},
  };
}

Descriptor socket_with_timeout(int type) {
  Descriptor result(socket(AF_INET6, type, 0));
  timeval timeout{1, 0};
  socklen_t size = sizeof timeout;
  setsockopt(result.get(), SOL_SOCKET, SO_RCVTIMEO, &timeout, size);
  check(getsockopt(result.get(), SOL_SOCKET, SO_RCVTIMEO, &timeout, &size) == 0 && timeout.tv_sec == 1);
  return result;
}

Actions on_a_socket() {
  return {
      {"receive_timeout",
       [] { check(fails_with(EAGAIN, recv(socket_with_timeout(SOCK_DGRAM).get(), nullptr, 0, 0))); }},
      {"accept_timeout",
       [] {
         const Descriptor listener = socket_with_timeout(SOCK_STREAM);
         listen(listener.get(), 1);
         check(fails_with(EAGAIN, accept(listener.get(), nullptr, nullptr)));
       }},
      {"send_timeout",
       [] {
         int ends[2];
         check(socketpair(AF_UNIX, SOCK_DGRAM, 0, ends) == 0);
         const Descriptor near(ends[0]), far(ends[1]);
         const timeval timeout{1, 0};
         setsockopt(near.get(), SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
         while (write(near.get(), "", 1) == 1) continue;
         check(errno == EAGAIN);
       }},
  };
}

void start_timer(sigevent event) {
  timer_t timer{};
  const itimerspec setting{{}, second};
  check(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0 &&
        timer_settime(timer, 0, &setting, nullptr) == 0);
}

int periodic_timerfd() {
  const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  const itimerspec setting{second, in_a_second(CLOCK_MONOTONIC)};
  check(timerfd_settime(timer, TFD_TIMER_ABSTIME, &setting, nullptr) == 0);
  return timer;
}

Actions for_a_timer() {
  return {
      {"alarm",
       [] {
         handle(SIGALRM);
         alarm(1);
         pause();
       }},
      {"interval_timer",
       [] {
         const sigset_t set = blocked(SIGALRM);
         static const itimerval setting{{1, 0}, {1, 0}};
         static const int started = setitimer(ITIMER_REAL, &setting, nullptr);
         check(started == 0 && sigwaitinfo(&set, nullptr) == SIGALRM);
       }},
      {"posix_timer",
       [] {
         const sigset_t set = blocked(SIGUSR1);
         start_timer({.sigev_value = {.sival_int = 7}, .sigev_signo = SIGUSR1, .sigev_notify = SIGEV_SIGNAL});
         siginfo_t info{};
         check(sigwaitinfo(&set, &info) == SIGUSR1 && info.si_value.sival_int == 7);
       }},
      {"timerfd",
       [] {
         const Descriptor timer(timerfd_create(CLOCK_MONOTONIC, 0));
         const itimerspec setting{{}, second};
         timerfd_settime(timer.get(), 0, &setting, nullptr);
         pollfd event{timer.get(), POLLIN, 0};
         check(poll(&event, 1, -1) == 1);
       }},
      {"timerfd_read",
       [] {
         static const int timer = periodic_timerfd();
         std::uint64_t expiries = 0;
         check(read(timer, &expiries, sizeof expiries) > 0 && expiries == 1);
       }},
  };
}

pid_t child_that_lives(std::chrono::milliseconds life) {
  const pid_t child = fork();
  if (child != 0) return child;
  std::this_thread::sleep_for(life);
  _exit(0);
}

Actions for_another() {
  return {
      {"thread",
       [] {
         int ends[2];
         check(pipe(ends) == 0);
         const std::jthread sleeper([&] {
           sleep(1);
           close(ends[1]);
         });
         char nothing = 0;
         check(read(Descriptor(ends[0]).get(), &nothing, 1) == 0);
       }},
      {"child", [] { check(waitpid(child_that_lives(1s), nullptr, 0) > 0); }},
      {"program", [] { check(std::system("sleep 1") == 0); }},
      {"ignored_signal",
       [] {
         child_that_lives(400ms);
         epoll_event event{};
         check(epoll_wait(Descriptor(epoll_create1(0)).get(), &event, 1, 1000) == 0);
       }},
      {"handled_signal",
       [] {
         handle(SIGCHLD);
         child_that_lives(400ms);
         timespec left{};
         check(fails_with(EINTR, nanosleep(&second, &left)) && nanosleep(&left, nullptr) == 0);
       }},
  };
}

void spin(const std::function<std::chrono::nanoseconds()>& read, const std::function<void()>& turn = [] {}) {
  for (const auto end = read() + 1s; read() < end;) turn();
}

Actions without_a_pause() {
  static constexpr auto steady = [] { return std::chrono::steady_clock::now().time_since_epoch(); };
  static constexpr auto by = [](void (*read)(timespec*)) {
    spin([read] {
      timespec now{};
      read(&now);
      return now.tv_sec * 1s + now.tv_nsec * 1ns;
    });
  };
  return {
      {"spin", [] { spin(steady); }},
      {"zero_timeout", [] { spin(steady, [] { poll(nullptr, 0, 0); }); }},
      {"yield", [] { spin(steady, sched_yield); }},
      {"timespec_get", [] { by([](timespec* now) { timespec_get(now, TIME_UTC); }); }},
  };
}

}  // namespace

Actions ways_to_wait() {
  Actions all;
  for (const auto kind :
       {with_a_time_limit, on_a_lock, on_a_socket, for_a_timer, for_another, without_a_pause})
    all.merge(kind());
  return all;
}

}  // namespace toy
