//! Looks at each finding about signatures that do not verify as a whole, once all of them are known.

use super::Diagnoser;
use super::maker::Suspects;
use super::pattern::Census;
use crate::dns::{Finding, Findings, sort};
use crate::dnssec::Rrsig;
use crate::limits;
use crate::rules::{self, Rule, Severity};
use crate::validate::{Budget, SignatureChecker};

/// Fewer signatures are best told by name.
pub(super) const MANY: usize = 3;

/// The mistakes that a signer makes in every signature.
const SIGNER_BUGS: [&Rule; 6] = [
    &rules::RRSIG_DER_ENCODED,
    &rules::RRSIG_NOT_LOWERCASED,
    &rules::RRSIG_WRONGLY_LOWERCASED,
    &rules::RRSIG_WRONG_ORDER,
    &rules::RRSIG_WRONG_TTL,
    &rules::RRSIG_WRONG_KEY_TAG,
];

fn explain(checker: &SignatureChecker, budget: &Budget, finding: &mut Finding) -> Option<()> {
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
        finding.message =
            format!("{failing} of the {total} signatures of {} name key {}, {fault}.", named.signer, named.key_tag);
        finding.message.extend(patterns.iter().map(|(_, words)| format!(" {words}")));
        finding.values.insert("pattern", patterns.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" "));
    }
    let suspects = Suspects::of(checker, budget, &records)?;
    if is_invalid {
        let share = |count: usize, samples: usize| {
            let percent = 100.0 * (failing as f64 / total as f64) * (count as f64 / samples as f64);
            if records.len() < MANY {
                String::new()
            } else {
                format!(", about {percent:.0}% of all the zone's signatures")
            }
        };
        suspects.explain(finding, share);
    } else {
        suspects.bring_back_key(finding);
    }
    Some(())
}

/// Where guessing ran out of attempts, a mistake that it had proved until then may explain the rest too.
fn point_to_signer_bug(findings: &mut Findings) {
    let is_bug = |finding: &&Finding| SIGNER_BUGS.contains(&finding.rule) && finding.occurrences >= MANY;
    let Some(bug) = findings.iter().find(is_bug) else { return };
    let (code, zone) = (bug.rule.code, bug.values.get("zone").cloned());
    for (finding, _) in findings.iter_mut() {
        if *finding.rule == rules::RRSIG_INVALID && finding.values.get("zone") == zone.as_ref() {
            finding.message += &format!(
                " The search for mistakes stopped at its limit, so the one in the finding {code} may be the cause here too."
            );
        }
    }
}

pub(crate) fn explain_causes(diagnoser: &Diagnoser, findings: &mut Findings) {
    let budget = Budget::new(limits::CAUSE_WORK);
    for (finding, _) in findings.iter_mut() {
        if finding.severity > Severity::Info && [&rules::RRSIG_INVALID, &rules::RRSIG_NO_KEY].contains(&finding.rule) {
            explain(&diagnoser.checker, &budget, finding);
        }
    }
    if diagnoser.signature_attempts.is_spent() {
        point_to_signer_bug(findings);
    }
}
