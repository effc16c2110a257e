//! Labelled fields in running text: "Key tag: 1", a value on the next line, or a table.

mod table;
mod values;

use std::collections::VecDeque;

use table::Table;
use values::{FORMAT, take_value};

use crate::input::claim::{Certainty, Claim, Item, Reader};
use crate::input::form::{self, Label, is_label, label};
use crate::input::page::{Line, Page};
use crate::input::text::blob::range_in;

const PUNCTUATION: [char; 19] =
    [' ', '\t', '\r', ':', '=', '"', '\'', '`', '*', '|', ',', ';', '-', '•', '.', '{', '[', '&', '│'];
const MOST_AWAITED: usize = 16;

/// What earlier lines lead one to expect.
#[derive(Clone, Default)]
struct Layout {
    /// Labels whose values are still to come, in order.
    awaited: VecDeque<String>,
    /// A run of labels whose values came, and may come again.
    header: Vec<String>,
    table: Option<Table>,
}

#[derive(Default)]
pub struct Labelled {
    layout: Layout,
    /// The layout after the last claim.
    claimed: Layout,
}

/// The longest run of words at the start of `text` that is a label, with any remark in parentheses after it.
fn leading_label(text: &str) -> Option<&str> {
    let is_part = |c: char| c.is_ascii_alphanumeric() || " _-".contains(c) || ('À'..='ÿ').contains(&c);
    let head = &text[..text.floor_char_boundary(48)];
    let words = &head[..head.find(|c| !is_part(c)).unwrap_or(head.len())];
    let ends = words.match_indices(' ').map(|(at, _)| at).chain([words.len()]).take(5);
    // "DS Key Tag 1: 123" numbers its label, but "Key Tag 123" does not.
    let is_label = |&end: &usize| {
        is_label(&text[..end])
            && (!text[..end].trim_end().ends_with(|c: char| c.is_ascii_digit()) || text[end..].starts_with([':', '=']))
    };
    let end = ends.filter(is_label).last()?;
    let remark = text[end..].trim_start().strip_prefix('(').and_then(|rest| rest.split_inclusive(')').next());
    Some(&text[..remark.map_or(end, |remark| range_in(text, remark).end)])
}

fn skip_punctuation(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_start_matches(PUNCTUATION).len()
}

fn skip_word(text: &str, at: usize) -> usize {
    let length = text[at..].find(|c| PUNCTUATION.contains(&c) || c == '\n');
    skip_punctuation(text, length.map_or(text.len(), |length| at + length))
}

fn is_line_end(text: &str, at: usize) -> bool {
    text[at..].chars().next().is_none_or(|c| c == '\n')
}

/// PowerShell prints the first four bytes of a key or signature in decimal.
fn shortened_by_powershell(line: Line) -> Option<Claim> {
    let (_, bytes) = line.text.rsplit_once('{').filter(|_| line.text.trim_end_matches(['}', ' ']).ends_with("..."))?;
    let message = "PowerShell prints only the first four bytes of keys and signatures, so they cannot be checked.";
    let claim = Claim::new(Certainty::Likely, line.next).with(Item::Destroyed(message, line.range()));
    bytes.starts_with(|c: char| c.is_ascii_digit()).then_some(claim)
}

/// In YAML a name is the key of all that is indented below it.
fn yaml_owner(page: &Page, line: Line) -> Option<Claim> {
    let name = line.text.trim_start().strip_suffix(':')?;
    let mut claim = Claim::new(Certainty::Guess, line.next);
    let has_type_below = page.text[line.next..].trim_start_matches([' ', '-']).starts_with("type:");
    (has_type_below && form::put(page, &mut claim, FORMAT, "name", name, page.range_of(name))).then_some(claim)
}

impl Layout {
    /// A line of values whose labels came earlier. A bare number or digest could be many things, so that makes it likely.
    fn awaited_values(&mut self, page: &Page, line: Line) -> Option<Claim> {
        let text = page.text;
        let mut labels =
            if self.awaited.is_empty() { self.header.iter().cloned().collect() } else { self.awaited.clone() };
        let is_header = labels.len() >= 3 && self.header.is_empty();
        // A heading such as "DS record" is a label too, but no value follows it.
        while labels.len() > 1 && label(&labels[0]) == Some(Label::Record) {
            labels.pop_front();
        }
        let all_labels: Vec<String> = labels.iter().cloned().collect();
        let mut claim = Claim::new(Certainty::Likely, line.next);
        let mut position = skip_punctuation(text, line.at);
        while let Some(label) = labels.front().filter(|_| !is_line_end(text, position)) {
            let Some(end) = take_value(page, &mut claim, label, position) else { break };
            labels.pop_front();
            position = skip_punctuation(text, end);
        }
        if labels.len() == all_labels.len() {
            // The earlier labels had empty values, if this is the last one's.
            let last = labels.back().filter(|_| labels.len() > 1 && self.header.is_empty())?;
            position = take_value(page, &mut claim, last, position)?;
            labels.clear();
        } else if is_header {
            self.header = all_labels;
        }
        self.awaited = labels;
        Some(claim.ending_at(page.line(position).next))
    }

    /// A line with labels in it, each with its value or waiting for one.
    fn labels_and_values(&mut self, page: &Page, line: Line) -> Option<Claim> {
        let text = page.text;
        let mut claim = Claim::new(Certainty::Guess, line.next);
        let mut position = skip_punctuation(text, line.at);
        let mut has_only_labels = true;
        let mut bare_labels = Vec::new();
        while !is_line_end(text, position) {
            let Some(label) = leading_label(&text[position..]) else {
                has_only_labels = false;
                position = skip_word(text, position);
                continue;
            };
            position = skip_punctuation(text, position + label.len());
            let start =
                if text[position..].starts_with("is ") { skip_punctuation(text, position + 3) } else { position };
            match take_value(page, &mut claim, label, start) {
                Some(end) => position = skip_punctuation(text, end),
                None => bare_labels.push(label.to_owned()),
            }
        }
        let has_values = !claim.items.is_empty();
        // A sentence may be wrapped just before its digest.
        let ends_in_label = has_values && line.text.rsplit(' ').next().and_then(label).is_some_and(Label::is_payload);
        if ends_in_label && !has_only_labels {
            bare_labels.drain(..bare_labels.len().saturating_sub(1));
        }
        let is_waiting = (has_only_labels || ends_in_label) && !bare_labels.is_empty();
        if has_values || self.awaited.len() > MOST_AWAITED {
            self.awaited.clear();
        }
        if is_waiting {
            self.header.clear();
            self.awaited.extend(bare_labels);
        }
        (has_values || is_waiting).then(|| claim.ending_at(page.line(position).next))
    }

    fn read(&mut self, page: &Page, line: Line) -> Option<Claim> {
        let is_record = page.looks_like_record(line.text);
        if !is_record || self.table.as_ref().is_some_and(|table| table.has_row_shape(line.text)) {
            let row = self.table.as_ref().and_then(|table| table.row(page, line));
            if let Some(claim) = row.or_else(|| self.awaited_values(page, line)) {
                return Some(claim);
            }
        }
        if is_record || line.text.trim_start().starts_with("//") || line.text.len() > 16_384 {
            return None;
        }
        if let Some(claim) = yaml_owner(page, line) {
            return Some(claim);
        }
        if let Some(table) = Table::with_header(line.text) {
            self.table = Some(table);
            return Some(Claim::new(Certainty::Guess, line.next));
        }
        self.labels_and_values(page, line)
    }
}

impl Reader for Labelled {
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim> {
        self.claimed = self.layout.clone();
        let claim = shortened_by_powershell(line).or_else(|| self.claimed.read(page, line));
        // Values come straight after their labels, or not at all.
        if claim.is_none() {
            self.layout.awaited.clear();
        }
        claim
    }

    fn was_accepted(&mut self) {
        self.layout = std::mem::take(&mut self.claimed);
    }
}
