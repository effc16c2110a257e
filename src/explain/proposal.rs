//! "Is it safe to publish?": tries a DS that the user gave against a zone's live keys.

use super::ds;
use crate::decide::Trial;
use crate::diagnose::Diagnoser;
use crate::dns::{Finding, Findings, Name, Question, Type, time};
use crate::dnssec::Ds;
use crate::evidence::{ReplyKind, Rrset, SourceId};
use crate::rules;
use crate::validate::{KeySet, ValidationContext, would_validate};

struct Attempt<'t, 'a> {
    context: ValidationContext<'a>,
    zone: &'t Name,
    proposed: &'a [usize],
    /// The DS records that the parent has now.
    present: Vec<usize>,
}

/// A DS that was tried.
pub(crate) struct Proposal {
    pub trial: Trial,
    /// Whether it is safe to publish, in a sentence.
    pub text: String,
    /// Whether it came with the lookup, and not in a file beside it.
    pub is_own: bool,
}

/// `None` unless the input is a lookup with a DS beside it.
pub(crate) fn advise(
    context: ValidationContext,
    diagnoser: &Diagnoser,
    zone: &Name,
    findings: &mut Findings,
) -> Option<Proposal> {
    let evidence = context.checker.evidence;
    evidence.question()?;
    let in_replies = |rtype| {
        let versions = evidence.index.find(zone, rtype).iter();
        versions.filter(|rrset| matches!(rrset.source, SourceId::Reply(_))).collect::<Vec<&Rrset>>()
    };
    let proposal = evidence.index.find(zone, Type::DS).iter().find(|ds| !ds.is_in_reply() && ds.has_members())?;
    let is_own = Some(evidence.exhibit_of(evidence.index.first(proposal))) == evidence.case().lookup;
    let was_answered =
        |rtype| !context.versions.replies.of_kind(&Question::new(zone, rtype), ReplyKind::Answer).is_empty();
    if ![Type::DNSKEY, Type::DS, Type::SOA].into_iter().all(was_answered) {
        let text =
            format!("Whether the DS is safe is not known: the keys, DS and SOA of {zone:#} could not all be fetched.");
        findings.push(Finding::new(&rules::FETCH_FAILED, &text).value("about", "ds"));
        return Some(Proposal { trial: Trial::NotFetched, text, is_own });
    }
    let present = evidence.distinct(in_replies(Type::DS).iter().flat_map(|ds| evidence.index.members(ds)).copied());
    let trial = Attempt { context, zone, proposed: evidence.index.members(proposal), present };
    let keys = KeySet::of_versions(&context.checker, &in_replies(Type::DNSKEY));
    let links = context.checker.link_ds(trial.proposed, &keys);
    let (result, text) = trial.publishing(links.iter().any(|link| link.is_considered));
    let rule = if result == Trial::Works { &rules::DS_PUBLISH_SAFE } else { &rules::DS_PUBLISH_UNSAFE };
    findings.push(Finding::new(rule, &text).value("about", "ds").on_all(trial.proposed.iter().copied()));
    findings.extend(ds::delegation(diagnoser, &links, &keys));
    findings.extend(trial.present.iter().take(crate::limits::KEYS_PER_NAME).filter_map(|&old| trial.removing(old)));
    Some(Proposal { trial: result, text, is_own })
}

impl Attempt<'_, '_> {
    fn works(&self, records: &[usize]) -> bool {
        would_validate(self.context, self.zone, records)
    }

    fn publishing(&self, is_supported: bool) -> (Trial, String) {
        let zone = self.zone;
        if self.works(self.proposed) {
            return (Trial::Works, format!("It is safe to publish this DS: {zone:#} validates with it."));
        }
        let text = if !self.present.is_empty() && self.works(&[self.proposed, &self.present].concat()) {
            format!("Do not rely on this DS: {zone:#} would keep working only while its present DS stays.")
        } else if is_supported {
            format!("Do not publish this DS: {zone:#} would fail validation.")
        } else {
            format!("Do not publish this DS: validators would ignore it, and leave {zone:#} unprotected.")
        };
        (Trial::Fails, text)
    }

    fn removing(&self, old: usize) -> Option<Finding> {
        let evidence = self.context.checker.evidence;
        let rdata = &evidence.record(old).rdata;
        if self.proposed.iter().any(|&new| evidence.record(new).rdata == *rdata) {
            return None;
        }
        let ds = Ds::parse(rdata)?;
        let title = format!("the present DS {} (digest type {})", ds.key_tag, ds.digest_type);
        let others: Vec<usize> = self.present.iter().copied().filter(|&other| other != old).collect();
        let finding = if self.works(&others) {
            Finding::new(&rules::DS_REMOVAL_SAFE, format!("Removing {title} is safe: another one works."))
        } else if self.works(&[self.proposed, &others].concat()) {
            let wait = time::span(evidence.full_ttl(old).into());
            let message =
                format!("Once the new DS is published, removing {title} is safe. Keep its key for {wait} after that.");
            Finding::new(&rules::DS_REMOVAL_SAFE, message)
        } else if self.works(&self.present) {
            let zone = self.zone;
            let message = format!(
                "Removing {title} would break {zone:#} if any other DS is left, and leave it unprotected if none is."
            );
            Finding::new(&rules::DS_REMOVAL_UNSAFE, message)
        } else {
            return None;
        };
        Some(finding.on(old))
    }
}
