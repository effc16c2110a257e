//! Tells the binary formats apart.

mod capture;
pub mod foreign;
mod link_layer;

use crate::detached::{binary as archive, chain};
use crate::dns::encoding::u16_at;
use crate::dns::{Certificate, Document, Message, Place};
use crate::types::Registry;
use crate::wire::{looks_like_message, read_message};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Message,
    Archive,
    Chain,
    Capture,
    /// One Ethernet frame or IP packet, as Wireshark copies it.
    Packet,
    Certificate,
}

/// Messages as TCP carries them, each after its length (RFC 1035 4.2.2), and the bytes left over.
pub fn framed(mut stream: &[u8]) -> (Vec<&[u8]>, &[u8]) {
    let mut messages = Vec::new();
    while let Some((message, rest)) =
        u16_at(stream, 0).filter(|&length| length >= 12).and_then(|length| stream[2..].split_at_checked(length.into()))
    {
        messages.push(message);
        stream = rest;
    }
    (messages, stream)
}

fn tcp_messages(bytes: &[u8]) -> Option<Vec<&[u8]>> {
    let (messages, rest) = framed(bytes);
    let is_stream = rest.is_empty() && messages.first().is_some_and(|first| looks_like_message(first).is_some());
    (is_stream && looks_like_message(bytes) != Some(true)).then_some(messages)
}

/// The kind, and whether the bytes are whole and sound as that kind. A whole reading beats any broken one.
pub fn recognise(bytes: &[u8]) -> Option<(Kind, bool)> {
    let readings = [
        (Kind::Capture, capture::is_capture(bytes).then_some(true)),
        (Kind::Message, tcp_messages(bytes).map(|_| true).or_else(|| looks_like_message(bytes))),
        (Kind::Archive, archive::looks_like_archive(bytes)),
        (Kind::Chain, chain::recognise(bytes).map(|(_, is_whole)| is_whole)),
        (Kind::Packet, capture::packet_payload(bytes).map(|_| true)),
        (Kind::Certificate, Certificate::parse(bytes, Place::default()).ok().map(|_| true)),
    ];
    let first =
        |wanted: bool| readings.iter().find(|(_, is_whole)| *is_whole == Some(wanted)).map(|&(kind, _)| (kind, wanted));
    // A message's first bytes can pass for a broken archive's only by chance; the reverse happens with one block.
    let is_archive = readings[2].1 == Some(false) && u16_at(bytes, 4) != Some(1);
    first(true).or(is_archive.then_some((Kind::Archive, false))).or(first(false))
}

pub fn read(
    document: &mut Document,
    registry: &Registry,
    name: &str,
    bytes: Vec<u8>,
    kind: Kind,
    decoded_from: Option<Place>,
) {
    let known = Message { place: decoded_from.unwrap_or_default(), ..Message::default() };
    match kind {
        Kind::Message | Kind::Packet => {
            document.note_format("DNS message");
            let payload = capture::packet_payload(&bytes).filter(|_| kind == Kind::Packet).unwrap_or(&bytes);
            for message in tcp_messages(payload).unwrap_or(vec![payload]) {
                if !document.is_full() {
                    read_message(document, registry, name, message.into(), known.clone());
                }
            }
        }
        Kind::Archive => {
            document.note_format("detached DNS information (binary)");
            archive::read(document, registry, name, bytes, decoded_from);
        }
        Kind::Chain => {
            document.note_format("RFC 9102 chain");
            chain::read(document, registry, name, bytes, decoded_from);
        }
        Kind::Capture => capture::read(document, registry, name, &bytes),
        Kind::Certificate => {
            let place = decoded_from.unwrap_or_else(|| Place::new(document.add_source(name, None), 0..0));
            Certificate::parse(&bytes, place)
                .into_iter()
                .for_each(|certificate| document.push_certificate(certificate));
        }
    }
}
