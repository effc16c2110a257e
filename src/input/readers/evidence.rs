//! Our own saved evidence (docs/stored-data.md). It is read strictly: a line with one of its keywords is right, or an error.

use super::tool_lines::{extended_error, header_fields, question, section_heading};
use crate::detached::text::{
    ABOUT, ABRIDGED, CERTIFICATE, CHECKUP, CLOCK, EXPIRES_WITHIN, FAILED, LOGGED, LOOKUP, LOOSE, LOST, NOTED, RESOLVER,
    SOURCE, UNDATED, WITNESS, mark,
};
use crate::dns::encoding::decimal;
use crate::dns::words::printable;
use crate::dns::{Abridged, Extent, Fault, Finding, LogEntry, Name, Owner, Rcode, Reported, Server, time};
use crate::input::claim::{Claim, Detail, Item};
use crate::input::exchange::{Command, Event};
use crate::input::page::{Line, Page};
use crate::input::saved::SavedFact;
use crate::input::wrapping::is_record;
use crate::rules::{self, Rule, Severity};
use crate::zone::Style;

const HEADER: &str = ";; ->>HEADER<<- status: ";

/// What a keyword's line says, or what should follow the keyword.
type Reading = Result<Item, &'static str>;

fn event(event: Option<Event>, expected: &'static str) -> Reading {
    event.map(Item::Exchange).ok_or(expected)
}

/// `program; outcome name type zone; words`, with `-` for what is not known.
fn log_entry(page: &Page, line: Line, text: &str) -> Option<LogEntry> {
    let [program, facts, words] = text.splitn(3, "; ").collect::<Vec<_>>()[..] else { return None };
    let [outcome, name, rtype, zone] = facts.split(' ').collect::<Vec<_>>()[..] else { return None };
    let (_, outcome) = Reported::NAMES.into_iter().find(|(name, _)| *name == outcome)?;
    let known_name = |text: &str| if text == "-" { Some(None) } else { Name::parse(text).ok().map(Some) };
    let mut entry =
        LogEntry::new(program, outcome, words.strip_prefix('"')?.strip_suffix('"')?, page.place(line.range()));
    entry.name = known_name(name)?;
    entry.zone = known_name(zone)?;
    entry.rtype = if rtype == "-" { None } else { Some(page.registry.parse_type(rtype)?) };
    Some(entry)
}

/// `code severity count message`: what was found in reading the input that was saved.
fn noted(page: &Page, line: Line, text: &str) -> Option<Finding> {
    let [code, severity, count, message] = text.splitn(4, ' ').collect::<Vec<_>>()[..] else { return None };
    let rule = Rule::by_code(code).filter(|rule| rule.is_about_reading())?;
    let severity =
        [Severity::Info, Severity::Warning, Severity::Error].into_iter().find(|one| one.name() == severity)?;
    let finding = Finding::new(rule, printable(message)).severity(severity).at(page.place(line.range()));
    Some(Finding { occurrences: decimal::<u32>(count)? as usize, ..finding })
}

/// What is known of the record on the line before.
fn detail(text: &str) -> Option<Detail> {
    Some(match text.split(' ').collect::<Vec<_>>()[..] {
        [mark::ANCHOR] => Detail::Anchor,
        [mark::OWNER_GUESSED] => Detail::Owner(Owner::Guessed),
        [mark::OWNER_MISSING] => Detail::Owner(Owner::Missing),
        [mark::NO_TTL] => Detail::NoTtl,
        [mark::STRINGS_JOINED] => Detail::StringsJoined,
        [mark::IN_FORCE, from, until] => Detail::InForce(from.parse().ok()?, until.parse().ok()?),
        _ => return None,
    })
}

fn source(text: &str) -> Option<SavedFact> {
    let is_blank = text == mark::BLANK;
    Some(SavedFact::Source { extent: if is_blank { Extent::Unknown } else { Extent::parse(text)? }, is_blank })
}

/// The lines of format 2, whose keywords are common words that any zone file's comments may have.
fn line_of_format_2(page: &Page, line: Line, keyword: &str, rest: &str) -> Option<Reading> {
    let fact = |fact: Option<SavedFact>, expected| fact.map(Item::Saved).ok_or(expected);
    Some(match keyword {
        _ if !page.is_saved => return None,
        SOURCE => fact(source(rest), "the kind of its source"),
        CLOCK => fact(time::parse_compact(rest).map(SavedFact::Clock), "a time"),
        EXPIRES_WITHIN => fact(rest.parse().ok().map(SavedFact::ExpiryThreshold), "a number of seconds"),
        LOST => fact(Name::parse(rest).ok().map(SavedFact::Loss), "a name"),
        LOOSE => Ok(Item::Block(false)),
        UNDATED => Ok(Item::Exchange(Event::Undated)),
        ABOUT => detail(rest).map(Item::Detail).ok_or("a fact about the record before it"),
        NOTED => noted(page, line, rest)
            .map(|finding| Item::Finding(Box::new(finding)))
            .ok_or("a code, a severity, a count and a message"),
        _ => return None,
    })
}

/// The lines that no other program writes.
fn own_line(page: &Page, line: Line) -> Option<Reading> {
    let text = line.text.strip_prefix(";; ")?;
    let (keyword, rest) = text.split_at(text.find(':')? + 1);
    let rest = rest.trim();
    Some(match keyword {
        LOOKUP => event(question(page, rest).map(Event::Lookup), "a name and a type"),
        CHECKUP => event(Name::parse(rest).ok().map(Event::Checkup), "a name"),
        CERTIFICATE => Ok(super::certificates::from_text(page, rest, line.range())),
        RESOLVER => Ok(Item::Exchange(Event::Resolver(printable(rest)))),
        FAILED => Ok(Item::Exchange(Event::Failed(printable(rest)))),
        WITNESS => Ok(Item::Exchange(Event::Witness)),
        ABRIDGED => event(Abridged::parse(rest).map(Event::Abridged), "\"answer only\" or \"no header\""),
        LOGGED => log_entry(page, line, rest)
            .map(Item::Logged)
            .ok_or("a program, an outcome, a name, a type, a zone and words"),
        _ => return line_of_format_2(page, line, keyword, rest),
    })
}

/// The lines of a reply that are worded as dig words them.
fn reply_line(page: &Page, line: Line) -> Option<Reading> {
    let text = line.comment()?;
    if let Some(server) = text.strip_prefix("SERVER:") {
        Some(event(Server::parse(server).map(Event::Server), "an address"))
    } else if text.starts_with("EDE:") {
        let error =
            extended_error(text).map(|(code, extra)| Event::ExtendedError(code, extra, page.place(line.range())));
        Some(event(error, "a number"))
    } else {
        section_heading(text).map(|heading| Ok(Item::Exchange(heading)))
    }
}

fn push(claim: &mut Claim, line: Line, reading: Reading) {
    claim.push(reading.unwrap_or_else(|expected| {
        Item::Fault(
            &rules::SYNTAX_ERROR,
            Fault::new(format!("this line of saved evidence should have {expected}"), line.range()),
        )
    }));
}

/// One reply, up to a blank line or to the first line that we would not have written.
fn reply(page: &Page, header: Line, status: &str) -> Claim {
    let place = page.place(header.range());
    let mut claim = Claim::of_line(header)
        .with_events([Event::Command(Command::default(), place), Event::Start("dig output", place)]);
    push(&mut claim, header, event(Rcode::parse(status).map(Event::Rcode), "a response code"));
    let mut is_in_question = false;
    while claim.end < page.text.len() {
        let line = page.line(claim.end);
        let mut end = line.next;
        if line.text.starts_with(";; flags: ") || line.text.starts_with("; EDNS: ") {
            claim.events(header_fields(line.text.trim_start_matches([';', ' '])));
        } else if let Some(asked) = line.text.strip_prefix("; ").filter(|_| is_in_question) {
            push(&mut claim, line, event(question(page, asked).map(Event::Question), "a name, a class and a type"));
        } else if let Some(reading) = own_line(page, line).or_else(|| reply_line(page, line)) {
            push(&mut claim, line, reading);
        } else {
            let is_as_written = !line.text.starts_with([' ', '\t']) && page.line(line.next).text.contains([' ', '\t']);
            let entry = page.entry(line.at, Style::default()).ok().filter(|entry| is_as_written && is_record(entry));
            let Some((parsed, liberties)) = entry else { break };
            end = parsed.end;
            claim.push(Item::Entry(parsed, liberties));
        }
        is_in_question = line.text == ";; QUESTION SECTION:";
        claim.end = end;
    }
    claim
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    if let Some(status) = line.text.strip_prefix(HEADER).filter(|status| !status.contains([',', ';'])) {
        return Some(reply(page, line, status));
    }
    let mut claim = Claim::of_line(line);
    push(&mut claim, line, own_line(page, line)?);
    Some(claim)
}
