//! Prints results in the format asked for, and picks the exit status.

use std::io::{IsTerminal, Write};

use dnssec_lens::Severity;
use dnssec_lens::display::Dump;
use dnssec_lens::dns::Record;
use dnssec_lens::dns::words::is_unprintable;
use dnssec_lens::types::Registry;
use dnssec_lens::{Options, SaveFormat, Session, detached, wire};
use dnssec_lens::{Report, Status};
use serde::Serialize;

use super::arguments::Format;
use super::hex_dump;
use super::terminal::Terminal;

pub const COULD_NOT_TELL: u8 = 2;

/// A reader that has gone away, as `head` does, is no error.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), String> {
    let mut out = std::io::stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("Cannot write the output: {error}."))
        }
        _ => Ok(()),
    }
}

pub fn complain(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

pub fn print_json(value: &impl Serialize) -> Result<(), String> {
    print_json_text(serde_json::to_string_pretty(value))
}

pub fn print_json_text(json: serde_json::Result<String>) -> Result<(), String> {
    let json = json.map_err(|error| error.to_string())?;
    // JSON must escape C0 controls; the others could steer a terminal just as well.
    let mut safe = String::with_capacity(json.len() + 1);
    for c in json.chars().chain(['\n']) {
        if c > '~' && is_unprintable(c) { safe.push_str(&format!("\\u{:04x}", u32::from(c))) } else { safe.push(c) }
    }
    print(safe)
}

pub fn exit_status(report: &Report) -> u8 {
    match report.status {
        Status::Ok | Status::Warning => 0,
        Status::Error => 1,
        Status::Unknown => COULD_NOT_TELL,
    }
}

pub fn print_report(report: &Report, format: Format) -> Result<u8, String> {
    if format == Format::Json {
        print_json(report)?;
    } else if format == Format::Markdown {
        print(report.markdown())?;
    } else {
        let mut terminal = Terminal::new(std::io::stdout().is_terminal());
        terminal.report(report);
        print(terminal.text)?;
    }
    Ok(exit_status(report))
}

/// Ends a command that prints data: its problems go to standard error, or into the JSON beside the data.
pub fn print_data<T: Serialize>(
    report: &Report,
    format: Format,
    (name, json): (&str, impl FnOnce() -> T),
    text: impl FnOnce() -> Result<Vec<u8>, String>,
) -> Result<u8, String> {
    #[derive(Serialize)]
    struct WithData<'a, T> {
        #[serde(flatten)]
        report: &'a Report,
        #[serde(flatten)]
        data: std::collections::BTreeMap<&'a str, T>,
    }
    if format == Format::Json {
        print_json(&WithData { report, data: [(name, json())].into() })?;
    } else {
        print(text()?)?;
        let mut terminal = Terminal::new(std::io::stderr().is_terminal());
        report.findings.iter().filter(|finding| finding.severity > Severity::Info).for_each(|f| terminal.finding(f));
        complain(&terminal.text);
    }
    Ok(exit_status(report))
}

pub fn lines(lines: impl IntoIterator<Item = String>) -> Vec<u8> {
    lines.into_iter().map(|line| line + "\n").collect::<String>().into()
}

/// The input as a file to keep. What the form could not hold is said on standard error.
pub fn evidence(session: &Session, format: SaveFormat, options: &Options, clock: i64) -> Result<Vec<u8>, String> {
    let saved = session.save(format, options, clock)?;
    saved.warning.iter().for_each(|warning| complain(&format!("warning: {warning}\n")));
    Ok(saved.bytes)
}

/// `as_read` says that `records` are the session's own, so that messages can be shown whole.
pub fn records(
    session: &Session,
    records: &[Record],
    as_read: bool,
    format: Format,
    options: &Options,
    clock: i64,
) -> Result<Vec<u8>, String> {
    let now = session.time(options, clock)?;
    let (registry, document) = (&session.registry, &session.document);
    if matches!(format, Format::Detached | Format::Chain) && std::io::stdout().is_terminal() {
        return Err("That format is binary: send it to a file or a pipe.".into());
    }
    Ok(match format {
        Format::Detached if as_read => evidence(session, SaveFormat::Binary, options, clock)?,
        Format::Chain if as_read => evidence(session, SaveFormat::Chain, options, clock)?,
        Format::Detached => detached::binary::write(records, now),
        Format::DetachedText if as_read => evidence(session, SaveFormat::Text, options, clock)?,
        Format::DetachedText => detached::text::write_records(registry, records, now).into(),
        Format::Chain => detached::chain::write(records),
        Format::Generic => lines(records.iter().map(Registry::print_generic)),
        Format::Text | Format::Json | Format::Markdown | Format::JsonLines | Format::Prometheus => {
            // A message with no records would leave no trace otherwise.
            let groups: std::collections::HashSet<u32> = records.iter().map(|record| record.group).collect();
            let empty = document.messages.iter().filter(|message| as_read && !groups.contains(&message.group));
            let comments = empty
                .map(|message| session.message_title(message))
                .map(|(name, outcome)| format!("; {name} {outcome}"));
            lines(comments.chain(records.iter().map(|record| registry.print(record))))
        }
        Format::Hex => {
            let whole = |source: usize| session.source_dump(source, now).filter(|_| as_read);
            let sources = document.sources.iter().enumerate();
            let mut shown = std::collections::HashSet::new();
            let mut dumps: Vec<String> = sources
                .filter_map(|(index, source)| {
                    whole(index)
                        .inspect(|_| _ = shown.insert(index as u32))
                        .map(|dump| hex_dump::render(&source.name, &dump))
                })
                .collect();
            for record in records.iter().filter(|record| !shown.contains(&record.place.source)) {
                let (bytes, fields) = wire::record_fields(registry, record, now);
                dumps.push(hex_dump::render(&registry.print(record), &Dump::new(&bytes, fields)));
            }
            dumps.join("\n").into()
        }
    })
}
