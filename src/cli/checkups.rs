//! The `checkup` command, for one domain or for many side by side.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, mpsc};

use dnssec_lens::DEFAULT_RESOLVER;
use dnssec_lens::dns::time::parse_duration;
use dnssec_lens::dns::words::cite;
use dnssec_lens::{Lookup, Options, Report, Session};
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{Checkup, Format};
use super::net::Resolver;
use super::overview::{self, Row};
use super::{clock, files, output};

pub struct CheckupRunner<'a> {
    arguments: &'a Checkup,
    options: &'a Options,
    resolver: Resolver,
    expiry_threshold: Option<u32>,
}

/// The domains to check, each once. In a file a `#` starts a comment.
pub fn domains(arguments: &Checkup) -> Result<Vec<String>, String> {
    let listed = files::read_text(&arguments.file)?.unwrap_or_default();
    let in_file = listed.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
    let mut seen = HashSet::new();
    let all = arguments.domains.iter().map(String::as_str).chain(in_file);
    let known_as = |given: &str| dnssec_lens::engine::checkup_domain(given).ok_or(given.to_owned());
    let domains: Vec<String> =
        all.filter(|domain| !domain.is_empty() && seen.insert(known_as(domain))).map(String::from).collect();
    if domains.is_empty() { Err("There is no domain to check.".into()) } else { Ok(domains) }
}

pub fn expiry_threshold(given: Option<&str>) -> Result<Option<u32>, String> {
    let parse =
        |text| parse_duration(text).ok_or_else(|| format!("{} is not a time span, such as 3d or 12h.", cite(text)));
    given.map(parse).transpose()
}

/// A name that stays inside its folder, whatever bytes the domain has.
pub fn evidence_file(folder: &Path, domain: &str) -> PathBuf {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b".-_".contains(&byte);
    let spelled =
        domain.bytes().map(|byte| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") });
    folder.join(spelled.collect::<String>() + ".txt")
}

impl<'a> CheckupRunner<'a> {
    pub fn new(arguments: &'a Checkup, options: &'a Options) -> Result<Self, String> {
        let expiry_threshold = expiry_threshold(arguments.expires_within.as_deref())?;
        let resolver = arguments.resolver.connect(arguments.rate)?;
        // A bad option is said once, and not for every domain.
        Lookup::fetching(&[], DEFAULT_RESOLVER, options)?;
        Ok(Self { arguments, options, resolver, expiry_threshold })
    }

    pub fn fetch(&self, domain: &str) -> Result<Session, String> {
        let mut lookup = Lookup::checkup(domain, DEFAULT_RESOLVER, self.options)?;
        files::add_certificates(&mut lookup.session, &self.arguments.certificate)?;
        lookup.session.set_expiry_threshold(self.expiry_threshold);
        self.resolver.complete(&mut lookup);
        Ok(lookup.session)
    }

    /// The report, and why it could not be saved.
    fn report(&self, domain: &str) -> Result<(Report, Option<String>), String> {
        let session = self.fetch(domain)?;
        let report = session.inspect(self.options, clock())?.report;
        let target = self.arguments.save.as_ref().zip(report.health.as_ref());
        let saved = target.map(|(folder, health)| {
            files::save(&evidence_file(folder, &health.domain), &session, self.options, clock())
        });
        Ok((report, saved.and_then(Result::err)))
    }

    /// Checks the domains side by side, and hands over each one's position and report as it ends.
    fn each(&self, domains: &[String], mut take: impl FnMut(usize, Report, Option<String>)) {
        let queue = Mutex::new(domains.iter().enumerate());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let workers = usize::from(self.arguments.parallel).min(domains.len());
        let (sender, receiver) = mpsc::sync_channel(workers);
        std::thread::scope(|scope| {
            for sender in vec![sender; workers] {
                scope.spawn(move || {
                    while let Some((position, domain)) = next() {
                        let outcome =
                            self.report(domain).unwrap_or_else(|reason| (Report::refusal(&reason, clock()), None));
                        let _ = sender.send((position, outcome));
                    }
                });
            }
            receiver.into_iter().for_each(|(position, (report, unsaved))| take(position, report, unsaved));
        });
    }

    /// Prints a table, a line of JSON for each domain, or metrics. An error anywhere outranks "could not tell".
    pub fn run_many(&self, domains: &[String], format: Format) -> Result<u8, String> {
        if let Some(folder) = &self.arguments.save {
            std::fs::create_dir_all(folder)
                .map_err(|error| format!("Cannot make the folder {}: {error}.", folder.display()))?;
        }
        // The bar hides itself unless standard error is a terminal.
        let style = ProgressStyle::with_template("{bar:30} {pos} of {len} domains, {eta} left");
        let bar = ProgressBar::new(domains.len() as u64).with_style(style.map_err(|error| error.to_string())?);
        let mut rows: Vec<(usize, Row)> = Vec::new();
        let mut troubles: Vec<String> = Vec::new();
        self.each(domains, |position, report, unsaved| {
            let row = Row::new(&domains[position], &report);
            if matches!(format, Format::Json | Format::JsonLines) {
                troubles.extend(bar.suspend(|| overview::print_json_line(&row.domain, &report)).err());
            }
            troubles.extend(unsaved);
            rows.push((position, row));
            bar.inc(1);
        });
        bar.finish_and_clear();
        rows.sort_by_key(|(position, _)| *position);
        let rows: Vec<Row> = rows.into_iter().map(|(_, row)| row).collect();
        match format {
            Format::Prometheus => output::print(overview::metrics(&rows))?,
            Format::Text => output::print(overview::table(&rows))?,
            _ => {}
        }
        troubles.dedup();
        troubles
            .iter()
            .for_each(|trouble| output::complain(&format!("error: {}\n", dnssec_lens::dns::words::printable(trouble))));
        let statuses = || rows.iter().map(|row| row.exit_status).chain(troubles.iter().map(|_| output::COULD_NOT_TELL));
        Ok(if statuses().any(|status| status == 1) { 1 } else { statuses().max().unwrap_or(0) })
    }
}
