//! Servers that are dead or lame, that fail some questions, or that one transport does not reach.

use super::Zone;
use crate::dns::words::list;
use crate::dns::{Finding, Findings, Heard, Manner, Rcode, Trouble};
use crate::evidence::Served;
use crate::rules::{self, Rule};

fn is_alive(one: &Served) -> bool {
    one.heard.is_alive()
}

fn outcome(one: &Served) -> String {
    match one.heard {
        Heard::Nothing(trouble) => trouble.words().into(),
        Heard::Malformed => "the reply is malformed".into(),
        Heard::Lame => "the reply has no authority, and leads no closer".into(),
        _ => format!("the reply is {}", one.reply.rcode),
    }
}

/// Each question's exchanges with one server.
pub(super) fn by_question<'s, 'a>(server: &'s [Served<'a>]) -> impl Iterator<Item = &'s [Served<'a>]> {
    server.chunk_by(|a, b| a.question == b.question)
}

pub(super) fn in_manner<'s, 'a>(tries: &'s [Served<'a>], manner: Manner) -> Option<&'s Served<'a>> {
    tries.iter().find(|one| one.manner == manner)
}

fn useless_servers(zone: &Zone, findings: &mut Findings) {
    let is_probe = zone.evidence.probe().is_some();
    let is_any_alive = zone.served.iter().any(is_alive);
    // A zone that was asked only for a name server's address matters no more than that one server.
    let is_needed = zone.evidence.question().is_none_or(|asked| asked.name.is_within(zone.name))
        || zone.served.iter().any(|one| !matches!(one.question.rtype, crate::dns::Type::A | crate::dns::Type::AAAA));
    let useless = zone.servers().filter(|server| !server.iter().any(is_alive));
    let telling =
        |server: &'_ [Served]| server.iter().position(|one| !matches!(one.heard, Heard::Nothing(_))).unwrap_or(0);
    let mut shown: Vec<&Served> = useless.map(|server| &server[telling(server)]).collect();
    // A pasted failure may be any server's, or a resolver's, unless others answer the same question.
    let is_answered_elsewhere =
        |one: &&Served| zone.served.iter().any(|other| other.question == one.question && other.is_answer());
    shown.retain(|one| {
        is_probe || (is_answered_elsewhere(one) && !crate::lint::resolvers::is_failure(zone.evidence, one.reply))
    });
    let (dead, lame): (Vec<&Served>, Vec<&Served>) =
        shown.into_iter().partition(|one| matches!(one.heard, Heard::Nothing(_)));
    let mut report = |rule: &'static Rule, culprits: &[&Served], verbs| {
        let mut rest = culprits.to_vec();
        while let Some(said) = rest.first().map(|first| outcome(first)) {
            let alike: Vec<&Served> = rest.extract_if(.., |one| outcome(one) == said).collect();
            let message = format!("{}: {said}.", zone.subject(&alike, verbs));
            zone.report(Finding::new(rule, message).fatal_if(!is_any_alive && is_needed), &alike, findings);
        }
    };
    report(&rules::SERVER_NO_ANSWER, &dead, ["does not answer", "do not answer"]);
    report(&rules::SERVER_LAME, &lame, ["does not serve the zone", "do not serve the zone"]);
}

/// Questions that a server which answers others fails in every manner.
fn failing_questions(zone: &Zone, findings: &mut Findings) {
    let working =
        zone.servers().filter(|server| server.iter().any(|one| one.is_answer() && one.manner.is_for_evidence()));
    let tries = working
        .flat_map(by_question)
        .filter(|tries| !tries.iter().any(|one| is_alive(one) && one.manner.is_for_evidence()));
    let failures: Vec<&Served> = tries.map(|tries| &tries[0]).collect();
    let Some(first) = failures.first() else { return };
    let mut types: Vec<_> = failures.iter().map(|one| one.question.rtype).collect();
    crate::dns::sort::ascending(&mut types);
    types.dedup();
    let is_lost = |one: &&Served| !zone.served.iter().any(|other| other.question == one.question && other.is_answer());
    let message = format!(
        "{} queries of type {}, such as that for {:#}: {}.",
        zone.subject(&failures, ["fails", "fail"]),
        list(zone.evidence.registry.names(types)),
        first.question.name,
        outcome(first)
    );
    let finding = Finding::new(&rules::SERVER_FAILS_QUERY, message).fatal_if(failures.iter().any(is_lost));
    zone.report(finding, &failures, findings);
}

fn transports(zone: &Zone, findings: &mut Findings) {
    let is_timeout = |one: &&Served| one.heard == Heard::Nothing(Trouble::Timeout);
    let (mut no_tcp, mut no_udp, mut lost) = (Vec::new(), Vec::new(), Vec::new());
    for server in zone.servers() {
        let for_evidence = server.iter().filter(|one| one.manner.is_for_evidence());
        let (tcp, udp): (Vec<&Served>, Vec<&Served>) = for_evidence.partition(|one| one.manner == Manner::Tcp);
        match [&tcp, &udp].map(|tries| tries.iter().any(|one| is_alive(one))) {
            [false, true] => {
                // A question that fails over UDP as well says nothing of TCP.
                let works_over_udp =
                    |one: &&&Served| udp.iter().any(|other| other.question == one.question && is_alive(other));
                no_tcp.extend(tcp.iter().find(works_over_udp));
            }
            [true, false] => no_udp.extend(udp.first()),
            _ => {}
        }
        let is_too_large = |tries: &&[Served]| {
            in_manner(tries, Manner::Small).is_some_and(is_alive)
                && tries.iter().filter(|one| one.manner < Manner::Small).all(|one| is_timeout(&one))
        };
        lost.extend(by_question(server).filter(is_too_large).map(|tries| &tries[0]).find(is_timeout));
    }
    let is_needed = |one: &&Served| {
        let is_unanswered =
            |cut: &Served| !zone.served.iter().any(|other| other.question == cut.question && other.is_answer());
        zone.served.iter().any(|cut| cut.address == one.address && cut.heard == Heard::Truncated && is_unanswered(cut))
    };
    if let Some(first) = no_tcp.first() {
        let message =
            format!("{} over TCP: {}.", zone.subject(&no_tcp, ["does not answer", "do not answer"]), outcome(first));
        zone.report(
            Finding::new(&rules::SERVER_NO_TCP, message).fatal_if(no_tcp.iter().any(is_needed)),
            &no_tcp,
            findings,
        );
    }
    if zone.evidence.probe().is_some() {
        // A server that wants a cookie of its own first says so, and is not failing.
        no_udp.retain(|one: &&Served| one.reply.rcode != Rcode::BADCOOKIE);
        let message = format!("{} over TCP, and not over UDP.", zone.subject(&no_udp, ["answers", "answer"]));
        zone.report(Finding::new(&rules::SERVER_NO_UDP, message), &no_udp, findings);
    }
    if let Some(first) = lost.first() {
        let title = zone.evidence.question_title(first.question);
        let message = format!(
            "{} {title} only if the reply is kept to 512 bytes: larger ones are lost.",
            zone.subject(&lost, ["answers", "answer"])
        );
        zone.report(Finding::new(&rules::SERVER_LOSES_LARGE_ANSWERS, message), &lost, findings);
    }
}

pub(super) fn inspect(zone: &Zone, findings: &mut Findings) {
    useless_servers(zone, findings);
    failing_questions(zone, findings);
    transports(zone, findings);
}
