//! A report as Markdown, for a ticket.

use std::fmt::Write;

use super::report::{Report, ReportedFinding};
use crate::dns::words::printable;
use crate::rules::Severity;

/// Foreign text stays text: it can open no tag, link, mention or emphasis.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for word in printable(text).split_inclusive(' ') {
        // Sites link bare URLs and mentions even when their punctuation is escaped, but never inside code.
        if word.contains("://") || word.contains(['@', '`']) || word.to_ascii_lowercase().contains("www.") {
            let ticks = fence(word, 1);
            let _ = write!(out, "{ticks} {} {ticks}{}", word.trim_end(), if word.ends_with(' ') { " " } else { "" });
            continue;
        }
        for c in word.chars() {
            out.extend("\\*_[]<>#|~&!$".contains(c).then_some('\\').into_iter().chain([c]));
        }
    }
    out
}

/// More backticks than any run in the text.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(|run| run.len() + 1).fold(least, usize::max))
}

fn code_block(out: &mut String, lines: &[String]) {
    let body = lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n");
    let ticks = fence(&body, 3);
    let _ = write!(out, "\n{ticks}\n{body}\n{ticks}\n");
}

fn problem(out: &mut String, finding: &ReportedFinding) {
    let times = if finding.count > 1 { format!(", {} times", finding.count) } else { String::new() };
    let _ =
        write!(out, "\n### {}: `{}`{times}\n\n{}\n", finding.severity.name(), finding.code, escaped(&finding.message));
    let _ = write!(out, "\n{} ({})\n", escaped(&finding.explanation), finding.rfc);
    if !finding.servers.is_empty() {
        let _ = write!(out, "\n**Servers:** {}\n", escaped(&finding.server_names.join(", ")));
    }
    finding.shown_by.iter().for_each(|dig| code_block(out, std::slice::from_ref(dig)));
    finding.fix.iter().for_each(|fix| _ = write!(out, "\n**Fix:** {}\n", escaped(fix)));
    finding.replacement.iter().for_each(|record| code_block(out, std::slice::from_ref(record)));
    if let Some(fields) = &finding.registrar_fields {
        code_block(out, &fields.labelled().map(|(label, value)| format!("{label}: {value}")));
    }
    finding.message_to_send.iter().for_each(|message| _ = write!(out, "\n> {}\n", escaped(message)));
    if !finding.commands.is_empty() {
        code_block(
            out,
            &finding
                .commands
                .iter()
                .flat_map(|one| [format!("# {}", one.label()), one.command.clone()])
                .collect::<Vec<_>>(),
        );
    }
    finding.caching.iter().for_each(|caching| _ = write!(out, "\n{}\n", escaped(caching)));
}

fn plan(out: &mut String, plan: &super::Plan) {
    let _ = write!(out, "\n### The safe way: {}\n", plan.title);
    for (position, step) in plan.steps.iter().enumerate() {
        let _ = write!(
            out,
            "\n**Step {} ({}).** {} {}\n",
            position + 1,
            step.actor.name(),
            step.action,
            step.wait().unwrap_or_default()
        );
        if !step.records.is_empty() {
            code_block(out, &step.records);
        }
    }
}

impl Report {
    /// The report as Markdown, for a ticket. Text from the input stays text in it.
    pub fn markdown(&self) -> String {
        let mut out = format!("## DNSSEC check: {}\n\n{}\n", self.label, escaped(&self.summary));
        self.not_checked.iter().for_each(|unseen| _ = write!(out, "\n**Not checked:** {}\n", escaped(unseen)));
        for (position, subject) in self.subjects.iter().enumerate() {
            let gap = if position == 0 { "\n" } else { "" };
            let _ = writeln!(out, "{gap}- **{}:** {}", subject.label, escaped(&subject.summary));
        }
        let _ = write!(
            out,
            "\nVerdict: {}. Checked at {} by dnssec-lens {}. Read as {}.\n",
            self.verdict.name(),
            self.checked_at,
            env!("CARGO_PKG_VERSION"),
            self.read_as
        );
        for (position, service) in self.health.iter().flat_map(|health| &health.services).enumerate() {
            let gap = if position == 0 { "\n" } else { "" };
            let _ = writeln!(
                out,
                "{gap}- **{}: {}.** {}",
                service.name,
                service.condition.name(),
                escaped(&service.reason)
            );
        }
        if let Some(step) = &self.next_step {
            let _ = write!(out, "\n**Next:** {}\n\n    {}\n", escaped(&step.reason), step.command);
        }
        let (notes, problems): (Vec<_>, Vec<_>) =
            self.findings.iter().partition(|finding| finding.severity == Severity::Info);
        problems.into_iter().for_each(|finding| problem(&mut out, finding));
        self.change.iter().flat_map(|change| &change.plans).for_each(|one| plan(&mut out, one));
        let mut section = |title: &str, items: Vec<String>| {
            if !items.is_empty() {
                let _ = write!(out, "\n### {title}\n\n{}\n", items.join("\n"));
            }
        };
        section(
            "Assumed",
            self.change.iter().flat_map(|change| &change.assumptions).map(|text| format!("- {text}")).collect(),
        );
        let steps = self
            .chain
            .iter()
            .flat_map(|chain| &chain.steps)
            .map(|step| format!("1. **{:?}:** {}", step.status, escaped(&step.text)));
        section("Chain of trust", steps.collect());
        section(
            "Resolver",
            self.chain
                .iter()
                .flat_map(|chain| [&chain.resolver, &chain.witness])
                .flatten()
                .map(|text| format!("- {}", escaped(text)))
                .collect(),
        );
        section(
            "Notes",
            notes.iter().map(|finding| format!("- `{}`: {}", finding.code, escaped(&finding.message))).collect(),
        );
        out
    }
}
