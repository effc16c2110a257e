//! The one or two sentences that a report starts with.

use super::Status;
use crate::dns::words::{count, list};
use crate::dns::{Document, Finding};
use crate::rules::{self, Rule, Severity};

/// The findings that say something was proved right.
pub const GOOD_NEWS: [&str; 4] = ["ds-match", "anchor-match", "rrsig-valid", "zonemd-valid"];

pub fn read_as(document: &Document) -> String {
    let mut parts = Vec::from_iter((!document.formats.is_empty()).then(|| list(&document.formats)));
    parts.extend((!document.messages.is_empty()).then(|| count(document.messages.len(), "message")));
    parts.push(count(document.records.len(), "record"));
    parts.join(", ")
}

fn with_repeats(finding: &Finding) -> String {
    match finding.occurrences - 1 {
        0 => finding.message.clone(),
        more => format!("{} The same goes for {more} more.", finding.message),
    }
}

/// `findings` are in order of importance.
pub fn headline(document: &Document, findings: &[Finding]) -> (Status, String) {
    let of = |rule: &Rule| findings.iter().find(|finding| finding.rule.code == rule.code);
    let worst = findings.first().filter(|finding| finding.severity > Severity::Info);
    if let Some(lack) =
        of(&rules::NO_KEYS).filter(|_| worst.is_some_and(|worst| worst.rule.code == rules::NO_KEYS.code))
    {
        return (Status::Unknown, lack.message.clone());
    }
    match worst {
        Some(worst)
            if document.records.is_empty() && document.messages.is_empty() && worst.severity == Severity::Error =>
        {
            return (Status::Unknown, with_repeats(worst));
        }
        Some(worst) if worst.severity == Severity::Error => return (Status::Error, with_repeats(worst)),
        _ => {}
    }
    if let Some(unknown) = of(&rules::OWNER_UNKNOWN)
        .or(of(&rules::EVIDENCE_DESTROYED).filter(|_| of(&rules::DS_MATCH).or(of(&rules::RRSIG_VALID)).is_none()))
    {
        return (Status::Unknown, unknown.message.clone());
    }
    let matches = findings.iter().filter(|finding| finding.rule.code == rules::DS_MATCH.code);
    let mut tags: Vec<&String> = matches.filter_map(|finding| finding.values.get("key_tag")).collect();
    tags.sort();
    tags.dedup();
    let mut shown = match tags[..] {
        [] => Vec::new(),
        [tag] => vec![format!("The DS matches key {tag}.")],
        _ => vec![format!("The DS records match keys {}.", list(tags))],
    };
    shown.extend(of(&rules::RRSIG_VALID).map(|finding| finding.message.clone()));
    if shown.is_empty() {
        let caveat = worst.or(of(&rules::DS_UNCHECKED)).or(of(&rules::RRSIG_UNCHECKED));
        shown.push(format!("Read {}.", count(document.records.len(), "record")));
        shown.push(caveat.map_or("There is no DS or signature to check.".into(), with_repeats));
    }
    (if worst.is_some() { Status::Warning } else { Status::Ok }, shown.join(" "))
}
