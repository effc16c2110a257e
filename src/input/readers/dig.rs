//! The comments that dig, kdig and drill print around records. Any other comment or blank line ends up here too.

use super::tool_lines::{command, header_line};
use crate::dns::words::printable;
use crate::dns::{Name, Question, Server, Type};
use crate::input::claim::{Claim, Item};
use crate::input::exchange::{Command, Event};
use crate::input::page::{Line, Page};
use crate::types::Registry;

/// What tools say when one try has failed, each followed by the server.
const TROUBLES: [(&str, &str); 5] = [
    ("communications error to ", ""),
    ("Connection to ", ""),
    ("WARNING: response timeout for ", "timed out"),
    ("WARNING: connection timeout for ", "timed out"),
    ("WARNING: can't connect to ", "could not connect"),
];

/// What they say when all have.
const GIVING_UP: [&str; 5] = [
    "no servers could be reached",
    "connection timed out",
    "ERROR: failed to query server",
    "Error: error sending query",
    "dig: couldn't get address for",
];

const TRANSFER_FAILED: &str = "Transfer failed";
const TRANSFER_ENDED: &str = "XFR size";

/// What was asked, if this is the comment that dig or kdig prints above its output.
fn banner(registry: &Registry, comment: &str) -> Option<Command> {
    if comment.starts_with("<<>> DiG") {
        return Some(command(registry, comment.rsplit("<<>>").next()?));
    }
    let (kind, zone) = comment.split_once(" for ").filter(|(kind, _)| matches!(*kind, "AXFR" | "IXFR"))?;
    let question = Some(Question::new(&Name::parse(zone).ok()?, Type::AXFR));
    Some(Command { question, is_incremental: kind == "IXFR", ..Command::default() })
}

/// Whether a comment heads a transfer that will end with its SOA record.
#[cfg(not(target_arch = "wasm32"))]
pub fn starts_transfer(registry: &Registry, comment: &str) -> bool {
    banner(registry, comment).is_some_and(|command| command.starts_with_transfer() && !command.drops_last_soa)
}

#[cfg(not(target_arch = "wasm32"))]
pub fn ends_transfer(comment: &str) -> bool {
    comment.starts_with(TRANSFER_ENDED)
}

/// Whether a comment is a tool's word that a query or a transfer has failed.
#[cfg(not(target_arch = "wasm32"))]
pub fn tells_of_trouble(comment: &str) -> bool {
    let mut starts = TROUBLES.iter().map(|(start, _)| *start).chain(GIVING_UP).chain([TRANSFER_FAILED]);
    starts.any(|start| comment.starts_with(start))
}

fn no_reply(page: &Page, line: Line, text: &str) -> Option<Event> {
    if GIVING_UP.iter().any(|start| text.starts_with(start)) {
        return Some(Event::GaveUp(printable(text), page.place(line.range())));
    }
    let (rest, reason) = TROUBLES.iter().find_map(|(start, reason)| Some((text.strip_prefix(start)?, *reason)))?;
    let (server, stated) = rest.rsplit_once(": ").unwrap_or((rest, reason));
    Some(Event::Trouble(
        Server::parse(server),
        format!("no reply came ({})", printable(stated.trim_end_matches('.'))),
        page.place(line.range()),
    ))
}

fn format_of(header: &str) -> &'static str {
    if header.contains("rcode:") {
        "drill output"
    } else if header.contains("; status") {
        "kdig output"
    } else {
        "dig output"
    }
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let claim = Claim::of_line(line);
    let place = page.place(line.range());
    let Some(text) = line.comment() else {
        // People copy a header or an extended error without its semicolons.
        let text = line.text.trim_start();
        if text.starts_with("->>HEADER<<-") {
            return Some(
                claim.with_events([Event::Start(format_of(text), place)]).with_events(header_line(page, line, text)),
            );
        }
        let is_extended_error =
            text.strip_prefix("EDE: ").is_some_and(|code| code.starts_with(|c: char| c.is_ascii_digit()));
        if is_extended_error {
            return Some(claim.with_events(header_line(page, line, text)));
        }
        return no_reply(page, line, text)
            .filter(|event| matches!(event, Event::GaveUp(..)))
            .map(|event| claim.with_events([event]));
    };
    let starts_with_any = |starts: &[&str]| starts.iter().any(|start| text.starts_with(start));
    let hop_server = text.strip_prefix("Received ").and_then(|rest| rest.split_once(" bytes from "));
    Some(if let Some(command) = banner(page.registry, text) {
        claim.with_events([Event::Banner(command, place)])
    } else if text.starts_with("->>HEADER<<-") {
        claim.with_events([Event::Start(format_of(text), place)]).with_events(header_line(page, line, text))
    } else if text.starts_with(TRANSFER_ENDED) && page.exchanges.command().is_incremental {
        claim.with_events([Event::EndOfTransfer])
    } else if text.starts_with(TRANSFER_ENDED) {
        claim.with(Item::WholeZone).with_events([Event::EndOfTransfer])
    } else if text.starts_with("File written on") {
        claim.with(Item::WholeZone)
    } else if text.starts_with(TRANSFER_FAILED) {
        claim.with_events([Event::GaveUp("the server refused the transfer".into(), place)])
    } else if let Some((_, server)) = hop_server {
        claim.with_events([Event::EndOfHop(Server::parse(server), place)])
    } else if text.is_empty() || starts_with_any(&["Query time", "Received ", "MSG SIZE"]) {
        claim.with_events([Event::Pause])
    } else if let Some(event) = no_reply(page, line, text) {
        claim.with_events([event])
    } else {
        claim.with_events(header_line(page, line, text))
    })
}
