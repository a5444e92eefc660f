// Goroutines, a ticker, a read deadline, and the runtime's timers for replies. See README.md.
package main

import (
	"encoding/binary"
	"log"
	"net"
	"os"
	"strconv"
	"syscall"
	"time"
)

const (
	port                                              = 6696
	ackRequest, ack, hello, ihu, update, routeRequest = 2, 3, 4, 5, 8, 9
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

type speaker struct {
	udp     *net.UDPConn
	percent time.Duration
}

func (s speaker) send(to *net.UDPAddr, kind byte, body ...byte) {
	length := byte(len(body))
	s.udp.WriteToUDP(append([]byte{42, 2, 0, 2 + length, kind, length}, body...), to)
}

func (s speaker) greet(name string) {
	group := &net.UDPAddr{IP: net.ParseIP("ff02::1:6"), Port: port, Zone: name}
	membership := syscall.IPv6Mreq{Interface: uint32(must(net.InterfaceByName(name)).Index)}
	copy(membership.Multiaddr[:], group.IP)
	must(s.udp.SyscallConn()).Control(func(udp uintptr) {
		syscall.SetsockoptInt(int(udp), syscall.IPPROTO_IPV6, syscall.IPV6_MULTICAST_LOOP, 0)
		syscall.SetsockoptIPv6Mreq(int(udp), syscall.IPPROTO_IPV6, syscall.IPV6_JOIN_GROUP, &membership)
	})
	ticker := time.NewTicker(3 * time.Second)
	for seqno := 0; ; seqno++ {
		s.send(group, hello, 0, 0, byte(seqno>>8), byte(seqno), 400>>8, 400&255)
		<-ticker.C
	}
}

func (s speaker) handle(from *net.UDPAddr, kind byte, body []byte) {
	switch {
	case kind == ackRequest && len(body) >= 6:
		delay := time.Duration(binary.BigEndian.Uint16(body[4:])) * s.percent * 100 * time.Microsecond
		time.AfterFunc(delay, func() { s.send(from, ack, body[2:4]...) })
	case kind == hello && len(body) >= 6:
		s.send(from, ihu, 0, 0, 0, 96, 255, 255)
	case kind == routeRequest && len(body) >= 2 && len(body) <= 18:
		s.send(from, update, append([]byte{body[0], 0, body[1], 0, 255, 255, 0, 0, 255, 255}, body[2:]...)...)
	}
}

func main() {
	s := speaker{must(net.ListenUDP("udp6", &net.UDPAddr{Port: port})), time.Duration(must(strconv.Atoi(os.Args[1])))}
	for _, name := range os.Args[2:] {
		go s.greet(name)
	}
	for {
		packet := make([]byte, 2048)
		s.udp.SetReadDeadline(time.Now().Add(10 * time.Second))
		size, from, _ := s.udp.ReadFromUDP(packet)
		for at := 4; at+2 <= size && at+2+int(packet[at+1]) <= size; at += 2 + int(packet[at+1]) {
			s.handle(from, packet[at], packet[at+2:][:packet[at+1]])
		}
	}
}
