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

use crate::decide::{Counting, Need, State as CheckState, Status, Test, Why};
use crate::dns::{Attribution, Found, Name};
use crate::engine::options::name_option;
use crate::evidence::Replies;
use crate::explain::{DecidedCase, Report, Topic};
use crate::rules::{self, Effect};
use crate::validate::{Budget, SignatureChecker, ValidationContext, Versions, keyring_with};
use crate::{Error, Options, Session, Verdict, limits};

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

/// Why a check of AFTER by itself settles nothing, if it does not. Nobody need give the chain above the zone.
fn doubt_about(after: &DecidedCase) -> Option<String> {
    let unseen = after.statements.iter().flat_map(|statement| &statement.checks).find_map(|check| match &check.state {
        CheckState::Unseen(Why::Finding(at), Need::Asked) if after.findings[*at].effect() != Effect::Gap => Some(*at),
        _ => None,
    });
    // Without a DS beside it, a check cannot call an unsigned answer an error. And a file that may be a zone with its
    // denials missing must not pass for a few sound answers.
    let is_doubt =
        |found: &&Found| found.is(&rules::RRSIG_MISSING) || (found.is(&rules::ZONE_NOT_WHOLE) && found.is_problem());
    let found = after.findings.iter().find(is_doubt).or(unseen.map(|at| &after.findings[at]))?;
    Some(format!("AFTER cannot be judged. {}", found.message()))
}

fn judge(
    [before, after]: [&Session; 2],
    checked: &[DecidedCase],
    options: &Options,
    clock: i64,
) -> Result<Judgement, Error> {
    for (session, side) in [(before, "BEFORE"), (after, "AFTER")] {
        if let Some(unread) = session.evidence().unread() {
            return Ok(Judgement::unknown(
                Test::BothStates,
                format!("Not all of {side} can be read. {}", unread.message),
            ));
        }
    }
    let failing = checked.iter().filter(|case| case.outcome.label.status() == Status::Error);
    let errors: Vec<&Found> = failing.flat_map(|case| &case.findings).filter(|found| found.is_error()).collect();
    let has_errors = !errors.is_empty();
    if let Some(doubt) = checked.iter().find_map(doubt_about).filter(|_| !has_errors) {
        return Ok(Judgement::unknown(Test::AfterSound, doubt));
    }
    let origin = name_option(&options.origin, "origin").ok().flatten();
    let zone = match subject::zone([before.evidence(), after.evidence()], origin) {
        Ok(zone) => zone,
        Err(reason) => return Ok(Judgement::unknown(Test::BothStates, reason)),
    };
    let elsewhere = errors.first().filter(|_| errors.iter().all(|error| subject::is_apart(&zone, error)));
    let judgement = with_contexts([before, after], &zone, options, clock, |[old, new]| {
        outcome::judge(&zone, &State::of(old, &zone), &State::of(new, &zone), has_errors && elsewhere.is_none())
    })?;
    Ok(match elsewhere.filter(|_| judgement.statement.is_made()) {
        Some(error) => Judgement::unknown(
            Test::AfterSound,
            format!("AFTER has an error outside {zone:#}. Give only what is about that zone. {}", error.message()),
        ),
        None => judgement,
    })
}

impl Session {
    /// The report on going from this input to another. Its verdict and other findings are those of the other.
    pub fn change_to(&self, after: &Session, options: &Options, clock: i64) -> Result<Report, Error> {
        let checked = after.decide_each(options, clock)?;
        let Judgement { findings, statement, at_risk_seconds, change } =
            judge([self, after], &checked, options, clock)?;
        let answer = findings.iter().map(|finding| finding.message.as_str()).collect::<Vec<_>>().join(" ");
        let is_any_mix_secure =
            change.iter().flat_map(|change| &change.mixes).any(|mix| mix.verdict == Verdict::Secure);
        let about = Attribution { is_in_summary: true, ..Attribution::default() };
        let findings = findings.into_iter().map(|finding| Found { finding, about: about.clone() }).collect();
        let topic = Topic::Change(answer, change, at_risk_seconds);
        let now = after.time(options, clock)?;
        let mut case = DecidedCase::new(after.evidence(), now, topic, (vec![statement], findings), Counting::All);
        case.verdict = checked.iter().map(|one| one.verdict).max().unwrap_or(case.verdict);
        case.is_proved = is_any_mix_secure || checked.iter().any(|one| one.is_proved);
        let is_worth_keeping = |found: &Found| found.is_problem() || found.is(&rules::ROLLOVER_UNDER_WAY);
        case.findings.extend(checked.into_iter().flat_map(|one| one.findings).filter(is_worth_keeping));
        let mut report = Report::of(vec![case], &after.locator);
        crate::dns::sort::by_key(&mut report.findings, |finding| std::cmp::Reverse(finding.severity));
        Ok(report)
    }
}
