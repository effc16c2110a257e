//! Tables whose titles are labels: each row is one record.

use std::ops::Range;

use super::vocabulary::{Label, label};
use super::{FORMAT, finish, put};
use crate::input::blob::range_in;
use crate::input::paste::Paste;

fn cells<'a>(line: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut in_quotes, mut start, mut cells) = (false, 0, Vec::new());
    for (at, c) in line.char_indices().take(16_384) {
        in_quotes ^= c == '"';
        if !in_quotes && at >= start && line[at..].starts_with(separator) {
            cells.push(&line[start..at]);
            start = at + separator.len();
        }
    }
    cells.push(&line[start..]);
    cells
        .into_iter()
        .map(|cell| cell.trim_matches([' ', '"', '`', '*', '\'']))
        .filter(|cell| separator != "  " || !cell.is_empty())
        .collect()
}

pub fn header(line: &str) -> Option<(&'static str, Vec<String>)> {
    ["\t", "|", ",", ";", "  "].into_iter().find_map(|separator| {
        let titles = cells(line, separator);
        let labels: Vec<Label> = titles.iter().filter_map(|title| label(title)).collect();
        let has_values = titles.iter().any(|title| title.starts_with(|c: char| c.is_ascii_digit()) || title.len() > 40);
        (labels.len() >= 3 && !has_values && labels.iter().any(|label| label.is_payload() || *label == Label::Record))
            .then(|| (separator, titles.into_iter().map(str::to_owned).collect()))
    })
}

/// Whether a line that starts like a record is a row of the table above it all the same.
pub fn has_row_shape(paste: &Paste, line: &str) -> bool {
    paste.form.table.as_ref().is_some_and(|(separator, titles)| {
        let row = cells(line, separator);
        !separator.trim().is_empty() || (row.len() == titles.len() && !row.contains(&"IN"))
    })
}

pub fn row(paste: &mut Paste, line: &str) -> Option<()> {
    let (separator, titles) = paste.form.table.clone()?;
    if line.chars().all(|c| "-=|+:, \t;".contains(c)) {
        return Some(());
    }
    let row = Some(cells(line, separator))
        .filter(|row| row.len() >= 3 && row.iter().any(|cell| cell.len() >= 20 || is_shortened(cell)))?;
    let cells: Vec<_> = row.into_iter().map(|cell| (cell, range_in(paste.text, cell))).collect();
    put_row(paste, FORMAT, &titles, &cells).then_some(())
}

/// Reads a table's row as one record, and returns whether any cell was understood.
pub fn put_row(paste: &mut Paste, format: &'static str, titles: &[String], cells: &[(&str, Range<usize>)]) -> bool {
    finish(paste);
    let (mut has_taken, mut unread) = (false, None);
    for (title, (cell, range)) in titles.iter().zip(cells) {
        if put(paste, format, title, cell, range.clone()) {
            has_taken = true;
        } else if label(title).is_some_and(Label::is_payload) && (is_shortened(cell) || cell.trim().len() >= 16) {
            unread = Some((cell, range.clone()));
        }
    }
    finish(paste);
    match unread.filter(|_| has_taken) {
        Some((cell, range)) if is_shortened(cell) => {
            paste.note_destroyed(
                "A table shows only part of this value, so its record cannot be checked. Copy it in full.",
                range,
            );
        }
        Some((_, range)) => {
            paste.add(format, Err("this is neither hex nor base64, so its row cannot be read".into()), range)
        }
        None => {}
    }
    has_taken
}

fn is_shortened(cell: &str) -> bool {
    cell.contains("...") || cell.contains('…')
}
