//! Packet captures, pcap and pcapng: DNS over UDP, IP fragments, and TCP streams.

use std::collections::{HashMap, HashSet};
use std::net::IpAddr;

use etherparse::defrag::IpDefragPool;
use etherparse::{IpNumber, Ipv6ExtensionSlice, NetSlice, TcpSlice, TransportSlice, UdpSlice};
use pcap_parser::{Block, Linktype, PcapBlockOwned, PcapError};

use super::framed;
use super::link_layer::slice;
use crate::dns::{Document, Finding, Message, Place, Server, Transport, flag, time};
use crate::rules;
use crate::types::Registry;
use crate::wire::{looks_like_message, read_message};

const DNS_PORT: u16 = 53;
/// Each datagram in fragments can claim a 64 KiB buffer.
const MOST_UNFINISHED: usize = 4_096;

pub fn is_capture(bytes: &[u8]) -> bool {
    pcap_parser::parse_pcap_header(bytes).is_ok() || pcap_parser::parse_sectionheaderblock(bytes).is_ok()
}

/// The DNS inside one frame or packet, with its length in front if it came by TCP.
pub fn packet_payload(frame: &[u8]) -> Option<&[u8]> {
    [Linktype::ETHERNET, Linktype::RAW, Linktype::NULL, Linktype::LINUX_SLL].into_iter().find_map(|link| {
        let (payload, message) = match slice(link, frame)?.transport? {
            TransportSlice::Udp(udp) => (udp.payload(), udp.payload()),
            TransportSlice::Tcp(tcp) => (tcp.payload(), tcp.payload().get(2..)?),
            _ => return None,
        };
        looks_like_message(message).map(|_| payload)
    })
}

fn datagram_number(packet: &NetSlice) -> Option<u32> {
    match packet {
        NetSlice::Ipv4(ip) => Some(ip.header().identification().into()),
        NetSlice::Ipv6(ip) => ip.extensions().clone().into_iter().find_map(|extension| match extension {
            Ipv6ExtensionSlice::Fragment(fragment) => Some(fragment.identification()),
            _ => None,
        }),
        _ => None,
    }
}

/// One direction of a TCP connection.
#[derive(Default)]
struct Stream {
    /// The sequence number of the next byte in order.
    next: Option<u32>,
    in_order: Vec<u8>,
    early: Vec<(u32, Vec<u8>)>,
}

impl Stream {
    fn add(&mut self, tcp: &TcpSlice) {
        let first = tcp.sequence_number().wrapping_add(tcp.syn().into());
        if tcp.syn() {
            *self = Self::default();
        }
        let mut next = *self.next.get_or_insert(first);
        if !tcp.payload().is_empty() && self.early.len() < 256 {
            self.early.push((first, tcp.payload().into()));
        }
        while let Some(due) = self.early.iter().position(|(first, _)| next.wrapping_sub(*first) as i32 >= 0) {
            // A segment that was sent again overlaps what is here already.
            let (first, bytes) = self.early.swap_remove(due);
            let fresh = bytes.get(next.wrapping_sub(first) as usize..).unwrap_or_default();
            self.in_order.extend_from_slice(fresh);
            next = next.wrapping_add(fresh.len() as u32);
        }
        self.next = Some(next);
    }
}

type Endpoints = ((IpAddr, u16), (IpAddr, u16));

struct Capture<'a> {
    document: &'a mut Document,
    registry: &'a Registry,
    name: &'a str,
    packets: usize,
    fragments: IpDefragPool,
    /// The datagrams of which only some fragments have come, by sender and number.
    unfinished: HashSet<(IpAddr, u32)>,
    streams: HashMap<Endpoints, Stream>,
    is_incomplete: bool,
}

impl Capture<'_> {
    /// On other ports only what is surely DNS is taken.
    fn message(&mut self, bytes: &[u8], sender: Server, to_port: u16, moment: Option<i64>) {
        if [sender.port, to_port].contains(&DNS_PORT) || looks_like_message(bytes) == Some(true) {
            let known =
                Message { retrieved: moment.filter(|&moment| time::is_representable(moment)), ..Message::default() };
            read_message(
                self.document,
                self.registry,
                &format!("{}, packet {}", self.name, self.packets),
                bytes.into(),
                known,
            );
            if let Some(reply) = self.document.messages.last().filter(|message| message.has(flag::QR)) {
                self.document.set_server(reply.group, sender);
            }
        }
    }

    fn packet(&mut self, link: Linktype, frame: &[u8], original_length: u32, moment: Option<i64>) -> Option<()> {
        self.packets += 1;
        self.is_incomplete |= frame.len() < original_length as usize;
        let packet = slice(link, frame)?;
        let (from, to): (IpAddr, IpAddr) = match packet.net.as_ref()? {
            NetSlice::Ipv4(ip) => (ip.header().source_addr().into(), ip.header().destination_addr().into()),
            NetSlice::Ipv6(ip) => (ip.header().source_addr().into(), ip.header().destination_addr().into()),
            _ => return None,
        };
        let sender = |port, transport| Server { address: from, port, transport: Some(transport) };
        match &packet.transport {
            Some(TransportSlice::Udp(udp)) => {
                self.message(udp.payload(), sender(udp.source_port(), Transport::Udp), udp.destination_port(), moment)
            }
            Some(TransportSlice::Tcp(tcp)) => {
                let stream = self.streams.entry(((from, tcp.source_port()), (to, tcp.destination_port()))).or_default();
                stream.add(tcp);
                let used = stream.in_order.len() - framed(&stream.in_order).1.len();
                let whole: Vec<u8> = stream.in_order.drain(..used).collect();
                framed(&whole).0.into_iter().for_each(|message| {
                    self.message(message, sender(tcp.source_port(), Transport::Tcp), tcp.destination_port(), moment)
                });
            }
            _ if packet.is_ip_payload_fragmented() && self.unfinished.len() < MOST_UNFINISHED => {
                let datagram = (from, datagram_number(packet.net.as_ref()?)?);
                self.unfinished.insert(datagram);
                let whole = self.fragments.process_sliced_packet(&packet, (), ()).ok()??;
                self.unfinished.remove(&datagram);
                let udp = UdpSlice::from_slice(&whole.payload).ok().filter(|_| whole.ip_number == IpNumber::UDP)?;
                self.message(udp.payload(), sender(udp.source_port(), Transport::Udp), udp.destination_port(), moment);
            }
            _ => self.is_incomplete |= packet.is_ip_payload_fragmented(),
        }
        Some(())
    }

    fn blocks(&mut self, bytes: &[u8]) -> Option<()> {
        let mut reader = pcap_parser::create_reader(1 << 20, bytes).ok()?;
        // Each interface's link type, and the ticks per second of its clock.
        let mut interfaces: Vec<(Linktype, u64)> = Vec::new();
        let mut is_starved = false;
        while !self.document.is_full() {
            let (length, block) = match reader.next() {
                Ok(next) => next,
                Err(PcapError::Eof) => break,
                Err(PcapError::Incomplete(_)) if !std::mem::replace(&mut is_starved, true) => {
                    reader.refill().ok()?;
                    continue;
                }
                Err(_) => return None,
            };
            match block {
                PcapBlockOwned::LegacyHeader(header) => interfaces = vec![(header.network, 1)],
                PcapBlockOwned::Legacy(packet) => {
                    _ = self.packet(interfaces.first()?.0, packet.data, packet.origlen, Some(packet.ts_sec.into()))
                }
                PcapBlockOwned::NG(Block::SectionHeader(_)) => interfaces.clear(),
                PcapBlockOwned::NG(Block::InterfaceDescription(interface)) => {
                    interfaces.push((interface.linktype, interface.ts_resolution()?))
                }
                PcapBlockOwned::NG(Block::EnhancedPacket(packet)) => {
                    let &(link, ticks) = interfaces.get(packet.if_id as usize)?;
                    let moment = (u64::from(packet.ts_high) << 32 | u64::from(packet.ts_low)).checked_div(ticks);
                    self.packet(
                        link,
                        packet.data.get(..packet.caplen as usize)?,
                        packet.origlen,
                        moment.map(|moment| moment as i64),
                    );
                }
                PcapBlockOwned::NG(Block::SimplePacket(packet)) => {
                    _ = self.packet(interfaces.first()?.0, packet.data, packet.origlen, None)
                }
                PcapBlockOwned::NG(_) => {}
            }
            reader.consume(length);
            is_starved = false;
        }
        Some(())
    }
}

pub fn read(document: &mut Document, registry: &Registry, name: &str, bytes: &[u8]) {
    document.note_format("packet capture");
    let place = Place::new(document.add_source(name, None), 0..0);
    let mut capture = Capture {
        document,
        registry,
        name,
        packets: 0,
        fragments: IpDefragPool::new(),
        unfinished: HashSet::new(),
        streams: HashMap::new(),
        is_incomplete: false,
    };
    let is_cut = capture.blocks(bytes).is_none();
    let is_unfinished = |(((_, from), (_, to)), stream): (&Endpoints, &Stream)| {
        [*from, *to].contains(&DNS_PORT) && !(stream.in_order.is_empty() && stream.early.is_empty())
    };
    let message = if is_cut {
        format!("The capture breaks off after packet {}.", capture.packets)
    } else if let Some((sender, _)) = capture.unfinished.iter().min() {
        format!(
            "A datagram from {sender} came in fragments, and not all of them are here. A firewall may be dropping them."
        )
    } else if capture.is_incomplete || capture.streams.iter().any(is_unfinished) {
        "Some packets are cut short or missing.".into()
    } else {
        return;
    };
    document.findings.push(Finding::new(&rules::CAPTURE_INCOMPLETE, message).at(place));
}
