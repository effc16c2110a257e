//! Looks at each finding about signatures that do not verify as a whole, once all of them are known.

use super::Diagnoser;
use super::maker::Suspects;
use super::pattern::Census;
use crate::dns::{Finding, Findings, Remark, sort, value};
use crate::dnssec::Rrsig;
use crate::limits;
use crate::rules::{self, Severity};
use crate::validate::{Budget, SignatureChecker};

/// Fewer signatures are best told by name.
pub(crate) const MANY: usize = 3;

fn explain(
    checker: &SignatureChecker,
    budget: &Budget,
    finding: &mut Finding,
    remarks: &mut Vec<Remark>,
) -> Option<()> {
    let evidence = checker.evidence;
    let named = Rrsig::of(evidence.record(*finding.records.first()?))?;
    let is_alike = |&record: &usize| {
        Rrsig::of(evidence.record(record))
            .is_some_and(|one| (&one.signer, one.key_tag) == (&named.signer, named.key_tag))
    };
    // Past the limit on findings of one rule, those of many keys are folded into one.
    let mut records = Some(finding.records.clone()).filter(|records| records.iter().all(is_alike))?;
    sort::ascending(&mut records);
    records.dedup();
    let is_invalid = *finding.rule == rules::RRSIG_INVALID;
    // Another version of the key set has it, and the finding is about that.
    if !is_invalid && checker.named_keys(&named).next().is_some() {
        return None;
    }
    let census = Census::of(evidence, &named.signer, &records);
    let (failing, total) = (census.failing(), census.total());
    if records.len() >= MANY {
        let patterns = census.patterns(evidence, checker.now);
        let fault = if is_invalid { "and do not verify" } else { "which it does not publish" };
        let (names, shared): (Vec<&str>, Vec<String>) = patterns.into_iter().unzip();
        let (zone, tag, shared) = (&named.signer, named.key_tag, shared.join(" "));
        finding.message = format!("{failing} of the {total} signatures of {zone:#} name key {tag}, {fault}. {shared}");
        finding.set(value::PATTERN, &names.join(" "));
    }
    let suspects = Suspects::of(checker, budget, &records)?;
    if is_invalid {
        suspects.explain(finding, remarks, (records.len() >= MANY).then(|| failing as f64 / total as f64));
    } else {
        suspects.bring_back_key(finding, remarks);
    }
    Some(())
}

/// Where guessing ran out of attempts, a mistake that it had proved until then may explain the rest too.
fn point_to_signer_bug(findings: &mut Findings) {
    let is_bug = |finding: &&Finding| finding.rule.entry().more.is_signer_bug && finding.occurrences >= MANY;
    let Some(bug) = findings.iter().find(is_bug) else { return };
    let (rule, zone) = (bug.rule, bug.get(value::ZONE));
    for (finding, _) in findings.iter_mut() {
        if *finding.rule == rules::RRSIG_INVALID && finding.get(value::ZONE) == zone {
            finding.set(value::LIKELY_BUG, &rule);
        }
    }
}

pub(crate) fn explain_causes(diagnoser: &Diagnoser, findings: &mut Findings) {
    let budget = Budget::new(limits::CAUSE_WORK);
    for (finding, about) in findings.iter_mut() {
        if finding.severity > Severity::Info && [&rules::RRSIG_INVALID, &rules::RRSIG_NO_KEY].contains(&finding.rule) {
            explain(&diagnoser.checker, &budget, finding, &mut about.remarks);
        }
    }
    if diagnoser.signature_attempts.is_spent() {
        point_to_signer_bug(findings);
    }
}
