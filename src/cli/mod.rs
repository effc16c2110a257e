//! The command line: files and the network in, text out.

mod arguments;
mod checkups;
mod definitions;
mod files;
mod help;
mod hex_dump;
mod net;
mod output;
mod overview;
mod page;
mod terminal;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::SystemTime;

use arguments::{Arguments, Bitmap, Checkup, Command, Common, Format, POLITE_RATE};
use clap::FromArgMatches;
use dnssec_lens::DEFAULT_RESOLVER;
use dnssec_lens::Report;
use dnssec_lens::dns::Finding;
use dnssec_lens::dns::words::printable;
use dnssec_lens::engine::{Lookup, Probe, ProbeOptions};
use dnssec_lens::input::Keep;
use dnssec_lens::{Options, Session, display};
use output::{COULD_NOT_TELL, lines, print_data, print_report};

fn clock() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs() as i64)
}

pub fn run() -> ExitCode {
    let words: Vec<String> = std::env::args_os().map(|word| word.to_string_lossy().into()).collect();
    let wants_json = words.iter().any(|word| word == "--json" || word == "--format=json")
        || words.windows(2).any(|pair| pair == ["--format", "json"]);
    let outcome = match help::grammar().try_get_matches().and_then(|matches| Arguments::from_arg_matches(&matches)) {
        Ok(arguments) => Job::new(arguments.common).and_then(|job| job.run(arguments.command)),
        Err(error) if error.use_stderr() && wants_json => {
            Err(error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").into())
        }
        Err(error) => error.exit(),
    };
    ExitCode::from(outcome.unwrap_or_else(|message| {
        if !wants_json || output::print_json(&Report::refusal(&message, clock())).is_err() {
            output::complain(&format!("error: {}\n", printable(&message)));
        }
        COULD_NOT_TELL
    }))
}

struct Job {
    options: Options,
    format: Format,
}

impl Job {
    fn new(common: Common) -> Result<Self, String> {
        let options = Options {
            origin: common.origin,
            from: common.from,
            types: files::read_text(&common.types)?,
            at: common.at,
            anchors: files::read_records(&common.anchor, "--anchor")?,
            allow_deprecated: common.allow_deprecated,
            ..Options::default()
        };
        Ok(Self { options, format: if common.json { Format::Json } else { common.format } })
    }

    fn open(&self, paths: &[PathBuf]) -> Result<Session, String> {
        files::open(paths, &self.options, Keep::Everything)
    }

    fn report_on_reading(&self, session: &Session, more: Option<Finding>) -> Result<Report, String> {
        Ok(session.report_on_reading(more, session.time(&self.options, clock())?))
    }

    /// A format that a command cannot print is refused, since a script would get something else than it asked for.
    fn require_format_for(&self, command: &Command) -> Result<(), String> {
        let others = match command {
            Command::Checkup(arguments) if !self.is_overview(arguments) => return Ok(()),
            Command::Checkup(_) if matches!(self.format, Format::JsonLines | Format::Prometheus) => return Ok(()),
            Command::Checkup(_) if !matches!(self.format, Format::Text | Format::Json) => {
                "only text, json, json-lines and prometheus for several domains"
            }
            _ if matches!(self.format, Format::JsonLines | Format::Prometheus) => {
                return Err("The formats json-lines and prometheus work only with checkup.".into());
            }
            Command::Check { .. } | Command::Probe(_) | Command::Lookup { compare: None, .. } => return Ok(()),
            Command::Parse { .. } | Command::Canonicalize { .. } if self.format != Format::Markdown => return Ok(()),
            Command::Parse { .. } | Command::Canonicalize { .. } => "every format but markdown",
            _ if matches!(self.format, Format::Text | Format::Json) => return Ok(()),
            Command::Change { .. } if self.format == Format::Markdown => return Ok(()),
            Command::Change { .. } => "only text, json and markdown",
            _ => "only text and json",
        };
        Err(format!("This command prints {others}."))
    }

    fn is_overview(&self, arguments: &Checkup) -> bool {
        arguments.domains.len() != 1
            || !arguments.file.is_empty()
            || matches!(self.format, Format::JsonLines | Format::Prometheus)
    }

    fn run(mut self, command: Command) -> Result<u8, String> {
        self.require_format_for(&command)?;
        match command {
            Command::Parse { files } => self.print_records(&self.open(&files)?, false),
            Command::Canonicalize { files } => self.print_records(&self.open(&files)?, true),
            Command::Keytag { files } => {
                let session = self.open(&files)?;
                let (keys, lack) = session.key_tags();
                let line = |key: &display::KeyInfo| {
                    format!("{} {} {} {}", key.owner.as_deref().unwrap_or("@"), key.key_tag, key.algorithm, key.flags)
                };
                print_data(&self.report_on_reading(&session, lack)?, self.format, ("keys", || &keys), || {
                    Ok(lines(keys.iter().map(line)))
                })
            }
            Command::Ds { files, digest, all } => {
                let session = self.open(&files)?;
                let (records, lack) = session.ds_records(&digest, all)?;
                let text = || Ok(lines(records.iter().map(|ds| ds.text.clone())));
                print_data(&self.report_on_reading(&session, lack)?, self.format, ("records", || &records), text)
            }
            Command::Bitmap(command) => self.bitmap(command),
            Command::Check { files, name, rtype } => {
                (self.options.name, self.options.rtype) = (name, rtype);
                let is_plain_check = self.options.name.is_none() && self.prints_report();
                let keep = if is_plain_check { Keep::WhatCheckNeeds } else { Keep::Everything };
                let mut session = files::open(&files, &self.options, keep)?;
                files::show_progress(&mut session)?;
                let status = self.check(&session);
                // Freeing millions of records one by one takes a while, and the process is about to end.
                std::mem::forget(session);
                status
            }
            Command::Checkup(arguments) => self.checkup(&arguments),
            Command::Lookup { name, rtype, resolver, save, ds, certificate, compare } => {
                self.options.ds = files::read_records(&ds, "--ds")?;
                let look_up = |resolver: net::Resolver| {
                    let mut lookup = Lookup::start(&name, rtype.as_deref(), DEFAULT_RESOLVER, &self.options)?;
                    files::add_certificates(&mut lookup.session, &certificate)?;
                    resolver.complete(&mut lookup);
                    Ok::<_, String>(lookup.session)
                };
                let session = look_up(resolver.connect(POLITE_RATE)?)?;
                let status = match compare {
                    Some(other) => {
                        self.difference(&session, &look_up(net::Resolver::over_https(&other, POLITE_RATE)?)?)
                    }
                    None => self.check(&session),
                };
                self.save(save.as_deref(), &session).and(status)
            }
            Command::Probe(arguments) => self.probe(arguments),
            Command::Change { before, after, old_ds, live, resolver } => {
                let after = self.open(&after)?;
                let before = if live {
                    self.fetch_state(&before.to_string_lossy(), &resolver)?
                } else {
                    self.open(&Vec::from_iter([before].into_iter().chain(old_ds)))?
                };
                print_report(&before.change_to(&after, &self.options, clock())?, self.format)
            }
            Command::Diff { before, after } => self.difference(&self.open(&[before])?, &self.open(&[after])?),
            Command::Nsec3Hash { names, salt, iterations } => {
                let hashes: Vec<_> =
                    names.iter().map(|name| display::hash_name(name, &salt, iterations)).collect::<Result<_, _>>()?;
                let report = Session::read(Vec::new(), &self.options)?.report_on_result("NSEC3 hashes.", None, clock());
                print_data(&report, self.format, ("hashes", || &hashes), || {
                    Ok(lines(hashes.iter().map(|one| format!("{} {}", one.hash, one.name))))
                })
            }
            Command::Completions { shell } => output::print(help::completions(shell)).map(|()| 0),
            Command::Man => output::print(help::manual_page().map_err(|error| error.to_string())?).map(|()| 0),
            Command::Types(arguments) => definitions::run(&arguments, &self.options, self.format),
        }
    }

    /// To be called after the report is printed, so that a file that cannot be written does not cost it.
    fn save(&self, path: Option<&Path>, session: &Session) -> Result<(), String> {
        path.map_or(Ok(()), |path| files::save(path, session, &self.options, clock()))
    }

    fn probe(&mut self, arguments: arguments::Probe) -> Result<u8, String> {
        self.options.ds = files::read_records(&arguments.ds, "--ds")?;
        let mut probing = ProbeOptions::default();
        probing.root_hints = files::read_text(&arguments.root_hints)?;
        probing.name_servers = arguments.ns;
        probing.allows_private = arguments.allow_private;
        let mut probe = Probe::start(&arguments.name, arguments.rtype.as_deref(), &probing, &self.options)?;
        net::probing::complete(&mut probe)?;
        let status = self.check(&probe.session);
        let html = arguments.html.map_or(Ok(()), |path| page::write(&path, &probe.session, &self.options));
        self.save(arguments.save.as_deref(), &probe.session).and(html).and(status)
    }

    fn checkup(&self, arguments: &Checkup) -> Result<u8, String> {
        let domains = checkups::domains(arguments)?;
        let runner = checkups::CheckupRunner::new(arguments, &self.options)?;
        if self.is_overview(arguments) {
            return runner.run_many(&domains, self.format);
        }
        let session = runner.fetch(&domains[0])?;
        let status = self.check(&session);
        let in_folder = |folder: &Path| {
            let domain = dnssec_lens::engine::checkup_domain(&domains[0])?;
            Some(checkups::evidence_file(folder, &format!("{domain:#}"))).filter(|_| folder.is_dir())
        };
        let path = arguments.save.as_deref().and_then(in_folder).or(arguments.save.clone());
        self.save(path.as_deref(), &session).and(status)
    }

    fn fetch_state(&self, domain: &str, resolver: &arguments::Resolver) -> Result<Session, String> {
        let mut lookup = Lookup::checkup(domain, DEFAULT_RESOLVER, &self.options)?;
        resolver.connect(POLITE_RATE)?.complete(&mut lookup);
        Ok(lookup.session)
    }

    /// The exit status is that of the second.
    fn difference(&self, before: &Session, after: &Session) -> Result<u8, String> {
        let (first, second) =
            (before.inspect(&self.options, clock())?.report, after.inspect(&self.options, clock())?.report);
        let difference = before.compare(&first, after, &second);
        if self.format == Format::Json {
            return print_data(&second, self.format, ("difference", || &difference), || Ok(Vec::new()));
        }
        let mut text =
            vec![difference.summary.clone(), format!("- {}", first.summary), format!("+ {}", second.summary)];
        text.extend(
            difference
                .changes
                .iter()
                .map(|change| format!("{} {}", if change.added { '+' } else { '-' }, change.description)),
        );
        text.extend(
            (difference.changes_omitted > 0)
                .then(|| format!("{} more changes are not shown.", difference.changes_omitted)),
        );
        output::print(lines(text.iter().map(|line| printable(line))))?;
        Ok(output::exit_status(&second))
    }

    fn print_records(&self, session: &Session, canonical: bool) -> Result<u8, String> {
        self.print_records_with(session, canonical, &self.report_on_reading(session, None)?)
    }

    fn print_records_with(&self, session: &Session, canonical: bool, report: &Report) -> Result<u8, String> {
        let sorted = canonical.then(|| session.canonical_records());
        let records = sorted.as_ref().unwrap_or(&session.document.records);
        let json = || records.iter().map(|record| session.record_info(record)).collect::<Vec<_>>();
        let text = || output::records(session, records, !canonical, self.format, &self.options, clock());
        print_data(report, self.format, ("records", json), text)
    }

    fn check(&self, session: &Session) -> Result<u8, String> {
        let report = session.inspect(&self.options, clock())?.report;
        if self.prints_report() {
            print_report(&report, self.format)
        } else {
            self.print_records_with(session, false, &report)
        }
    }

    fn prints_report(&self) -> bool {
        matches!(self.format, Format::Text | Format::Json | Format::Markdown)
    }

    fn bitmap(&self, command: Bitmap) -> Result<u8, String> {
        let session = Session::read(Vec::new(), &self.options)?;
        match command {
            Bitmap::Decode { hex } => {
                let decoded = display::decode_bitmap(&session.registry, &hex.concat())?;
                let text = decoded.types.join(" ");
                let report = session.report_on_result(&text, decoded.fault, clock());
                print_data(&report, self.format, ("types", || &decoded.types), || Ok(lines([text.clone()])))
            }
            Bitmap::Encode { names } => {
                let hex = display::encode_bitmap(&session.registry, &names)?.to_lowercase();
                print_data(&session.report_on_result(&hex, None, clock()), self.format, ("hex", || &hex), || {
                    Ok(lines([hex.clone()]))
                })
            }
        }
    }
}
