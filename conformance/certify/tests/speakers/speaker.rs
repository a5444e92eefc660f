// One thread reads with a socket timeout, and another keeps every timer in mpsc::recv_timeout. See README.md.

use std::net::{Ipv6Addr, SocketAddr, SocketAddrV6, UdpSocket};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, ffi::CString, io, os::raw::c_char, thread};

const PORT: u16 = 6696;
const GROUP: Ipv6Addr = Ipv6Addr::new(0xff02, 0, 0, 0, 0, 0, 1, 6);
const ACK_REQUEST: u8 = 2;
const ACK: u8 = 3;
const HELLO: u8 = 4;
const IHU: u8 = 5;
const UPDATE: u8 = 8;
const ROUTE_REQUEST: u8 = 9;

extern "C" {
    fn if_nametoindex(name: *const c_char) -> u32;
}

struct Tlv {
    due: Instant,
    to: SocketAddr,
    kind: u8,
    body: Vec<u8>,
}

fn reply_to(from: SocketAddr, kind: u8, body: &[u8], percent: u64) -> Option<Tlv> {
    let (delay, kind, body) = match (kind, body) {
        (ACK_REQUEST, &[_, _, a, b, high, low, ..]) => {
            (u64::from(u16::from_be_bytes([high, low])) * percent * 100, ACK, vec![a, b])
        }
        (HELLO, [_, _, _, _, _, _, ..]) => (0, IHU, vec![0, 0, 0, 96, 255, 255]),
        (ROUTE_REQUEST, [ae, plen, prefix @ ..]) if prefix.len() <= 16 => {
            (0, UPDATE, [&[*ae, 0, *plen, 0, 255, 255, 0, 0, 255, 255], prefix].concat())
        }
        _ => return None,
    };
    Some(Tlv { due: Instant::now() + Duration::from_micros(delay), to: from, kind, body })
}

fn send_when_due(udp: UdpSocket, groups: Vec<SocketAddr>, replies: mpsc::Receiver<Tlv>) {
    let (mut queue, mut next_hello, mut seqno) = (Vec::new(), Instant::now(), 0u16);
    loop {
        let now = Instant::now();
        if next_hello <= now {
            let body = [[0, 0], seqno.to_be_bytes(), 400u16.to_be_bytes()].concat();
            queue.extend(groups.iter().map(|&to| Tlv { due: now, to, kind: HELLO, body: body.clone() }));
            seqno = seqno.wrapping_add(1);
            next_hello += Duration::from_secs(3);
        }
        for tlv in queue.iter().filter(|tlv| tlv.due <= now) {
            let length = tlv.body.len() as u8;
            udp.send_to(&[&[42, 2, 0, 2 + length, tlv.kind, length], &tlv.body[..]].concat(), tlv.to).ok();
        }
        queue.retain(|tlv| tlv.due > now);
        let next = queue.iter().map(|tlv| tlv.due).fold(next_hello, Instant::min);
        queue.extend(replies.recv_timeout(next.saturating_duration_since(now)));
    }
}

fn main() -> io::Result<()> {
    let percent = env::args().nth(1).and_then(|word| word.parse().ok()).expect("a percentage");
    let udp = UdpSocket::bind((Ipv6Addr::UNSPECIFIED, PORT))?;
    udp.set_multicast_loop_v6(false)?;
    udp.set_read_timeout(Some(Duration::from_secs(10)))?;
    let mut groups = Vec::new();
    for name in env::args().skip(2) {
        let name = CString::new(name)?;
        let index = unsafe { if_nametoindex(name.as_ptr()) };
        udp.join_multicast_v6(&GROUP, index)?;
        groups.push(SocketAddrV6::new(GROUP, PORT, 0, index).into());
    }

    let (replies, receiver) = mpsc::channel();
    let sender = udp.try_clone()?;
    thread::spawn(move || send_when_due(sender, groups, receiver));
    let mut packet = [0; 2048];
    loop {
        if let Ok((size, from)) = udp.recv_from(&mut packet) {
            let mut rest = packet.get(4..size).unwrap_or_default();
            while rest.len() >= 2 && rest.len() >= 2 + usize::from(rest[1]) {
                let (tlv, next) = rest.split_at(2 + usize::from(rest[1]));
                if let Some(reply) = reply_to(from, tlv[0], &tlv[2..], percent) {
                    replies.send(reply).ok();
                }
                rest = next;
            }
        }
    }
}
