//! A record after a label, a bullet or a mark, or inside quotes: `DS = name IN DS …`, `trust-anchor: "…"`.

use crate::input::claim::{Certainty, Claim, Detail, Item};
use crate::input::page::{Line, Page};
use crate::input::text::blob::is_comment;
use crate::input::wrapping::{claim_entry, claim_refusal, joined};
use crate::zone::Style;

const OPENERS: [char; 12] = [' ', '\t', '=', ':', '"', '\'', '`', '|', ',', ']', '>', '+'];
const MOST_TRIED: usize = 24;

/// Where a record starts in a line, and where a quote or a cell ends it.
fn find(page: &Page, line: Line) -> Option<(usize, Option<usize>)> {
    line.text.match_indices(OPENERS).take(MOST_TRIED).find_map(|(offset, opener)| {
        let rest = &line.text[offset + 1..];
        let closer = match opener {
            "\"" | "'" | "`" => opener,
            ">" => "<",
            _ => "|",
        };
        let inner = rest.split_once(closer).map(|(inner, _)| inner);
        let owner = rest.split([' ', '\t']).next()?;
        // After a link that a chat program made of a name, a dot is that name's last, and not the root.
        let ends_link = opener == ">" && rest.starts_with('.');
        let is_record =
            (owner.contains('.') || owner == "@") && !ends_link && page.looks_like_record(inner.unwrap_or(rest));
        let start = line.at + offset + 1;
        is_record.then(|| (start, inner.map(|inner| start + inner.len())))
    })
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    if is_comment(line.text) || page.looks_like_record(line.text) {
        return None;
    }
    let (start, end) = find(page, line)?;
    let style = Style { has_owner: Some(true), ..Style::default() };
    let mut claim = match (page.entry_in(&page.text[..end.unwrap_or(page.text.len())], start, style), end) {
        (Ok((parsed, liberties)), Some(_)) => {
            Claim::new(Certainty::Guess, line.next).with(Item::Entry(parsed, liberties))
        }
        (Ok(entry), None) => claim_entry(page, Certainty::Guess, start, style, entry),
        (Err(refusal), _) => match joined(page, start, style).filter(|_| end.is_none()) {
            Some(((parsed, liberties), _)) => {
                Claim::new(Certainty::Guess, parsed.end).with(Item::Entry(parsed, liberties))
            }
            None => claim_refusal(page, Certainty::Guess, start, refusal),
        },
    };
    claim.items.insert(0, Item::Format("records inside other text"));
    // Unbound's and Knot Resolver's configuration.
    if ["trust-anchor:", "trust_anchors."].iter().any(|keyword| line.text.trim_start().starts_with(keyword)) {
        claim.push(Item::Detail(Detail::Anchor));
    }
    Some(claim)
}
