//! The table of `gcloud dns record-sets list`: name, type, TTL, and the data of each record with commas between.

use crate::dns::Record;
use crate::dns::encoding::decimal;
use crate::input::claim::Claim;
use crate::input::page::{Line, Page};

const FORMAT: &str = "table of record sets";

fn row(page: &Page, claim: &mut Claim, line: Line) -> Option<()> {
    let [name, rtype, ttl] = line.text.split_ascii_whitespace().take(3).collect::<Vec<_>>()[..] else { return None };
    let rtype = page.registry.parse_type(rtype)?;
    let seconds = decimal(ttl)?;
    let mut is_in_quotes = false;
    let is_separator = |c: char| {
        is_in_quotes ^= c == '"';
        c == ',' && !is_in_quotes
    };
    for data in page.text[page.range_of(ttl).end..line.range().end].split(is_separator).map(str::trim) {
        let record =
            page.compose(Some(name), rtype, data).map(|record| Record { ttl: seconds, ttl_given: true, ..record });
        claim.record(FORMAT, record, page.range_of(data));
    }
    Some(())
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    if !line.text.split_ascii_whitespace().eq(["NAME", "TYPE", "TTL", "DATA"]) {
        return None;
    }
    let mut claim = Claim::of_line(line);
    for line in page.lines(line.next) {
        if row(page, &mut claim, line).is_none() {
            break;
        }
        claim.end = line.next;
    }
    Some(claim)
}
