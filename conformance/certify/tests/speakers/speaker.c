// One thread blocks in recvfrom, one sleeps between Hellos, and each reply has a POSIX timer. See README.md.

#define _GNU_SOURCE  // NOLINT(bugprone-reserved-identifier): the C library asks for this name.

#include <net/if.h>
#include <netinet/in.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { PORT = 6696, ACK_REQUEST = 2, ACK = 3, HELLO = 4, IHU = 5, UPDATE = 8, ROUTE_REQUEST = 9, MOST = 64 };

static int udp;
static long percent;
static struct sockaddr_in6 groups[MOST];
static int group_count;

static void send_tlv(const struct sockaddr_in6* to, int type, const unsigned char* body, int length) {
  unsigned char packet[6 + 255] = {
      42, 2, 0, (unsigned char)(2 + length), (unsigned char)type, (unsigned char)length};
  memcpy(packet + 6, body, length);
  sendto(udp, packet, 6 + length, 0, (const struct sockaddr*)to, sizeof *to);
}

static void* send_hellos(void* unused) {
  for (unsigned seqno = 0;; ++seqno) {
    const unsigned char hello[] = {0,        0,        (unsigned char)(seqno >> 8), (unsigned char)seqno,
                                   400 >> 8, 400 & 255};
    for (int i = 0; i < group_count; ++i) send_tlv(&groups[i], HELLO, hello, sizeof hello);
    sleep(3);
  }
  return unused;
}

struct Reply {
  struct sockaddr_in6 to;
  unsigned char opaque[2];
  timer_t timer;
};

static void acknowledge(union sigval value) {
  struct Reply* reply = value.sival_ptr;
  send_tlv(&reply->to, ACK, reply->opaque, sizeof reply->opaque);
  timer_delete(reply->timer);
  free(reply);
}

static void acknowledge_later(const struct sockaddr_in6* from, const unsigned char* request) {
  struct Reply* reply = malloc(sizeof *reply);
  struct sigevent event = {
      .sigev_notify = SIGEV_THREAD, .sigev_notify_function = acknowledge, .sigev_value.sival_ptr = reply};
  if (reply == NULL || timer_create(CLOCK_MONOTONIC, &event, &reply->timer) != 0) abort();
  reply->to = *from;
  memcpy(reply->opaque, request + 2, sizeof reply->opaque);
  const long microseconds = 1 + (request[4] << 8 | request[5]) * percent * 100;
  const struct itimerspec delay = {.it_value = {microseconds / 1000000, microseconds % 1000000 * 1000}};
  timer_settime(reply->timer, 0, &delay, NULL);
}

static void handle(const struct sockaddr_in6* from, int type, const unsigned char* body, int length) {
  if (type == ACK_REQUEST && length >= 6) {
    acknowledge_later(from, body);
  } else if (type == HELLO && length >= 6) {
    const unsigned char ihu[] = {0, 0, 0, 96, 255, 255};
    send_tlv(from, IHU, ihu, sizeof ihu);
  } else if (type == ROUTE_REQUEST && length >= 2 && length <= 18) {
    unsigned char retraction[26] = {body[0], 0, body[1], 0, 255, 255, 0, 0, 255, 255};
    memcpy(retraction + 10, body + 2, length - 2);
    send_tlv(from, UPDATE, retraction, 8 + length);
  }
}

int main(int argc, char** argv) {
  const struct sockaddr_in6 any = {.sin6_family = AF_INET6, .sin6_port = htons(PORT)};
  const int off = 0;
  udp = socket(AF_INET6, SOCK_DGRAM, 0);
  if (argc < 3 || bind(udp, (const struct sockaddr*)&any, sizeof any) != 0) return 2;
  setsockopt(udp, IPPROTO_IPV6, IPV6_MULTICAST_LOOP, &off, sizeof off);
  percent = strtol(argv[1], NULL, 10);
  for (int i = 2; i < argc && group_count < MOST; ++i) {
    struct sockaddr_in6* group = &groups[group_count++];
    *group = any;
    group->sin6_addr = (struct in6_addr){.s6_addr = {0xff, 2, [13] = 1, [15] = 6}};
    group->sin6_scope_id = if_nametoindex(argv[i]);
    const struct ipv6_mreq membership = {group->sin6_addr, group->sin6_scope_id};
    setsockopt(udp, IPPROTO_IPV6, IPV6_JOIN_GROUP, &membership, sizeof membership);
  }

  pthread_t greeter;
  if (pthread_create(&greeter, NULL, send_hellos, NULL) != 0) return 2;
  for (;;) {
    unsigned char packet[2048];
    struct sockaddr_in6 from;
    socklen_t from_size = sizeof from;
    const ssize_t size = recvfrom(udp, packet, sizeof packet, 0, (struct sockaddr*)&from, &from_size);
    for (int at = 4; at + 2 <= size && at + 2 + packet[at + 1] <= size; at += 2 + packet[at + 1])
      handle(&from, packet[at], packet + at + 2, packet[at + 1]);
  }
}
