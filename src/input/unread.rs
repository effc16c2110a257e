//! A reader may take part of a line or an element and pass over the rest. A digest must not get lost that way.

use std::collections::HashSet;

use super::text::blob::{is_comment, range_in};
use crate::dns::encoding::from_hex;
use crate::dns::{Document, Finding, Place};
use crate::dnssec::Digest;
use crate::{limits, rules};

pub fn warn_of_unread_digests(document: &mut Document, text: &str, source: u32) {
    if text.len() > limits::HAND_PASTED_BYTES || !document.messages.is_empty() || document.findings.has_errors() {
        return;
    }
    let lengths = Digest::ALL.map(Digest::length);
    let endings = document.records.iter().flat_map(|record| {
        lengths.iter().filter_map(|&length| record.rdata.get(record.rdata.len().checked_sub(length)?..))
    });
    let read: HashSet<&[u8]> = endings.collect();
    let is_unread = |word: &&str| {
        let start = range_in(text, word).start;
        let is_within = |place: &Place| place.source == source && place.range().contains(&start);
        from_hex(word).is_ok_and(|bytes| lengths.contains(&bytes.len()) && !read.contains(&bytes[..]))
            && !document.skipped.iter().chain(document.records.iter().map(|record| &record.place)).any(is_within)
    };
    let lines = text.lines().filter(|line| !is_comment(line));
    let words = lines.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric())).filter(|word| word.len() >= 40);
    let places: Vec<_> =
        words.take(1000).filter(is_unread).map(|word| Place::new(source, range_in(text, word))).collect();
    let warning = |place| {
        Finding::new(&rules::TEXT_SKIPPED, "What may be a digest was not read as part of any record.").at(place)
    };
    document.findings.extend(places.into_iter().map(warning));
}
