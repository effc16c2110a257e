//! PowerDNS's sdig, which starts each record with the number of its section.

use super::tool_lines::value;
use crate::dns::encoding::{decimal, from_base64};
use crate::dns::words::printable;
use crate::dns::{Rcode, Section, flag};
use crate::input::claim::{Claim, Item};
use crate::input::exchange::Event;
use crate::input::page::{Line, Page};
use crate::wire;

const FORMAT: &str = "sdig output";
const SHORTENED: &str = "sdig left out keys and signatures, so they cannot be checked. Use dig +dnssec.";

/// `Rcode: 2 (Server Failure), RD: 1, QR: 1, TC: 0, AA: 0, opcode: 0`.
fn header(text: &str) -> Option<[Event; 2]> {
    let rcode = Rcode(decimal(value(text, "rcode:")?.split(' ').next()?)?);
    let is_set = |name: &str| value(text, &format!(" {name}:")) == Some("1");
    let mut flags: u16 = flag::NAMES.iter().filter(|(name, _)| is_set(name)).map(|(_, bit)| bit).sum();
    // RA is not printed. It is a resolver that answers a recursive query without authority.
    if is_set("rd") && !is_set("aa") && rcode != Rcode::REFUSED {
        flags |= flag::RA;
    }
    Some([Event::Rcode(rcode), Event::Flags(flags)])
}

fn record(page: &Page, claim: &mut Claim, line: Line) -> Option<()> {
    let cells: Vec<&str> = line.text.splitn(6, '\t').collect();
    let section = *Section::ALL.get(decimal::<usize>(cells.first()?)?)?;
    let (owner, ttl, rtype) = match cells[1..] {
        // Before version 4.7 the TTL came after the type.
        [owner, "IN", rtype, ttl, ..] | [owner, ttl, _, rtype, ..] => (owner, ttl, rtype),
        _ => return None,
    };
    let data = cells.get(5).copied().unwrap_or_default();
    claim.events([Event::Section(section)]);
    if rtype == "OPT" {
        claim.events((decimal::<u32>(ttl)? & wire::DO != 0).then_some(Event::DnssecOk));
        let errors = wire::extended_errors(&from_base64(data).unwrap_or_default());
        claim.events(errors.into_iter().map(|(code, text)| Event::ExtendedError(code, text, page.place(line.range()))));
    } else if data.ends_with(" ...") || data.contains("[serial]") {
        claim.push(Item::Destroyed(SHORTENED, line.range()));
    } else {
        claim.record(FORMAT, page.record_in(&format!("{owner} {ttl} IN {rtype} {data}")), line.range());
    }
    Some(())
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let place = page.place(line.range());
    if let Some(reason) = line.text.strip_prefix("Fatal: ").filter(|reason| reason.starts_with("Timeout")) {
        return Some(Claim::of_line(line).with_events([Event::GaveUp(printable(reason), place)]));
    }
    let (name, rtype) = line.text.strip_prefix("Reply to question for qname='")?.rsplit_once("', qtype=")?;
    let second = page.line(line.next);
    let mut claim =
        Claim::of_line(second).with_events([Event::Start(FORMAT, place), Event::Question(page.question(name, rtype)?)]);
    claim.events(header(second.text)?);
    for line in page.lines(second.next) {
        if !line.text.starts_with("Have unknown option") && record(page, &mut claim, line).is_none() {
            break;
        }
        claim.end = line.next;
    }
    Some(claim.with_events([Event::End]))
}
