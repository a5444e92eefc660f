#!/usr/bin/python3 -IS
"""Hellos timed by Event.wait, replies by threading.Timer, and a read that blocks. See README.md."""

import itertools
import socket
import struct
import sys
import threading

PORT, GROUP = 6696, "ff02::1:6"
ACK_REQUEST, ACK, HELLO, IHU, UPDATE, ROUTE_REQUEST = 2, 3, 4, 5, 8, 9

Address = tuple[str, int, int, int]

percent = int(sys.argv[1])
indices = [socket.if_nametoindex(name) for name in sys.argv[2:]]
udp = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)


def send(to: Address, kind: int, body: bytes) -> None:
    udp.sendto(bytes([42, 2, 0, 2 + len(body), kind, len(body)]) + body, to)


def send_hellos() -> None:
    for seqno in itertools.count():
        for index in indices:
            send((GROUP, PORT, 0, index), HELLO, struct.pack("!HHH", 0, seqno % 65536, 400))
        threading.Event().wait(3)


def handle(source: Address, kind: int, body: bytes) -> None:
    if kind == ACK_REQUEST and len(body) >= 6:
        delay = int.from_bytes(body[4:6], "big") * percent / 10_000
        threading.Timer(delay, send, (source, ACK, body[2:4])).start()
    elif kind == HELLO and len(body) >= 6:
        send(source, IHU, bytes([0, 0, 0, 96, 255, 255]))
    elif kind == ROUTE_REQUEST and 2 <= len(body) <= 18:
        send(source, UPDATE, bytes([body[0], 0, body[1], 0, 255, 255, 0, 0, 255, 255]) + body[2:])


def main() -> None:
    udp.bind(("::", PORT))
    udp.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_LOOP, 0)
    for index in indices:
        membership = socket.inet_pton(socket.AF_INET6, GROUP) + struct.pack("@I", index)
        udp.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP, membership)
    threading.Thread(target=send_hellos).start()
    while True:
        packet, source = udp.recvfrom(2048)
        rest = packet[4:]
        while len(rest) >= 2 and len(rest) >= 2 + rest[1]:
            handle(source, rest[0], rest[2 : 2 + rest[1]])
            rest = rest[2 + rest[1] :]


main()
