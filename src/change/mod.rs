//! Will going from one state of a zone to another break anyone? Caches hold old and new records side by side.

mod caveats;
mod lifetimes;
mod mixes;
mod outcome;
mod picture;
mod plan;
mod state;
mod subject;

use outcome::Judgement;
use state::State;

use crate::dns::Name;
use crate::evidence::Replies;
use crate::explain::{Headline, Report, Status};
use crate::options::name_option;
use crate::rules::{self, Severity};
use crate::validate::{Budget, SignatureChecker, ValidationContext, Versions, keyring_with};
use crate::{Error, Options, Session, limits};

/// Does some work with the means to validate each side as of its own time, with the keys of both.
fn with_contexts<T>(
    sides: [&Session; 2],
    zone: &Name,
    options: &Options,
    clock: i64,
    work: impl FnOnce([ValidationContext; 2]) -> T,
) -> Result<T, Error> {
    let times = [sides[0].time(options, clock)?, sides[1].time(options, clock)?];
    let (anchors, allow_deprecated) = (&options.load_anchors(times[1])?, options.allow_deprecated);
    sides[0].with_checker(times[0], allow_deprecated, |checker| checker.in_bulk(None, |_| {}));
    let evidence = sides.map(Session::evidence);
    let keyrings = [0, 1].map(|side| keyring_with(evidence[side], zone, evidence[1 - side]));
    // Copies, since the numbers of the other side's keys mean nothing to a later check.
    let verified = sides.map(|side| side.verified.clone());
    let (signed_bytes, nsec3_work) = (&Budget::new(evidence[0].document.grown(limits::SIGNED_BYTES)), &Budget::new(0));
    let checkers = [0, 1].map(|side| SignatureChecker {
        evidence: evidence[side],
        keyring: &keyrings[side],
        verified: &verified[side],
        batched: &sides[side].batched,
        queue: None,
        signed_bytes,
        now: times[side],
        at_own_times: false,
        allow_deprecated,
    });
    let (replies, zones) = (evidence.map(Replies::new), evidence.map(|side| side.zones()));
    let versions = [0, 1].map(|side| Versions::new(checkers[side], &replies[side], &zones[side]));
    Ok(work([0, 1].map(|side| ValidationContext {
        checker: checkers[side],
        anchors,
        versions: &versions[side],
        nsec3_work,
    })))
}

fn judge(
    before: &Session,
    after: &Session,
    checked: &Report,
    options: &Options,
    clock: i64,
) -> Result<Judgement, Error> {
    for (session, side) in [(before, "BEFORE"), (after, "AFTER")] {
        let error = session.document.findings.iter().find(|finding| finding.severity == Severity::Error);
        if let Some(error) = error.filter(|_| session.document.has_unread_parts()) {
            return Ok(Judgement::unknown(format!("Not all of {side} can be read. {}", error.message)));
        }
    }
    // Without a DS beside it, a check cannot call an unsigned answer an error.
    let is_unsigned = |finding: &&crate::ReportedFinding| {
        finding.code == rules::RRSIG_MISSING.code && checked.status != Status::Error
    };
    if let Some(unsigned) = checked.findings.iter().find(is_unsigned) {
        return Ok(Judgement::unknown(format!("In AFTER, {}", unsigned.message)));
    }
    // A file that may be a zone with its denials missing must not pass for a few sound answers.
    let is_doubtful = |finding: &&crate::ReportedFinding| {
        finding.code == rules::ZONE_NOT_WHOLE.code && finding.severity > Severity::Info
    };
    if let Some(doubt) = checked.findings.iter().find(is_doubtful).filter(|_| checked.status != Status::Error) {
        return Ok(Judgement::unknown(format!("AFTER cannot be judged. {}", doubt.message)));
    }
    let origin = name_option(&options.origin, "origin").ok().flatten();
    let zone = match subject::zone([before.evidence(), after.evidence()], origin) {
        Ok(zone) => zone,
        Err(reason) => return Ok(Judgement::unknown(reason)),
    };
    with_contexts([before, after], &zone, options, clock, |[old, new]| {
        outcome::judge(&zone, &State::of(old, &zone), &State::of(new, &zone), checked.status == Status::Error)
    })
}

impl Session {
    /// The report on going from this input to another. Its verdict and other findings are those of the other.
    pub fn change_to(&self, after: &Session, options: &Options, clock: i64) -> Result<Report, Error> {
        let checked = after.inspect(options, clock)?.report;
        let Judgement { findings, at_risk_seconds, change } = judge(self, after, &checked, options, clock)?;
        let messages: Vec<String> = findings.iter().map(|finding| finding.message.clone()).collect();
        let mut report = after.report_on_findings(findings, checked.timeline.now);
        let has = |rule: &rules::Rule| report.findings.iter().any(|finding| finding.code == rule.code);
        (report.status, report.proved) =
            (if has(&rules::CHANGE_UNKNOWN) { Status::Unknown } else { report.status }, checked.proved);
        report.proved |=
            change.iter().flat_map(|change| &change.mixes).any(|mix| mix.verdict == crate::Verdict::Secure);
        report.summary = messages.join(" ");
        report.headline = Headline::saying(&report.summary);
        let is_worth_keeping = |finding: &crate::ReportedFinding| {
            finding.severity > Severity::Info || finding.code == rules::ROLLOVER_UNDER_WAY.code
        };
        report.findings.extend(checked.findings.into_iter().filter(is_worth_keeping));
        crate::dns::sort::by_key(&mut report.findings, |finding| std::cmp::Reverse(finding.severity));
        Ok(Report {
            verdict: checked.verdict,
            findings_omitted: checked.findings_omitted,
            at_risk_seconds,
            change,
            ..report
        })
    }
}
