//! A saved probe (docs/stored-data.md). Like the rest of our own evidence, it is read strictly.

use crate::detached::probe::{ANY_ADDRESS, CUT_SHORT, EXCHANGE, GIVEN, PROBE, PUBLIC_ADDRESSES};
use crate::dns::encoding::from_base64;
use crate::dns::{Fault, GivenServer, Manner, Name, Trouble, time};
use crate::input::claim::{Claim, Item, ProbePart};
use crate::input::page::{Line, Page};
use crate::rules;
use crate::wire::{self, Exchanged};

fn given(words: &[&str]) -> Option<ProbePart> {
    let [zone, host, address] = *words else { return None };
    let address = if address == "-" { None } else { Some(address.parse().ok()?) };
    Some(ProbePart::Given(GivenServer { zone: Name::parse(zone).ok()?, host: Name::parse(host).ok()?, address }))
}

fn exchange(page: &Page, line: Line, words: &[&str]) -> Option<ProbePart> {
    let [moment, address, zone, manner, query, reply] = *words else { return None };
    let query = from_base64(query).ok().filter(|query| wire::question_of(query).is_some())?;
    Some(ProbePart::Exchange(Box::new(Exchanged {
        address: address.parse().ok()?,
        zone: Name::parse(zone).ok()?,
        manner: Manner::parse(manner)?,
        query,
        reply: Trouble::parse(reply).map(Err).or_else(|| from_base64(reply).ok().map(Ok))?,
        time: time::parse_compact(moment)?,
        place: page.place(line.range()),
    })))
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    if line.text.starts_with(";| ") {
        return Some(Claim::of_line(line));
    }
    let (keyword, rest) = line.text.strip_prefix(";; ")?.split_once(' ')?;
    let words: Vec<&str> = rest.split(' ').collect();
    let (part, expected) = match keyword {
        PROBE => (
            [ANY_ADDRESS, PUBLIC_ADDRESSES]
                .contains(&rest)
                .then_some(ProbePart::Start { allows_private: rest == ANY_ADDRESS }),
            "the addresses that were allowed",
        ),
        GIVEN => (given(&words), "a zone, a host and an address"),
        EXCHANGE => (exchange(page, line, &words), "a time, an address, a zone, a manner, a query and a reply"),
        CUT_SHORT => (Some(ProbePart::CutShort), ""),
        _ => return None,
    };
    let fault = || {
        Item::Fault(
            &rules::SYNTAX_ERROR,
            Fault::new(format!("this line of a saved probe should have {expected}"), line.range()),
        )
    };
    Some(Claim::of_line(line).with(Item::Format("probe")).with(part.map_or_else(fault, Item::Probe)))
}
