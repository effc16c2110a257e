//! Servers that get EDNS, cookies or letter case wrong (RFC 8906). Only a probe has the bytes to tell.

use super::Zone;
use super::reach::{by_question, in_manner};
use crate::dns::{Finding, Findings, Heard, Manner, Rcode, Section, Type, flag};
use crate::evidence::{Evidence, Served};
use crate::rules::{self, Rule};
use crate::wire::{self, Edns};

/// A rule, and what the server does: the verb for one and for several, and the rest.
type Flaw = (&'static Rule, [&'static str; 2], &'static str);

const REFUSES_EDNS: Flaw =
    (&rules::SERVER_NO_EDNS, ["fails", "fail"], "queries with EDNS and DO, and not those without");
const IGNORES_EDNS: Flaw = (&rules::SERVER_NO_EDNS, ["leaves", "leave"], "EDNS out of replies to queries that have it");
const CLEARS_DO: Flaw = (&rules::SERVER_IGNORES_DO, ["clears", "clear"], "the DO bit in replies");
const REFUSES_COOKIES: Flaw = (&rules::SERVER_BAD_COOKIE, ["fails", "fail"], "queries that have a cookie");
const WRONG_COOKIE: Flaw =
    (&rules::SERVER_BAD_COOKIE, ["returns", "return"], "a cookie that is not the client's, or has a wrong length");
const CHANGES_CASE: Flaw = (&rules::SERVER_CHANGES_CASE, ["changes", "change"], "the letter case of the question");
const REFUSES_CASE: Flaw = (&rules::SERVER_CHANGES_CASE, ["fails", "fail"], "a name in mixed case");
const UNASKED_EDNS: Flaw = (&rules::SERVER_ODD_REPLY, ["adds", "add"], "EDNS to replies to queries without it");
const NEEDS_EDNS: Flaw = (&rules::SERVER_ODD_REPLY, ["fails", "fail"], "queries without EDNS");
const NEEDS_DO: Flaw = (&rules::SERVER_ODD_REPLY, ["fails", "fail"], "every query without the DO bit");
const REFERS_DS: Flaw = (
    &rules::SERVER_FAILS_QUERY,
    ["refers", "refer"],
    "a query for DS records to the child zone, which does not have them",
);
const UNASKED_COOKIE: Flaw = (&rules::SERVER_ODD_REPLY, ["sends", "send"], "a cookie that was not asked for");
const HALF_COOKIE: Flaw =
    (&rules::SERVER_ODD_REPLY, ["echoes", "echo"], "the client's cookie, and no server cookie with it");
const BAD_VERSION: Flaw =
    (&rules::SERVER_ODD_REPLY, ["does", "do"], "not answer an unknown EDNS version with BADVERS and version 0");
const BAD_UNKNOWNS: Flaw = (&rules::SERVER_ODD_REPLY, ["does", "do"], "not ignore an unknown EDNS flag or option");
const OTHER_CLASS: Flaw = (&rules::SERVER_ODD_REPLY, ["sends", "send"], "records of another class");
const AUTHORITATIVE_REFERRAL: Flaw = (&rules::SERVER_ODD_REPLY, ["sets", "set"], "the AA flag on a referral");

fn bytes<'a>(evidence: Evidence<'a>, one: &Served) -> &'a [u8] {
    evidence.document.sources.get(one.reply.place.source as usize).map_or(&[], |source| source.content.bytes())
}

/// What the replies to the tests show, given that an ordinary query works.
fn of_test(evidence: Evidence, one: &Served) -> Option<Flaw> {
    let reply = bytes(evidence, one);
    let edns = Edns::of(reply);
    let works = one.heard.is_served();
    match one.manner {
        Manner::Plain if !works => Some(NEEDS_EDNS),
        Manner::Plain => edns.map(|_| UNASKED_EDNS),
        Manner::MixedCase if !works || one.reply.rcode == Rcode::NXDOMAIN => Some(REFUSES_CASE),
        Manner::MixedCase => {
            let echoed = wire::question_of(reply)?.name;
            (echoed.wire() != wire::mixed_case(&echoed).wire()).then_some(CHANGES_CASE)
        }
        Manner::NextVersion => (one.reply.rcode != Rcode::BADVERS || edns?.version != 0).then_some(BAD_VERSION),
        Manner::Unknowns => {
            let is_echoed =
                |edns: Edns| edns.flags & wire::UNKNOWN_FLAG != 0 || edns.option(wire::UNKNOWN_OPTION).is_some();
            (!works || edns.is_some_and(is_echoed)).then_some(BAD_UNKNOWNS)
        }
        _ => None,
    }
}

fn of_answer(zone: &Zone, one: &Served) -> Option<Flaw> {
    let Some(edns) = Edns::of(bytes(zone.evidence, one)) else { return Some(IGNORES_EDNS) };
    let rrsets = zone.replies.rrsets(one.reply);
    let is_referral = |rrset: &&crate::evidence::Rrset| {
        (rrset.section, rrset.rtype) == (Section::Authority, Type::NS) && rrset.owner.is_below(zone.name)
    };
    let says_more = |rrset: &&crate::evidence::Rrset| rrset.section == Section::Answer || rrset.rtype == Type::SOA;
    let cut = rrsets.iter().find(|rrset| is_referral(rrset)).filter(|_| !rrsets.iter().any(says_more));
    match (one.manner, edns.cookie()) {
        _ if edns.flags & wire::DO == 0 => Some(CLEARS_DO),
        _ if rrsets.iter().any(|rrset| rrset.class != crate::dns::Class::IN) => Some(OTHER_CLASS),
        _ if cut.is_some_and(|cut| one.question.rtype == Type::DS && cut.owner == one.question.name) => Some(REFERS_DS),
        _ if cut.is_some() && one.reply.has(flag::AA) => Some(AUTHORITATIVE_REFERRAL),
        (Manner::Usual, Some(cookie)) if cookie.len() == 8 => Some(HALF_COOKIE),
        (Manner::NoCookie | Manner::Small | Manner::Tcp, Some(_)) => Some(UNASKED_COOKIE),
        _ => None,
    }
}

fn of_server<'s, 'a>(zone: &Zone, server: &'s [Served<'a>]) -> Vec<(Flaw, &'s Served<'a>)> {
    let works = |one: &Served| one.manner.is_for_evidence() && one.heard.is_alive();
    if !server.iter().any(works) {
        let has_plain_answer = server.iter().any(|one| one.manner == Manner::Plain && one.is_answer());
        return Vec::from_iter(has_plain_answer.then(|| (REFUSES_EDNS, &server[0])));
    }
    let mut flaws = Vec::new();
    for tries in by_question(server) {
        let usual = in_manner(tries, Manner::Usual);
        let only_without_cookie = usual.filter(|usual| !works(usual) && usual.reply.rcode != Rcode::BADCOOKIE);
        flaws.extend(
            only_without_cookie
                .filter(|_| in_manner(tries, Manner::NoCookie).is_some_and(works))
                .map(|one| (REFUSES_COOKIES, one)),
        );
        flaws.extend(usual.filter(|usual| usual.heard == Heard::WrongCookie).map(|one| (WRONG_COOKIE, one)));
        let answers = tries.iter().filter(|one| one.is_answer() && one.manner.is_for_evidence());
        flaws.extend(answers.filter_map(|one| Some((of_answer(zone, one)?, one))));
    }
    // Without EDNS there is nothing to test of it.
    let knows_edns = flaws.iter().all(|(flaw, _)| *flaw != IGNORES_EDNS);
    // A test shows something only if its question is answered over UDP when it is put in the usual way.
    let is_telling = |test: &&Served| {
        server.iter().any(|one| works(one) && one.manner != Manner::Tcp && one.question == test.question)
    };
    let tests = server.iter().filter(|one| knows_edns || one.manner == Manner::MixedCase).filter(is_telling);
    let failed = |manner| tests.clone().find(|one| one.manner == manner && !one.heard.is_served());
    // All that these have in common is that they ask for no signatures.
    match [Manner::Plain, Manner::Unknowns, Manner::MixedCase].map(failed) {
        [Some(one), Some(_), Some(_)] => flaws.push((NEEDS_DO, one)),
        _ => flaws.extend(tests.filter_map(|one| Some((of_test(zone.evidence, one)?, one)))),
    }
    flaws
}

pub(super) fn inspect(zone: &Zone, findings: &mut Findings) {
    if zone.evidence.probe().is_none() {
        return;
    }
    let mut flaws: Vec<(Flaw, &Served)> = zone.servers().flat_map(|server| of_server(zone, server)).collect();
    let has_evidence = zone.served.iter().any(|one| one.is_answer() && one.manner.is_for_evidence());
    let is_signed = zone.evidence.index.records(zone.name, Type::DS).next().is_some();
    while let Some(&(flaw, _)) = flaws.first() {
        let culprits: Vec<&Served> = flaws.extract_if(.., |(other, _)| *other == flaw).map(|(_, one)| one).collect();
        let (rule, verbs, rest) = flaw;
        let finding = Finding::new(rule, format!("{} {rest}.", zone.subject(&culprits, verbs)));
        zone.report(finding.fatal_if(is_signed && !has_evidence), &culprits, findings);
    }
}
