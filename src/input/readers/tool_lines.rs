//! The pieces that several tools, and saved evidence, word as dig does. No format of its own.

use crate::dns::encoding::{decimal, from_hex, u16_at};
use crate::dns::words::printable;
use crate::dns::{Class, Name, Question, Rcode, Section, Server, Type, flag, time};
use crate::input::exchange::{Command, Event, Prints};
use crate::input::page::{Line, Page};
use crate::types::Registry;

/// The text after `label` up to the next separator, whatever the label's case.
pub fn value<'a>(line: &'a str, label: &str) -> Option<&'a str> {
    let at = line.to_ascii_lowercase().find(label)?;
    line[at + label.len()..].split([',', ';']).next().map(str::trim)
}

/// `Sun Dec 20 00:39:09 UTC 2026`. Other zones have ambiguous names, and then the time is left unknown.
fn dig_time(text: &str) -> Option<i64> {
    let [_, month, day, clock, zone, year] = text.split_ascii_whitespace().collect::<Vec<_>>()[..] else { return None };
    let month = "JanFebMarAprMayJunJulAugSepOctNovDec".find(month)? / 3 + 1;
    let zone = match (zone, zone.split_at_checked(3)) {
        ("UTC" | "GMT", _) => "Z".into(),
        (_, Some((hours, minutes))) => format!("{hours}:{minutes:0<2}"),
        _ => return None,
    };
    time::parse_date(&format!("{year}-{month:02}-{day:0>2}T{clock}{zone}"))
}

pub fn question(page: &Page, text: &str) -> Option<Question> {
    let words: Vec<&str> = text.trim_matches(['\'', '"']).split_ascii_whitespace().take(4).collect();
    let (&[name, rtype] | &[name, _, rtype]) = &words[..] else { return None };
    Some(Question { name: Name::parse(name).ok()?, rtype: page.registry.parse_type(rtype)? })
}

/// `EDE: 7 (Signature Expired): (text)`, or `OPT=15: 00 07 …` from a dig that predates them.
pub fn extended_error(text: &str) -> Option<(u16, String)> {
    if let Some(option) = text.strip_prefix("OPT=15:") {
        let bytes = from_hex(&option.split('(').next()?.replace(' ', "")).ok()?;
        return Some((u16_at(&bytes, 0)?, printable(&String::from_utf8_lossy(&bytes[2..]))));
    }
    let rest = text.strip_prefix("EDE:")?.trim_start();
    let extra = rest.split_once("): ").and_then(|(_, extra)| extra.get(1..extra.len().checked_sub(1)?));
    Some((decimal(rest.split([' ', ':']).next()?)?, printable(extra.unwrap_or_default())))
}

pub fn section_heading(text: &str) -> Option<Event> {
    Some(match text.strip_suffix("SECTION:")?.trim_end_matches([' ', '_']) {
        "QUESTION" | "ZONE" => Event::QuestionSection,
        "ANSWER" | "PREREQUISITE" => Event::Section(Section::Answer),
        "AUTHORITY" | "UPDATE" => Event::Section(Section::Authority),
        _ => Event::Section(Section::Additional),
    })
}

/// The response code, flags and counts that a line has.
pub fn header_fields(text: &str) -> Vec<Event> {
    let mut events = Vec::new();
    let status = value(text, "status:").or(value(text, ", rcode:"));
    events.extend(status.and_then(Rcode::parse).map(Event::Rcode));
    let flags: Vec<&str> = value(text, "flags:").unwrap_or_default().split(' ').collect();
    if flags.contains(&"do") {
        events.push(Event::DnssecOk);
    }
    if text.to_ascii_lowercase().starts_with("flags:") {
        events
            .push(Event::Flags(flag::NAMES.iter().filter(|(name, _)| flags.contains(name)).map(|(_, bit)| bit).sum()));
    }
    for (section, label) in [(Section::Answer, "answer:"), (Section::Authority, "authority:")] {
        events.extend(value(text, label).and_then(decimal).map(|count| Event::Count(section, count)));
    }
    events
}

/// What a line of a header or footer says. `text` is the line without its marks.
pub fn header_line(page: &Page, line: Line, text: &str) -> Vec<Event> {
    let after = |labels: &[&str]| labels.iter().find_map(|label| text.strip_prefix(label));
    let asked = || question(page, text).filter(|_| page.exchanges.awaits_question());
    let server = || Server::parse(&after(&["SERVER:", "From ", "response_address:"])?.replace('"', ""));
    let moment = || match after(&["Time ", "response_time: !!timestamp "]) {
        Some(date) => time::parse_date(date),
        None => dig_time(after(&["WHEN:"])?),
    };
    let event = section_heading(text)
        .or_else(|| asked().map(Event::Question))
        .or_else(|| server().map(Event::Server))
        .or_else(|| moment().map(Event::Time))
        .or_else(|| {
            extended_error(text).map(|(code, extra)| Event::ExtendedError(code, extra, page.place(line.range())))
        });
    event.map_or_else(|| header_fields(text), |event| vec![event])
}

/// Applies one of dig's `+` options, which may be cut short: `+ans` is `+answer`.
fn apply_option(command: &mut Command, option: &str, sections: &mut [bool; 3]) {
    let (option, is_on) = option.strip_prefix("no").map_or((option, true), |option| (option, false));
    let is = |name: &str, shortest: usize| option.len() >= shortest && name.starts_with(option);
    let [has_header, has_answer, has_authority] = sections;
    if is("short", 3) && is_on {
        command.prints = Prints::Data;
    } else if is("trace", 3) && is_on {
        command.prints = Prints::Trace;
        command.dnssec_ok = true;
    } else if is("dnssec", 3) || option == "do" {
        command.dnssec_ok = is_on;
    } else if is("cdflag", 2) {
        command.checking_disabled = is_on;
    } else if option == "all" {
        [*has_header, *has_answer, *has_authority] = [is_on; 3];
    } else if is("answer", 2) {
        *has_answer = is_on;
    } else if is("authority", 2) {
        *has_authority = is_on;
    } else if is("onesoa", 2) {
        command.drops_last_soa = is_on;
    } else if is("nssearch", 3) {
        command.is_mixed = true;
    }
}

/// Whether a command line does no more with the output than to pipe it into a program that prints it as it is.
fn is_only_shown(arguments: &str) -> bool {
    arguments.split_once('|').is_some_and(|(_, rest)| {
        let words: Vec<&str> = rest.split_ascii_whitespace().take(4).collect();
        !arguments.contains(';')
            && !rest.contains(['|', '>', '&'])
            && matches!(words[..], ["tee", ..] | ["cat" | "less" | "more"])
    })
}

/// What the arguments of dig, or of a tool like it, ask for.
pub fn command(registry: &Registry, arguments: &str) -> Command {
    let mut command = Command::default();
    let mut name = None;
    let mut rtype = None;
    let mut sections = [true; 3];
    let mut words = arguments.split_ascii_whitespace().take_while(|word| !word.starts_with('#')).take(64);
    while let Some(word) = words.next() {
        let word = word.trim_matches(['"', '\'']);
        let stated_type =
            word.split_once('=').filter(|(option, _)| option.starts_with('-')).map_or(word, |(_, value)| value);
        if word.starts_with("2>") {
            // Only the errors go elsewhere.
        } else if word.starts_with(['|', '>', ';', '&']) || word.ends_with(';') {
            command.is_filtered = !is_only_shown(arguments);
            command.is_mixed |= command.is_filtered;
            break;
        } else if let Some(option) = word.strip_prefix('+') {
            apply_option(&mut command, &option.to_ascii_lowercase(), &mut sections);
        } else if let Some(server) = word.strip_prefix('@') {
            command.server = Server::parse(server);
        } else if word.to_ascii_lowercase().starts_with("ixfr=") {
            command.is_mixed |= rtype.is_some();
            command.is_incremental = true;
            rtype = rtype.or(Some(Type::AXFR));
        } else if let Some(found) = registry.parse_type(stated_type) {
            command.is_mixed |= rtype.is_some();
            rtype = rtype.or(Some(found));
        } else if matches!(word, "-p" | "-b" | "-c" | "-k" | "-y" | "-a" | "-x" | "-f" | "-r" | "-W") {
            words.next();
        } else if !word.starts_with('-')
            && Class::parse(word).is_none()
            && word.parse::<u16>().is_err()
            && Server::parse(word).is_none()
        {
            command.is_mixed |= name.is_some() || word.contains('$');
            name = name.or(Name::parse(word).ok());
        }
    }
    match (command.prints, sections) {
        (Prints::Whole, [false, true, false]) => command.prints = Prints::Answer,
        (Prints::Whole, [false, true, true]) => command.prints = Prints::AnswerAndAuthority,
        (Prints::Whole, [_, false, _]) => command.is_mixed = true,
        _ => {}
    }
    command.question = name.map(|name| Question { name, rtype: rtype.unwrap_or(Type::A) });
    command
}
