//! Reports for people, in the manner of a compiler's messages.

use std::fmt::Write;

use dnssec_lens::Severity;
use dnssec_lens::Verdict;
use dnssec_lens::dns::Comparison;
use dnssec_lens::dns::time::span;
use dnssec_lens::dns::words::printable;
use dnssec_lens::{AskedServer, Condition, Health, JudgedQuestion, Location, Report, ReportedFinding, Status};
use dnssec_lens::{Chain, Change, Tone};
use unicode_width::UnicodeWidthStr;

const RED: &str = "1;31";
const GREEN: &str = "1;32";
const YELLOW: &str = "1;33";
const BLUE: &str = "1;34";
const BOLD: &str = "1";

pub struct Terminal {
    colour: bool,
    pub text: String,
}

fn status_colour(status: Status) -> &'static str {
    match status {
        Status::Ok => GREEN,
        Status::Warning | Status::Unknown => YELLOW,
        Status::Error => RED,
    }
}

fn tone_colour(tone: Tone) -> &'static str {
    match tone {
        Tone::Good => GREEN,
        Tone::Error => RED,
        Tone::Warning | Tone::Unknown => YELLOW,
        _ => BOLD,
    }
}

fn sign(status: Status) -> &'static str {
    match status {
        Status::Ok => "  ok    ",
        Status::Warning => "  note  ",
        Status::Error => "  FAIL  ",
        Status::Unknown => "  ?     ",
    }
}

impl Terminal {
    pub fn new(is_terminal: bool) -> Self {
        Self {
            colour: is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
            text: String::new(),
        }
    }

    /// All foreign text passes through here or `line`, so that no control character reaches the terminal.
    fn paint(&self, style: &str, text: &str) -> String {
        if self.colour { format!("\x1b[{style}m{}\x1b[0m", printable(text)) } else { printable(text) }
    }

    fn line(&mut self, style: &str, label: &str, text: &str) {
        let line = format!("{}{}", self.paint(style, label), printable(text));
        let _ = writeln!(self.text, "{}", line.trim_end());
    }

    fn note(&mut self, label: &str, text: &str) {
        self.line(BLUE, &format!("   = {label}: "), text);
    }

    pub fn report(&mut self, report: &Report) {
        self.line(tone_colour(report.tone), &format!("{}: ", report.label), &report.summary);
        report.health.iter().for_each(|health| self.services(health));
        for subject in &report.subjects {
            self.line(tone_colour(subject.tone), &format!("  {}: ", subject.label), &subject.summary);
        }
        if let Some(change) = &report.change {
            report.not_checked.iter().for_each(|unseen| self.line(BOLD, "Not checked: ", unseen));
            return self.change(change, &report.findings);
        }
        let facts = format!("{}. Checked at {}. Read as {}.", report.verdict.name(), report.checked_at, report.read_as);
        self.line(BOLD, "Verdict: ", &facts);
        report.not_checked.iter().for_each(|unseen| self.line(BOLD, "Not checked: ", unseen));
        self.times(report);
        if let Some(step) = &report.next_step {
            self.line(BOLD, "Next: ", &step.reason);
            self.note("run", &step.command);
            self.note("or add the output of", &step.dig);
        }
        // A check-up leads with its problems, and lists its questions in place of a chain for each.
        let chain = report.chain.as_ref().filter(|_| report.health.is_none());
        chain.iter().for_each(|chain| self.chain(chain));
        let (mut notes, problems): (Vec<_>, Vec<_>) =
            report.findings.iter().partition(|f| f.severity == Severity::Info);
        // The steps of a chain have told these already.
        notes.retain(|note| !note.in_chain || report.chain.is_none());
        for finding in problems {
            self.text.push('\n');
            self.finding(finding);
        }
        self.text.extend(notes.first().map(|_| '\n'));
        notes.into_iter().for_each(|finding| self.finding(finding));
        if report.health.is_some() {
            self.questions(&report.questions);
        }
        if report.servers.len() > 1 {
            self.servers(&report.servers);
        }
        if let Some(command) = report.health.as_ref().and_then(|health| health.probe_command.as_ref()) {
            self.text.push('\n');
            self.line(BOLD, "To ask every server: ", command);
        }
        if report.findings_omitted > 0 {
            self.line(BOLD, "", &format!("{} more findings are not shown.", report.findings_omitted));
        }
    }

    fn change(&mut self, change: &Change, findings: &[ReportedFinding]) {
        for lane in &change.lanes {
            let cached = format!("cached for {}", span(lane.old_seconds.into()));
            let text = if lane.old == lane.new {
                format!("{}; {cached}", lane.old)
            } else {
                format!("{} -> {}; {cached}", lane.old, lane.new)
            };
            self.line(BOLD, &format!("  {:6}", lane.name), &text);
        }
        // The first line has told the change's own findings.
        for finding in findings.iter().filter(|finding| !finding.in_summary) {
            self.text.push('\n');
            self.finding(finding);
        }
        for plan in &change.plans {
            self.text.push('\n');
            self.line(BOLD, "The safe way: ", &plan.title);
            for (position, step) in plan.steps.iter().enumerate() {
                self.line(BLUE, &format!("  {}. {}: ", position + 1, step.actor.name()), &step.action);
                step.records.iter().for_each(|record| self.line(BLUE, "       ", record));
                step.wait().iter().for_each(|wait| self.line(BLUE, "     ", wait));
            }
        }
        self.text.push('\n');
        change.assumptions.iter().for_each(|assumption| self.line(BOLD, "Assumed: ", assumption));
    }

    fn services(&mut self, health: &Health) {
        for service in &health.services {
            let colour = match service.condition {
                Condition::Fine => GREEN,
                Condition::Broken => RED,
                _ => YELLOW,
            };
            self.line(colour, &format!("  {:14}{:9}", service.name, service.condition.name()), &service.reason);
        }
    }

    /// The servers of the last zone one by one, and of the others only those at fault.
    fn servers(&mut self, servers: &[AskedServer]) {
        let zones: Vec<&[AskedServer]> = servers.chunk_by(|a, b| a.zone == b.zone).collect();
        self.text.push('\n');
        for (position, of_zone) in zones.iter().enumerate() {
            let is_leaf = zones.get(position + 1).is_none_or(|next| {
                !(of_zone[0].zone == "." || next[0].zone.ends_with(&format!(".{}", of_zone[0].zone)))
            });
            self.line(BOLD, &format!("Servers of {} ", of_zone[0].zone), &format!("({} asked)", of_zone.len()));
            for server in
                of_zone.iter().filter(|server| is_leaf || matches!(server.status, Status::Warning | Status::Error))
            {
                let host = server.host.as_deref().unwrap_or_default();
                self.line(status_colour(server.status), sign(server.status), &format!("{} {host}", server.address));
            }
        }
    }

    /// A line for each name and verdict.
    fn questions(&mut self, questions: &[JudgedQuestion]) {
        let mut rows: Vec<(&JudgedQuestion, Vec<&str>)> = Vec::new();
        for question in questions {
            match rows.iter_mut().find(|(first, _)| (&first.name, first.verdict) == (&question.name, question.verdict))
            {
                Some((_, types)) => types.push(&question.rtype),
                None => rows.push((question, vec![&question.rtype])),
            }
        }
        self.text.push('\n');
        self.line(BOLD, "Asked:", "");
        for (first, types) in rows {
            let colour = match first.verdict {
                Verdict::Secure => GREEN,
                Verdict::Insecure => BOLD,
                Verdict::Indeterminate => YELLOW,
                Verdict::Bogus => RED,
            };
            self.line(
                colour,
                &format!("  {:14}", first.verdict.name()),
                &format!("{} {}", first.name, types.join(" ")),
            );
        }
    }

    fn times(&mut self, report: &Report) {
        let first_break = report.health.as_ref().map_or(&report.timeline.first_break, |health| &health.first_expiry);
        if let Some(first) = first_break.as_ref().filter(|_| report.status != Status::Error) {
            self.line(BOLD, "First to break: ", &format!("{}, at {}.", first.what, first.at));
        }
        let span = report
            .timeline
            .valid_span
            .as_ref()
            .map(|(from, until)| format!(" The valid signatures hold together from {from} to {until}."));
        if let Some(retrieved) = report.retrieved_at.as_ref().filter(|_| !report.is_live) {
            self.line(
                BOLD,
                "Retrieved: ",
                &format!("{retrieved}, by the input's own claim.{}", span.unwrap_or_default()),
            );
        }
    }

    fn chain(&mut self, chain: &Chain) {
        for zone in &chain.zones {
            self.text.push('\n');
            let has_failure = chain.steps.iter().any(|step| step.zone == zone.name && step.status == Status::Error);
            let state = match zone.verdict {
                Verdict::Secure if has_failure => "valid keys, broken answer",
                verdict => verdict.name(),
            };
            self.line(BOLD, &zone.name, &format!("  {state}"));
            for step in chain.steps.iter().filter(|step| step.zone == zone.name) {
                self.line(status_colour(step.status), sign(step.status), &step.text);
            }
        }
        for proof in &chain.proofs {
            self.text.push('\n');
            self.line(BOLD, "Proof: ", &proof.claim);
            for part in &proof.intervals {
                let hashed = part.hash.as_ref().map(|hash| format!(" ({hash})")).unwrap_or_default();
                let relation = if part.is_match {
                    format!("has a record listing: {}", part.types)
                } else {
                    format!("lies between {} and {}", part.from, part.to)
                };
                self.line(BLUE, &format!("  {}: ", part.role), &format!("{}{hashed} {relation}", part.name));
            }
        }
        if let Some(resolver) = &chain.resolver {
            self.text.push('\n');
            self.line(BOLD, "Resolver: ", &format!("{resolver}  {}", chain.witness.as_deref().unwrap_or_default()));
        }
    }

    pub fn finding(&mut self, finding: &ReportedFinding) {
        let style = match finding.severity {
            Severity::Error => RED,
            Severity::Warning => YELLOW,
            Severity::Info => BLUE,
        };
        let more = if finding.more() > 0 { format!(" (and {} more like it)", finding.more()) } else { String::new() };
        self.line(
            style,
            &format!("{}[{}]: ", finding.severity.name(), finding.code),
            &format!("{}{more}", finding.message),
        );
        if let Some(bytes) = finding.values.get("hashed_bytes") {
            self.note("bytes hashed", bytes);
        }
        if finding.severity == Severity::Info {
            return;
        }
        finding.places.iter().take(3).for_each(|place| self.place(place, style));
        if !finding.servers.is_empty() {
            self.note("servers", &finding.server_names.join(", "));
        }
        finding.shown_by.iter().for_each(|dig| self.note("see it", dig));
        self.note("why", &format!("{} ({})", finding.explanation, finding.rfc));
        finding.comparison.iter().for_each(|comparison| self.comparison(comparison));
        self.note("fixed at", finding.actor.name());
        finding.fix.iter().for_each(|fix| self.note("fix", fix));
        finding.replacement.iter().for_each(|record| self.note("use", record));
        if let Some(fields) = &finding.registrar_fields {
            self.note("in a form", &fields.labelled().map(|(label, value)| format!("{label} {value}")).join(", "));
        }
        finding.message_to_send.iter().for_each(|message| self.note("send", message));
        finding.commands.iter().for_each(|command| self.note(&command.label(), &command.command));
        finding.caching.iter().for_each(|caching| self.note("caches", caching));
    }

    fn place(&mut self, place: &Location, style: &str) {
        let position = match (place.line, place.column) {
            (Some(line), Some(column)) if !place.binary => format!(":{line}:{column}"),
            _ => format!(", bytes {} to {}", place.start, place.end),
        };
        self.line(BLUE, "  --> ", &format!("{}{position}", place.source));
        if let Some(excerpt) = &place.excerpt {
            self.line(BLUE, "   | ", &format!("{}{}{}", excerpt.before, excerpt.marked, excerpt.after));
            let underline = " ".repeat(excerpt.before.width()) + &"^".repeat(excerpt.marked.width().max(1));
            let _ = writeln!(self.text, "{}{}", self.paint(BLUE, "   | "), self.paint(style, &underline));
        }
    }

    /// Shows the stretch where the two first differ.
    fn comparison(&mut self, comparison: &Comparison) {
        const WIDTH: usize = 104;
        let (expected, actual) = (&comparison.expected, &comparison.actual);
        let common = expected.bytes().zip(actual.bytes()).take_while(|(a, b)| a == b).count();
        let start = if expected.len().max(actual.len()) <= WIDTH { 0 } else { common.saturating_sub(24) & !1 };
        let window = |hex: &str| hex.chars().skip(start).take(WIDTH).collect::<String>();
        let (expected, actual) = (window(expected), window(actual));
        let differs = |at: usize| if expected.get(at..=at) == actual.get(at..=at) { ' ' } else { '^' };
        let marks: String = (0..expected.len().max(actual.len())).map(differs).collect();
        self.note("bytes", &format!("{}, from byte {}", comparison.subject, start / 2));
        self.line(BOLD, "     expected ", &expected);
        self.line(BOLD, "     actual   ", &actual);
        self.line(RED, &format!("              {}", marks.trim_end()), "");
    }
}
