//! Master-file syntax (RFC 1035 5.1).

use std::ops::Range;

use crate::dns::Class;
use crate::dns::time::parse_duration;
use crate::input::claim::{Certainty, Claim};
use crate::input::page::{Line, Page};
use crate::input::wrapping::{claim_entry, claim_refusal, is_record};
use crate::zone::{Parsed, Style};

fn has_data(page: &Page, range: Range<usize>) -> bool {
    let data = &page.text[range];
    data.contains(|c: char| c.is_ascii_digit() || c == '"') || data.trim_end_matches('.').contains('.')
}

/// Whether a valid entry was meant as one. "Look in txt files" is a valid TXT record.
fn is_meant(page: &Page, parsed: &Parsed) -> bool {
    let [owner, Some(rtype), class, ttl] = &parsed.head else { return true };
    let has_data = || has_data(page, rtype.end..parsed.range.end);
    let Some(owner) = owner else { return has_data() };
    let owner = &page.text[owner.clone()];
    // "IN DS …" and "3600 IN DS …" have lost their owner.
    let is_ttl = ttl.is_none() && owner.len() >= 3 && parse_duration(owner).is_some();
    let is_name = Class::parse(owner).is_none() && !is_ttl;
    let is_marked_up = owner.starts_with(['`', '#', '\'', '+'])
        || owner.contains(['=', ':', '|'])
        || (owner.contains(['`', '#', '[', '<', '\'', ',']) && !owner.ends_with('.'));
    is_name && !is_marked_up && ((ttl.is_some() && class.is_some()) || owner.contains('.') || has_data())
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    if line.comment().is_some() {
        return None;
    }
    let refusal = match page.entry(line.at, Style::default()) {
        Ok(entry) if page.is_zone_file || is_meant(page, &entry.0) => {
            return Some(claim_entry(page, Certainty::Certain, line.at, Style::default(), entry));
        }
        Ok(_) => return None,
        Err(refusal) => refusal,
    };
    let is_directive =
        line.text.strip_prefix('$').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_uppercase()));
    let has_lost_its_indent = page.is_zone_file
        && page
            .entry(line.at, Style { has_owner: Some(false), ..Style::default() })
            .is_ok_and(|entry| is_record(&entry));
    let certainty = if is_directive || has_lost_its_indent || page.looks_like_record(line.text) {
        Certainty::Malformed
    } else if page.is_zone_file && refusal.rtype.is_some() {
        Certainty::Doubtful
    } else {
        return None;
    };
    Some(claim_refusal(page, certainty, line.at, refusal))
}
