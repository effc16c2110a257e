//! A reader may take part of a line or an element and pass over the rest. A digest must not get lost that way.

use std::collections::HashSet;

use super::text::blob::{is_comment, range_in};
use crate::dns::encoding::from_hex;
use crate::dns::{Document, Finding, Place};
use crate::dnssec::Digest;
use crate::rules::Severity;
use crate::{limits, rules};

/// How much a document held at some moment.
#[derive(Clone, Copy, PartialEq)]
pub struct Position {
    pub record: usize,
    pub message: usize,
    pub log_entry: usize,
}

impl Position {
    pub fn now(document: &Document) -> Self {
        Self { record: document.records.len(), message: document.messages.len(), log_entry: document.log.len() }
    }
}

/// The text from `start` on has been read, into all that the document holds from `first` on.
pub struct ReadSpan<'t> {
    pub text: &'t str,
    pub start: usize,
    pub source: u32,
    pub first: Position,
}

pub fn warn_of_unread_digests(document: &mut Document, &ReadSpan { text, start, source, first }: &ReadSpan) {
    let is_here = |place: &Place| place.source == source && place.range().start >= start;
    let has_error =
        document.findings.iter().any(|one| one.severity == Severity::Error && one.places.iter().any(is_here));
    if text.len() - start > limits::HAND_PASTED_BYTES || document.messages.len() > first.message || has_error {
        return;
    }
    let lengths = Digest::ALL.map(Digest::length);
    let endings = document.records[first.record..].iter().flat_map(|record| {
        lengths.iter().filter_map(|&length| record.rdata.get(record.rdata.len().checked_sub(length)?..))
    });
    let read: HashSet<&[u8]> = endings.collect();
    let is_unread = |word: &&str| {
        let start = range_in(text, word).start;
        let is_within = |place: &Place| place.source == source && place.range().contains(&start);
        from_hex(word).is_ok_and(|bytes| lengths.contains(&bytes.len()) && !read.contains(&bytes[..]))
            && !document.skipped.iter().chain(document.records.iter().map(|record| &record.place)).any(is_within)
    };
    let lines = text[start..].lines().filter(|line| !is_comment(line));
    let words = lines.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric())).filter(|word| word.len() >= 40);
    let places: Vec<_> =
        words.take(1000).filter(is_unread).map(|word| Place::new(source, range_in(text, word))).collect();
    let warning = |place| {
        Finding::new(&rules::TEXT_SKIPPED, "What may be a digest was not read as part of any record.").at(place)
    };
    document.findings.extend(places.into_iter().map(warning));
}
