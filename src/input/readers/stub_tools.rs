//! What host, nslookup and resolvectl say of a name. They print no signatures, so mostly it is their failures that tell.

use super::logs::outcome_of;
use crate::dns::words::printable;
use crate::dns::{LogEntry, Name, Question, Rcode, Reported, Type, flag};
use crate::input::claim::{Claim, Item};
use crate::input::exchange::Event;
use crate::input::page::{self, Line, Page};

/// The question of the last command, if that was for this name.
fn question_for(page: &Page, name: &str) -> Option<Question> {
    let name = page::name(name).ok()?;
    let asked = page
        .exchanges
        .command()
        .question
        .as_ref()
        .filter(|asked| name.to_string().starts_with(&asked.name.to_string()));
    Some(asked.cloned().unwrap_or(Question { name, rtype: Type::A }))
}

/// A reply of which only the response code is shown.
fn reply(page: &Page, line: Line, format: &'static str, name: &str, rcode: Rcode) -> Option<Claim> {
    let flags = if rcode == Rcode::REFUSED { flag::QR | flag::RD } else { flag::QR | flag::RD | flag::RA };
    let start = Event::Start(format, page.place(line.range()));
    let events =
        [start, Event::Question(question_for(page, name)?), Event::Rcode(rcode), Event::Flags(flags), Event::End];
    Some(Claim::of_line(line).with_events(events))
}

/// `Host www.example not found: 2(SERVFAIL)`.
fn host_failure(page: &Page, line: Line) -> Option<Claim> {
    let (name, code) = line.text.strip_prefix("Host ")?.split_once(" not found: ")?;
    reply(page, line, "host output", name, Rcode::parse(code.split('(').next()?)?)
}

/// `www.example has address 192.0.2.1`.
fn host_answer(page: &Page, line: Line) -> Option<Claim> {
    const PHRASES: [(&str, Type); 4] = [
        (" has address ", Type::A),
        (" has IPv6 address ", Type::AAAA),
        (" mail is handled by ", Type::MX),
        (" is an alias for ", Type::CNAME),
    ];
    let ((name, data), rtype) =
        PHRASES.iter().find_map(|(phrase, rtype)| Some((line.text.split_once(phrase)?, *rtype)))?;
    let record = page.compose(Some(name), rtype, data).ok().filter(|_| !name.contains(' '))?;
    let mut claim = Claim::of_line(line);
    claim.record("host output", Ok(record), line.range());
    Some(claim)
}

/// `** server can't find www.example: SERVFAIL`, or on Windows `*** dns can't find www.example: Server failed`.
fn nslookup_failure(page: &Page, line: Line) -> Option<Claim> {
    let (_, rest) =
        line.text.split_once(" can't find ").filter(|(start, _)| start.starts_with("**") || *start == "server")?;
    let (name, code) = rest.rsplit_once(": ")?;
    let rcode = match code {
        "Server failed" => Rcode::SERVFAIL,
        "Query refused" => Rcode::REFUSED,
        "Non-existent domain" => Rcode::NXDOMAIN,
        _ => Rcode::parse(code)?,
    };
    reply(page, line, "nslookup output", name, rcode)
}

/// `Name:` and `Address:` on two lines. The server's own address has a port after it.
fn nslookup_answer(page: &Page, line: Line) -> Option<Claim> {
    let name = line.text.strip_prefix("Name:")?.trim();
    let second = page.line(line.next);
    let address: std::net::IpAddr = second.text.strip_prefix("Address:")?.trim().parse().ok()?;
    let rtype = if address.is_ipv4() { Type::A } else { Type::AAAA };
    let mut claim = Claim::of_line(second);
    claim.record(
        "nslookup output",
        Ok(page.compose(Some(name), rtype, &address.to_string()).ok()?),
        line.at..second.range().end,
    );
    Some(claim)
}

fn nslookup_timeout(page: &Page, line: Line) -> Option<Claim> {
    let reason = line
        .text
        .strip_prefix("*** ")
        .filter(|reason| reason.starts_with("Request to ") && reason.ends_with("timed-out"))?;
    Some(Claim::of_line(line).with_events([Event::GaveUp(printable(reason), page.place(line.range()))]))
}

/// `www.example: resolve call failed: DNSSEC validation failed: no-signature`.
fn resolvectl_failure(page: &Page, line: Line) -> Option<Claim> {
    let (name, reason) = line.text.split_once(": resolve call failed: ")?;
    if reason.ends_with("not found") || reason.contains("does not have any RR") {
        return None;
    }
    let outcome = match reason.split_once("validation failed") {
        Some((_, cause)) => outcome_of(cause).unwrap_or(Reported::Bogus),
        None if reason.contains("timed out") => Reported::NoReply,
        None => Reported::Failed,
    };
    let mut entry = LogEntry::new("systemd-resolved", outcome, reason, page.place(line.range()));
    entry.name = Name::parse(name.rsplit(' ').next()?).ok();
    Some(Claim::of_line(line).with(Item::Format("resolvectl output")).with(Item::Logged(entry)))
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let readings = [host_failure, host_answer, nslookup_failure, nslookup_answer, nslookup_timeout, resolvectl_failure];
    readings.iter().find_map(|read| read(page, page.line(page.range_of(line.text.trim_start()).start)))
}
