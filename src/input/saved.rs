//! Finds our own saved evidence in a text (docs/stored-data.md), so that it and what stands beside it are read apart.

use std::ops::Range;

use super::page::Line;
use crate::detached::probe::{CUT_SHORT, EXCHANGE, GIVEN, PROBE};
use crate::detached::text::{CERTIFICATE, CHECKUP, FIRST_LINE, LAST_LINE, LOOKUP, SOURCE, TITLE, mark};
use crate::dns::encoding::decimal;
use crate::dns::{Document, Extent, Finding, Name, Place};
use crate::rules;

const HEADER: &str = ";; ->>HEADER<<- ";

/// A stretch of a text that is one exhibit.
pub struct Span {
    pub range: Range<usize>,
    pub is_saved: bool,
    pub cut: Option<Cut>,
}

/// The end of saved evidence that is missing.
#[derive(Clone, Copy)]
pub enum Cut {
    Start,
    End,
}

/// What saved evidence says of one of its exhibits.
pub enum SavedFact {
    Source { extent: Extent, is_blank: bool },
    Clock(i64),
    ExpiryThreshold(u32),
    Loss(Name),
}

impl SavedFact {
    pub fn note_in(self, document: &mut Document) {
        match self {
            Self::Source { extent, is_blank } => {
                document.note_extent(extent);
                document.current().is_blank = is_blank;
            }
            Self::Clock(moment) => document.current().clock = Some(moment),
            Self::ExpiryThreshold(seconds) => document.current().expiry_threshold = Some(seconds),
            Self::Loss(name) => document.note_loss(name),
        }
    }
}

pub fn note_cut(document: &mut Document, cut: Cut, end: Place, start: Place) {
    let (message, place) = match cut {
        Cut::Start => ("The saved evidence has lost its start.", start),
        // One byte back, since the next exhibit may start at this very place.
        Cut::End => {
            ("The saved evidence is cut off before its end.", Place { start: end.start.saturating_sub(1), ..end })
        }
    };
    document.note_loss(Name::root());
    document.findings.push(Finding::new(&rules::EVIDENCE_CUT_OFF, message).at(place));
}

fn has(text: &str, part: &str) -> bool {
    memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some()
}

/// Whether a text has evidence in the format that marks its first and last line.
pub fn has_end_marks(text: &str) -> bool {
    has(text, FIRST_LINE)
}

fn keyword<'t>(line: &Line<'t>) -> Option<&'t str> {
    let text = line.text.strip_prefix(";; ")?;
    Some(&text[..=text.find(':')?])
}

fn has_keyword(line: &Line, keywords: &[&str]) -> bool {
    keyword(line).is_some_and(|keyword| keywords.contains(&keyword))
}

/// A cut may leave the next file's first line at the end of another.
fn first_line_in(line: &Line) -> Option<usize> {
    line.text.ends_with(FIRST_LINE).then(|| line.at + line.text.len() - FIRST_LINE.len())
}

fn starts_evidence(line: &Line) -> bool {
    first_line_in(line).is_some() || line.text.starts_with(TITLE)
}

/// How many records the header of a reply announces for its answer and authority sections.
fn announced(flags: &str) -> usize {
    let count = |label| decimal::<usize>(flags.split_once(label)?.1.split([',', ';']).next()?.trim());
    count("ANSWER:").unwrap_or(0).saturating_add(count("AUTHORITY:").unwrap_or(0))
}

/// How many lines of a reply there are. Its first line is its header.
fn length_of_reply(lines: &[Line]) -> usize {
    let (mut owed, mut is_in_additional, mut length) = (0, false, 1);
    for (position, line) in lines.iter().enumerate().skip(1).filter(|(_, line)| !line.text.is_empty()) {
        let is_adjacent = position == length;
        if line.text.starts_with(HEADER) || line.text.contains("<<>>") || line.text.starts_with('$') {
            break;
        } else if line.text.starts_with(';') {
            owed = if line.text.starts_with(";; flags: ") { announced(line.text) } else { owed };
            is_in_additional |= line.text == ";; ADDITIONAL SECTION:";
            // After its last record, a comment may be the start of something else.
            if owed == 0 && !line.text.starts_with(";; ") && !is_adjacent {
                break;
            }
        } else if owed > 0 {
            // Mail may have wrapped a record, and then this line is only the rest of one.
            owed -= usize::from(line.text.split_ascii_whitespace().nth(2) == Some("IN"));
        } else {
            let words: Vec<&str> = line.text.split_ascii_whitespace().take(4).collect();
            let is_glue = is_in_additional && matches!(words[..], [_, _, "IN", "A" | "AAAA" | "RRSIG"]);
            let is_wrapped =
                !words.contains(&"IN") && super::text::blob::is_base64_piece(words[0]) && words[0].len() > 20;
            if !is_adjacent || !(is_glue || is_wrapped) {
                break;
            }
        }
        length = position + 1;
    }
    length
}

/// Format 1 has no last line. It ends with the last reply, or line of ours, before any other lookup starts.
fn length_of_format_1(lines: &[Line]) -> usize {
    let is_question = |line: &Line| has_keyword(line, &[LOOKUP, CHECKUP]);
    let question = lines.iter().take(2).position(is_question).unwrap_or(0);
    let next = lines.iter().skip(question + 1).position(|line| starts_evidence(line) || is_question(line));
    let lines = &lines[..next.map_or(lines.len(), |next| question + 1 + next)];
    let is_own_reply = |position: usize| {
        let is_dated = || {
            lines[..position]
                .iter()
                .rfind(|line| !line.text.is_empty())
                .is_some_and(|line| line.text.starts_with("$DATE"))
        };
        lines[position].text.strip_prefix(HEADER).is_some_and(|rest| rest.starts_with("status: ") || is_dated())
    };
    // Whoever writes such a file by hand may leave the dates out, and then nothing marks a reply as its own.
    let mut replies = (0..lines.len()).filter(|&position| lines[position].text.starts_with(HEADER));
    let are_marked = replies.clone().next().is_some_and(is_own_reply);
    let last_reply = replies.rfind(|&position| !are_marked || is_own_reply(position));
    let is_own_line = |line: &Line| {
        line.text.starts_with(";| ") || has_keyword(line, &[PROBE, GIVEN, EXCHANGE, CUT_SHORT, CERTIFICATE])
    };
    let after_own_lines = lines.iter().rposition(is_own_line).map(|last| last + 1);
    let is_probe = lines.iter().any(|line| has_keyword(line, &[PROBE]));
    let after_replies = last_reply.filter(|_| !is_probe).map(|last| last + length_of_reply(&lines[last..]));
    after_own_lines.max(after_replies).unwrap_or(lines.len())
}

fn starts_source(line: &Line) -> bool {
    let kind = line.text.strip_prefix(";; ").and_then(|text| text.strip_prefix(SOURCE)).map(str::trim);
    kind.is_some_and(|kind| kind == mark::BLANK || Extent::parse(kind).is_some())
}

/// Whether a line is one that starts a source or a block of ours, and that no other program writes.
fn starts_block(line: &Line) -> bool {
    let is_own_header = line.text.strip_prefix(HEADER).is_some_and(|rest| rest.starts_with("status: "));
    starts_source(line) || is_own_header || line.text.starts_with("$DATE ") || has_keyword(line, &[EXCHANGE])
}

/// Whether a line looks like one that we write within a block. Other programs set a record's fields apart with tabs.
fn may_be_in_block(line: &Line) -> bool {
    let words: Vec<&str> = line.text.splitn(4, ' ').collect();
    match words[..] {
        [";;", "->>HEADER<<-", ..] => starts_block(line),
        [";;" | ";|", ..] | [";", "EDNS:" | "EDE:", ..] | [";", _, "IN", _] => true,
        [owner, _, "IN", _] => owner.ends_with('.'),
        // Mail may have wrapped a record.
        [word] => super::text::blob::is_base64_piece(word),
        _ => false,
    }
}

/// How many of these lines belong to evidence that starts with the first, and has lost its end.
fn length_up_to_cut(lines: &[Line]) -> usize {
    let last_block = lines.iter().rposition(starts_block).unwrap_or(0);
    let block = lines[last_block + 1..].iter().take_while(|line| may_be_in_block(line)).count();
    let length = last_block + 1 + block;
    // The line in which the cut fell may be too short to tell by.
    let is_stub = |line: &Line| line.text.starts_with(';') || line.text.split(' ').count() <= 3;
    let mut rest = lines[length..].iter().filter(|line| !line.text.is_empty());
    if rest.next().is_none_or(is_stub) && rest.next().is_none() { lines.len() } else { length }
}

/// The first line of evidence that has lost its start, and goes on with the last of these lines.
fn start_after_cut(lines: &[Line]) -> usize {
    let first_block = lines.iter().position(starts_block).unwrap_or(lines.len() - 1);
    let end = lines[..first_block].iter().rposition(|line| !line.text.is_empty()).map_or(0, |last| last + 1);
    let start = lines[..end].iter().rposition(|line| !may_be_in_block(line)).map_or(0, |other| other + 1);
    // A reply has an SOA or NS records. With both, these lines are a zone that was printed as we print records.
    let has_type = |rtype| lines[start..end].iter().any(|line| line.text.split(' ').nth(3) == Some(rtype));
    if start == end || (has_type("SOA") && has_type("NS")) { first_block } else { start }
}

struct Splitter<'t> {
    text: &'t str,
    spans: Vec<Span>,
    /// Where the text starts that is in no span yet.
    done: usize,
}

impl Splitter<'_> {
    fn add_until(&mut self, end: usize, is_saved: bool, cut: Option<Cut>) {
        if is_saved || !self.text[self.done..end].trim().is_empty() {
            self.spans.push(Span { range: self.done..end, is_saved, cut });
        }
        self.done = end;
    }

    /// Takes evidence that starts with the first of these lines, and returns how many it has.
    fn take_format_2(&mut self, lines: &[Line]) -> usize {
        let next = lines.iter().skip(1).position(|line| starts_evidence(line) || line.text == LAST_LINE);
        let last = next.map(|next| &lines[next + 1]);
        let length = next.map_or(lines.len(), |next| next + 1);
        let sources = lines[..length].iter().filter(|line| has_keyword(line, &[SOURCE])).skip(1);
        sources.for_each(|line| self.add_until(line.at, true, None));
        if let Some(last) = last.filter(|last| last.text == LAST_LINE) {
            self.add_until(last.next, true, None);
            return length + 1;
        }
        // The last block may have lost records, or the end of one, and would then seem to be broken.
        let own = length_up_to_cut(&lines[..length]);
        let is_between_blocks = |line: &&Line| line.text.is_empty() && line.at >= self.done;
        let end = lines[..own].iter().rfind(is_between_blocks).map_or(lines[0].next.max(self.done), |line| line.at);
        self.add_until(end, true, Some(Cut::End));
        self.done = lines.get(own).map_or(self.text.len(), |next| first_line_in(next).unwrap_or(next.at));
        own
    }

    /// Takes what is left of the first source of evidence that has lost its start, as far as `end`.
    fn take_remnant(&mut self, lines: &[Line], end: usize) {
        let lines = &lines[lines.partition_point(|line| line.at < self.done)..];
        self.add_until(lines[start_after_cut(lines)].at, false, None);
        self.add_until(end, true, Some(Cut::Start));
    }
}

/// At least one span, in rising order. What is left out is blank, or the remnant of a block that was cut.
pub fn spans(text: &str) -> Vec<Span> {
    let mut splitter = Splitter { text, spans: Vec::new(), done: 0 };
    let marks = [TITLE, ";; SOURCE:", ";; LOOKUP:", ";; CHECKUP:", LAST_LINE];
    if marks.iter().any(|mark| has(text, mark)) {
        let next_line = |line: &Line| (line.next < text.len()).then(|| Line::new(text, line.next));
        let lines: Vec<Line> = std::iter::successors(Some(Line::new(text, 0)), next_line).collect();
        let mut position = 0;
        while let Some(line) = lines.get(position) {
            let is_lookup = |line: &Line| has_keyword(line, &[LOOKUP, CHECKUP]);
            position += if let Some(start) = first_line_in(line) {
                splitter.add_until(start, false, None);
                splitter.take_format_2(&lines[position..])
            } else if is_lookup(line) || (starts_evidence(line) && lines.get(position + 1).is_some_and(is_lookup)) {
                splitter.add_until(line.at, false, None);
                let length = length_of_format_1(&lines[position..]);
                splitter.add_until(lines[position + length - 1].next, true, None);
                length
            } else if starts_source(line) {
                splitter.take_remnant(&lines[..=position], line.at);
                splitter.take_format_2(&lines[position..])
            } else if line.text == LAST_LINE {
                splitter.take_remnant(&lines[..=position], line.next);
                1
            } else {
                1
            };
        }
    }
    if splitter.spans.is_empty() {
        return vec![Span { range: 0..text.len(), is_saved: false, cut: None }];
    }
    splitter.add_until(text.len(), false, None);
    splitter.spans
}
