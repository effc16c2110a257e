//! HTML as labelled fields: a form's inputs, and tables with titles in a row of their own or each beside its value.

use std::ops::Range;

use crate::input::claim::{Claim, Item};
use crate::input::form;
use crate::input::page::Page;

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

    pub fn close(&mut self, page: &Page, claim: &mut Claim, tag: &str) {
        self.is_in_cell &= !is_cell(tag);
        if tag.eq_ignore_ascii_case("tr") {
            self.end_row(page, claim);
        } else if tag.eq_ignore_ascii_case("table") {
            *self = Self::default();
            claim.push(Item::EndOfFields);
        }
    }

    fn end_row(&mut self, page: &Page, claim: &mut Claim) {
        let row = std::mem::take(&mut self.row);
        if row.iter().filter(|(cell, _)| form::is_label(cell.trim())).count() >= 3 {
            self.titles = row.into_iter().map(|(cell, _)| cell.trim().into()).collect();
        } else if let [(title, _), (value, range)] = &row[..] {
            form::put(page, claim, FORMAT, title.trim(), value, range.clone());
        } else if row.len() == self.titles.len() {
            let cells: Vec<_> = row.iter().map(|(value, range)| (value.as_str(), range.clone())).collect();
            form::put_row(page, claim, FORMAT, &self.titles, &cells);
        }
    }
}

/// An attribute's value in a tag. HTML allows what an XML parser does not, such as attributes without values.
fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    let (_, rest) = tag.split_once(&format!(" {name}="))?;
    match rest.strip_prefix(['"', '\'']) {
        Some(quoted) => quoted.split(&rest[..1]).next(),
        None => rest.split([' ', '>']).next(),
    }
}

/// Claims the value of the `<input>`, `<select>` or `<textarea>` that starts at `start`, and says where that ends.
pub fn control(page: &Page, claim: &mut Claim, element: &str, start: usize) -> Option<usize> {
    const LONGEST: usize = 16_384;
    let closer = match element {
        "input" => ">",
        "select" => "</select>",
        "textarea" => "</textarea>",
        _ => return None,
    };
    let window = &page.text[start..page.text.floor_char_boundary(start + LONGEST)];
    let whole = &window[..window.find(closer)?];
    let (tag, inside) = whole.split_once('>').unwrap_or(whole.split_at(whole.len()));
    let chosen = || inside.split('<').find(|option| option.contains(" selected"));
    let value = match element {
        "input" => attribute(tag, "value"),
        "select" => chosen().and_then(|option| attribute(option, "value").or(option.split('>').nth(1))),
        _ => Some(inside).filter(|inside| !page.looks_like_record(inside)),
    };
    let label = ["name", "id", "aria-label"]
        .iter()
        .filter_map(|name| attribute(tag, name))
        .find(|name| form::is_label(name))?;
    let value = value?;
    form::put(page, claim, "HTML form", label, value, page.range_of(value))
        .then_some(start + whole.len() + closer.len())
}
