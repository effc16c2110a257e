//! HTML tables as labelled fields: titles in a row of their own, or each beside its value.

use std::ops::Range;

use super::labelled;
use super::paste::Paste;

const FORMAT: &str = "HTML table";

#[derive(Default)]
pub struct Table {
    pub is_open: bool,
    titles: Vec<String>,
    /// The text of each cell so far, without the tags inside it.
    row: Vec<(String, Range<usize>)>,
    is_in_cell: bool,
}

fn is_cell(tag: &str) -> bool {
    tag.eq_ignore_ascii_case("td") || tag.eq_ignore_ascii_case("th")
}

impl Table {
    pub fn open(&mut self, tag: &str, at: usize) {
        self.is_open |= is_cell(tag);
        if is_cell(tag) {
            self.row.push((String::new(), at..at));
            self.is_in_cell = true;
        }
    }

    pub fn text(&mut self, text: &str, range: Range<usize>) {
        if let Some((cell, place)) = self.row.last_mut().filter(|_| self.is_in_cell) {
            *place = if cell.trim().is_empty() { range } else { place.start..range.end };
            cell.push_str(&text.replace("&nbsp;", " "));
        }
    }

    pub fn close(&mut self, paste: &mut Paste, tag: &str) {
        self.is_in_cell &= !is_cell(tag);
        if tag.eq_ignore_ascii_case("tr") {
            self.end_row(paste);
        } else if tag.eq_ignore_ascii_case("table") {
            *self = Self::default();
            labelled::finish(paste);
        }
    }

    fn end_row(&mut self, paste: &mut Paste) {
        let row = std::mem::take(&mut self.row);
        if row.iter().filter(|(cell, _)| labelled::is_label(cell.trim())).count() >= 3 {
            self.titles = row.into_iter().map(|(cell, _)| cell.trim().into()).collect();
        } else if let [(title, _), (value, range)] = &row[..] {
            labelled::put(paste, FORMAT, title.trim(), value, range.clone());
        } else if row.len() == self.titles.len() {
            let cells: Vec<_> = row.iter().map(|(value, range)| (value.as_str(), range.clone())).collect();
            labelled::put_row(paste, FORMAT, &self.titles, &cells);
        }
    }
}
