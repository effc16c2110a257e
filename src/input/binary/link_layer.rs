//! Finds the IP packet in a captured frame.

use etherparse::{EtherType, SlicedPacket};
use pcap_parser::Linktype;

use crate::dns::encoding::u16_at;

const PPP: Linktype = Linktype(9);
const PPP_WITH_HDLC: Linktype = Linktype(50);
const PPPOE: Linktype = Linktype(51);
const PPPOE_SESSION: EtherType = EtherType(0x8864);
const PPPOE_HEADER: usize = 6;

/// RFC 1661 2. The address and control bytes may be left out, and the protocol's first byte too (6.5, 6.6).
fn in_ppp(frame: &[u8]) -> Option<SlicedPacket<'_>> {
    match frame.strip_prefix(&[0xFF, 0x03]).unwrap_or(frame) {
        [0, 0x21 | 0x57, packet @ ..] | [0x21 | 0x57, packet @ ..] => SlicedPacket::from_ip(packet).ok(),
        _ => None,
    }
}

/// After four bytes come attributes, padded to four bytes. Their numbers are in the byte order of the capturing machine.
fn in_nflog(frame: &[u8]) -> Option<SlicedPacket<'_>> {
    const PAYLOAD: u16 = 9;
    let mut rest = frame.get(4..)?;
    loop {
        // No attribute's type needs two bytes.
        let is_big_endian = *rest.get(2)? == 0;
        let number = |at| u16_at(rest, at).map(|number| if is_big_endian { number } else { number.swap_bytes() });
        let length = usize::from(number(0)?).max(4);
        if number(2)? == PAYLOAD {
            return SlicedPacket::from_ip(rest.get(4..length)?).ok();
        }
        rest = rest.get(length.next_multiple_of(4)..)?;
    }
}

pub fn slice(link: Linktype, frame: &[u8]) -> Option<SlicedPacket<'_>> {
    let after_header = |type_at: usize, length: usize| {
        SlicedPacket::from_ether_type(EtherType(u16_at(frame, type_at)?), frame.get(length..)?).ok()
    };
    let packet = match link {
        Linktype::ETHERNET => SlicedPacket::from_ethernet(frame).ok(),
        Linktype::NULL | Linktype::LOOP => SlicedPacket::from_ip(frame.get(4..)?).ok(),
        Linktype::LINUX_SLL => after_header(14, 16),
        Linktype::LINUX_SLL2 => after_header(0, 20),
        Linktype::NFLOG => in_nflog(frame),
        PPP | PPP_WITH_HDLC => in_ppp(frame),
        PPPOE => in_ppp(frame.get(PPPOE_HEADER..)?),
        _ => SlicedPacket::from_ip(frame).ok(),
    }?;
    match packet.ether_payload().filter(|payload| payload.ether_type == PPPOE_SESSION) {
        Some(session) => in_ppp(session.payload.get(PPPOE_HEADER..)?),
        None => Some(packet),
    }
}
