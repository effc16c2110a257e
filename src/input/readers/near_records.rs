//! Records that are nearly master-file syntax: indented, wrapped, or with a part missing or replaced.

use crate::dns::encoding::{from_base64, hex};
use crate::dns::{Type, time};
use crate::input::claim::{Certainty, Claim, Item};
use crate::input::page::{Line, Page};
use crate::input::text::shape::{HALF_A_BYTE, without_odd_digit};
use crate::input::wrapping::{WRAPPED, claim_entry, is_record, joined};
use crate::zone::{Entry, Liberties, Parsed, Refusal, Style};

fn likely(end: usize) -> Claim {
    Claim::new(Certainty::Likely, end)
}

fn reindented(page: &Page, line: Line, style: Style) -> Option<Claim> {
    let entry = page.entry(line.at, style).ok()?;
    let repair = match style.has_owner {
        Some(true) => "An indented name was taken as the record's owner.",
        _ => "A record has no owner name.",
    };
    let range = entry.0.range.clone();
    Some(claim_entry(page, Certainty::Likely, line.at, style, entry).with(Item::Repair(repair, range)))
}

fn rejoined(page: &Page, line: Line, style: Style) -> Option<Claim> {
    let (entry, style) = joined(page, line.at, style)?;
    let range = entry.0.range.clone();
    Some(claim_entry(page, Certainty::Likely, line.at, style, entry).with(Item::Repair(WRAPPED, range)))
}

/// A lone date is how Heritrix starts a record file.
fn lone_date(line: Line) -> Option<Claim> {
    let moment =
        time::parse_compact(line.text).filter(|_| line.text.len() == 14 && line.text.starts_with(['1', '2']))?;
    let parsed = Parsed {
        entry: Entry::Date(moment),
        range: line.range(),
        end: line.next,
        parenthesised: false,
        head: Default::default(),
    };
    Some(likely(line.next).with(Item::Entry(parsed, Liberties::default())))
}

/// dig's `+nocrypto` leaves a note in place of each key, digest and signature.
fn omitted_crypto(page: &Page, line: Line, refusal: &Refusal) -> Option<Claim> {
    let entry = page.text[line.at..refusal.end?].trim();
    ["[omitted]", "[key id = ", "[id = "].iter().find(|note| entry.contains(**note))?;
    let message =
        "Keys and signatures were left out by dig's +nocrypto, so they cannot be checked. Run it again without that.";
    Some(likely(refusal.end?).with(Item::Destroyed(message, page.range_of(entry))))
}

/// A DS whose digest is base64, or is cut at an odd digit, is read all the same, so that the mistake can be named.
fn bad_digest(page: &Page, line: Line, refusal: &Refusal) -> Option<Claim> {
    refusal.rtype.filter(|rtype| matches!(*rtype, Type::DS | Type::CDS))?;
    let range = refusal.fault.range.clone();
    let digest: String = page.text[range.clone()].split_whitespace().collect();
    let is_base64 = digest.chars().filter(|c| !c.is_ascii_hexdigit()).count() > 12;
    let (digest, repair) = match from_base64(&digest).ok().filter(|key| is_base64 && key.len() >= 32) {
        Some(key) => (hex(&key), "A DS digest is base64, where hex belongs."),
        None => (
            without_odd_digit(page.text[line.at..range.start].split_whitespace().rfind(|word| *word != "(")?, &digest)?
                .into(),
            HALF_A_BYTE,
        ),
    };
    let end = refusal.end?;
    let mended = format!("{}{digest}{}", page.text.get(line.at..range.start)?, page.text.get(range.end..end)?);
    let (parsed, liberties) = page.entry_in(&mended, 0, Style::default()).ok().filter(is_record)?;
    let parsed = Parsed { range: line.at..range.end, end, ..parsed };
    // No server loads a zone file that has it.
    let note =
        if page.is_zone_file { Item::Fault(refusal.rule, refusal.fault.clone()) } else { Item::Repair(repair, range) };
    Some(likely(end).with(note).with(Item::Entry(parsed, liberties)))
}

/// resolvectl ends each record with the interface that it came through.
fn before_link_note(page: &Page, line: Line) -> Option<Claim> {
    let before_note = &page.text[..line.at + line.text.find(" -- link: ")?];
    let (parsed, liberties) = page.entry_in(before_note, line.at, Style::default()).ok().filter(is_record)?;
    Some(likely(line.next).with(Item::Entry(parsed, liberties)))
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    if !page.looks_like_record(line.text) && !line.text.trim_start().starts_with('$') {
        return lone_date(line);
    }
    let flipped = Style { has_owner: Some(line.text.starts_with([' ', '\t'])), ..Style::default() };
    let repaired = reindented(page, line, flipped)
        .or_else(|| rejoined(page, line, Style::default()))
        .or_else(|| rejoined(page, line, flipped));
    if repaired.is_some() {
        return repaired;
    }
    let refusal = page.entry(line.at, Style::default()).err()?;
    omitted_crypto(page, line, &refusal)
        .or_else(|| bad_digest(page, line, &refusal))
        .or_else(|| before_link_note(page, line))
}
