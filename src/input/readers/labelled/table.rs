//! Tables whose titles are labels: each row is one record.

use super::values::FORMAT;
use crate::input::claim::{Certainty, Claim};
use crate::input::form::{Label, is_shortened, label, put_row};
use crate::input::page::{Line, Page};

#[derive(Clone)]
pub struct Table {
    separator: &'static str,
    titles: std::rc::Rc<[String]>,
}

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

impl Table {
    pub fn with_header(line: &str) -> Option<Self> {
        ["\t", "|", ",", ";", "  "].into_iter().find_map(|separator| {
            let titles = cells(line, separator);
            let labels: Vec<Label> = titles.iter().filter_map(|title| label(title)).collect();
            let has_values =
                titles.iter().any(|title| title.starts_with(|c: char| c.is_ascii_digit()) || title.len() > 40);
            let has_data = labels.iter().any(|label| label.is_payload() || *label == Label::Record);
            (labels.len() >= 3 && has_data && !has_values)
                .then(|| Self { separator, titles: titles.into_iter().map(str::to_owned).collect() })
        })
    }

    /// Whether a line that starts like a record is a row all the same.
    pub fn has_row_shape(&self, line: &str) -> bool {
        let row = cells(line, self.separator);
        !self.separator.trim().is_empty() || (row.len() == self.titles.len() && !row.contains(&"IN"))
    }

    pub fn row(&self, page: &Page, line: Line) -> Option<Claim> {
        let mut claim = Claim::new(Certainty::Likely, line.next);
        if line.text.chars().all(|c| "-=|+:, \t;".contains(c)) {
            return Some(claim);
        }
        let row = cells(line.text, self.separator);
        if row.len() < 3 || !row.iter().any(|cell| cell.len() >= 20 || is_shortened(cell)) {
            return None;
        }
        let cells: Vec<_> = row.into_iter().map(|cell| (cell, page.range_of(cell))).collect();
        put_row(page, &mut claim, FORMAT, &self.titles, &cells).then_some(claim)
    }
}
