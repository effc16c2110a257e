//! The frame of `unbound-control dump_cache`. The records inside it are master-file syntax.

use super::logs::claim_for;
use crate::dns::{LogEntry, Reported};
use crate::input::claim::{Claim, Item};
use crate::input::page::{Line, Page};

const FORMAT: &str = "Unbound's cache dump";
/// Unbound's number for the status "bogus".
const BOGUS: &str = "1";

/// The cached replies only refer to the RRsets above, but each has Unbound's verdict.
fn message_cache(page: &Page, first: Line) -> Claim {
    let mut claim = Claim::of_line(first);
    for line in page.lines(first.next) {
        let words: Vec<&str> = line.text.split_ascii_whitespace().take(8).collect();
        match words[..] {
            ["msg", name, _, rtype, _, _, _, BOGUS] => {
                let entry = LogEntry::new("Unbound", Reported::Bogus, "cached as bogus", page.place(line.range()));
                claim.items.extend(
                    claim_for(page, line, FORMAT, entry, name, Some(rtype)).into_iter().flat_map(|own| own.items),
                );
            }
            ["msg", ..] | [_, _, _, _] | ["END_MSG_CACHE" | "EOF" | "BADREF"] => {}
            _ => break,
        }
        claim.end = line.next;
        if line.text == "EOF" {
            break;
        }
    }
    let range = first.at..claim.end;
    claim.with(Item::PassedOver(range))
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    match line.text {
        "START_RRSET_CACHE" => Some(Claim::of_line(line).with(Item::Format(FORMAT)).with(Item::Block(true))),
        "END_RRSET_CACHE" => Some(Claim::of_line(line).with(Item::Block(false))),
        "START_MSG_CACHE" => Some(message_cache(page, line)),
        _ => None,
    }
}
