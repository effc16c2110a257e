//! The finding for each fault that a trace can hold.

use super::denials;
use crate::diagnose::Diagnoser;
use crate::dns::words::capitalise;
use crate::dns::{Finding, Message, Name, Question, Rcode, Record, Type, flag, value};
use crate::evidence::Evidence;
use crate::validate::{Conclusion, Fault, KeySet, PassedOver};
use crate::{limits, lint, rules, wire};

/// The extended errors that are validation failures (RFC 8914 4.7 to 4.13).
const VALIDATION_ERRORS: std::ops::RangeInclusive<u16> = 6..=12;

pub(crate) fn finding(diagnoser: &Diagnoser, zone: &Name, fault: &Fault) -> Finding {
    let evidence = diagnoser.checker.evidence;
    let first = |rrset| evidence.index.first(rrset);
    let finding = match fault {
        Fault::NotGiven(question) => {
            let message =
                format!("The input has neither {} nor proof of its absence.", evidence.question_title(question));
            about_question(evidence, Finding::new(&rules::CHAIN_INCOMPLETE, message), question)
        }
        Fault::Unanswered(question, reply) => about_question(evidence, unanswered(evidence, question, reply), question),
        Fault::WildcardProofNotGiven { name, encloser } => Finding::new(
            &rules::CHAIN_INCOMPLETE,
            format!("The input has no proof for the use of the wildcard below {encloser:#} for {name:#}."),
        ),
        Fault::NoAnchorAbove(name) => {
            Finding::new(&rules::ANCHOR_MISSING, format!("No trust anchor is at or above {name:#}.")).merged()
        }
        Fault::AnchorUnsupported => Finding::new(
            &rules::DELEGATION_INSECURE,
            format!("The anchor for {zone:#} has an algorithm or digest type that does not count."),
        ),
        Fault::DsUnsupported(ds) => {
            let message = format!(
                "No DS for {zone:#} has an algorithm and digest type that count, so it is treated as unsigned."
            );
            Finding::new(&rules::DELEGATION_INSECURE, message).on(first(ds))
        }
        Fault::KeysMissing { ds, .. } => {
            let because = if ds.is_some() { "a DS" } else { "a trust anchor" };
            Finding::new(&rules::DNSKEY_MISSING, format!("{zone:#} has {because}, but no DNSKEY records."))
                .on_all(ds.map(first))
                .caused_by(zone)
        }
        Fault::DsNotPublished(keys) => ds_not_published(diagnoser, zone, keys),
        Fault::NotDelegated { child } => Finding::new(
            &rules::SIGNER_NOT_DELEGATED,
            format!("{child:#} signs records as a zone, but {zone:#} proves that it is not delegated."),
        ),
        Fault::ZoneFileNotDelegated(child) => {
            let message = format!("{zone:#} has no NS records for {:#}.", child.apex);
            Finding::new(&rules::SIGNER_NOT_DELEGATED, message).on(child.soa).fatal_if(false)
        }
        Fault::UnsignedUnlessDelegated { rrset, cut } => {
            let title = evidence.title(rrset);
            let message = format!(
                "{title} has no signature, though {zone:#} is signed. That fails, unless {cut:#} is delegated with no DS."
            );
            Finding::new(&rules::RRSIG_MISSING, message).on(first(rrset)).caused_by(zone).fatal_if(false)
        }
        Fault::AnchorOverruled { name, anchor } => Finding::new(
            &rules::ANCHOR_OVERRULED,
            format!(
                "The answer for {name:#} is an unprotected one from {zone:#}, though {anchor:#} has a trust anchor."
            ),
        ),
        Fault::UnprovedOnTheWay(name, reply) => {
            let message = format!(
                "The reply for {name:#} DS does not prove that there is none. Unbound and BIND need that proof to reach the unsigned zone below."
            );
            Finding::new(&rules::DENIAL_MISSING, message).at(reply.place).fatal_if(false)
        }
        Fault::SoaMissing(question, reply) => {
            let message = format!("The empty answer for {} has no SOA of its zone.", evidence.question_title(question));
            return Finding::new(&rules::SOA_MISSING, message).at(reply.place).merged();
        }
        Fault::AnswerDenied(question, reply) => {
            let message = format!("The reply says NXDOMAIN, and holds {}.", evidence.question_title(question));
            return Finding::new(&rules::DENIAL_WRONG_RCODE, message).at(reply.place);
        }
        Fault::WrongRcode { question, conclusion, reply, is_excused } => {
            wrong_rcode(evidence, question, *conclusion, *reply, *is_excused)
        }
        Fault::DenialContradicted { name, rrset } => {
            let message = format!(
                "The denial records of {zone:#} leave out {name:#}, though the input has {}.",
                evidence.title(rrset)
            );
            Finding::new(&rules::NSEC_CONTRADICTED, message).on(first(rrset))
        }
        Fault::DnameMismatch { dname, cname } => {
            let message =
                format!("The CNAME at {:#} is not the one that the DNAME at {:#} gives.", cname.owner, dname.owner);
            return Finding::new(&rules::DNAME_MISMATCH, message).on(first(cname));
        }
        Fault::DnameFromWildcard(dname) => {
            Finding::new(&rules::DNAME_FROM_WILDCARD, format!("The DNAME at {:#} comes from a wildcard.", dname.owner))
                .on(first(dname))
        }
        Fault::AliasLoop { start, back_to, alias } => {
            return Finding::new(&rules::CNAME_LOOP, format!("The aliases from {start:#} lead back to {back_to:#}."))
                .on(first(alias));
        }
        Fault::Nsec3NotAnnounced(file) => {
            let record = file.nodes[0].get(Type::NSEC3PARAM).map_or(file.soa, first);
            Finding::new(&rules::NSEC3PARAM_MISSING, lint::zone::not_announced(file)).on(record)
        }
        Fault::SignaturesStripped(reply) => {
            let message = "The resolver returned no signatures at all, so nothing can be validated through it.";
            return Finding::new(&rules::RESOLVER_STRIPS_DNSSEC, message).at(reply.place);
        }
        Fault::TooManyAliases => return limit(format!("There are more than {} aliases in a row.", limits::ALIASES)),
        Fault::TooMuchWork => {
            let (signatures, hashes) = (limits::CHAIN_SIGNATURES, limits::CHAIN_HASHES);
            return limit(format!(
                "Validation stopped at the limit of {signatures} signatures or {hashes} NSEC3 hashes."
            ));
        }
        Fault::PassedOver(kind) => {
            let (most, things) = match kind {
                PassedOver::DsRecords => (limits::KEYS_PER_NAME, "DS records at one name"),
                PassedOver::Signers => (limits::SIGNERS_PER_RRSET, "signers of one RRset or denial"),
                PassedOver::DenialKinds => (limits::DENIAL_KINDS, "kinds of denial record"),
                PassedOver::BadDenialRecords => (limits::REJECTED_DENIAL_RECORDS, "denial records with bad signatures"),
            };
            return limit(format!("Validation stopped at the limit of {most} {things}."));
        }
        Fault::TooManyViews => {
            return limit(format!("The sources differ in more ways than the limit of {}.", limits::VIEWS));
        }
        Fault::ChainTooCostly(file) => {
            let most = limits::NSEC3_ZONE_WORK;
            limit(format!("The NSEC3 chain of {zone:#} was not checked: it would take over {most} SHA-1 blocks."))
                .on(file.soa)
        }
    };
    finding.in_zone(zone)
}

fn limit(message: String) -> Finding {
    Finding::new(&rules::LIMIT_EXCEEDED, message)
}

fn about_question(evidence: Evidence, finding: Finding, question: &Question) -> Finding {
    finding.with(value::NAME, &question.name).with(value::TYPE, &evidence.registry.name(question.rtype).into())
}

fn unanswered(evidence: Evidence, question: &Question, reply: &Message) -> Finding {
    let answerer = if reply.has(flag::RA) || evidence.resolver().is_some() { "resolver" } else { "server" };
    let reason = match (&reply.failure, reply.rcode) {
        (Some(failure), _) => failure.clone(),
        (None, _) if reply.has(flag::TC) => "the reply was truncated".into(),
        (None, Rcode::NOERROR) => "the server referred to the root".into(),
        (None, rcode) => format!("the {answerer} answered {rcode}"),
    };
    let mut message = format!("{} could not be fetched: {reason}", evidence.question_title(question));
    if question.name.is_root() {
        message = capitalise(&message);
    }
    for (code, text) in &reply.extended_errors {
        message += format!(", with extended error {} {text}", wire::extended_error_name(*code)).trim_end();
    }
    if reply.has(flag::CD) && reply.extended_errors.iter().any(|(code, _)| VALIDATION_ERRORS.contains(code)) {
        message += "; it seems to validate even when asked not to";
    }
    let finding = Finding::new(&rules::FETCH_FAILED, message + ".").at(reply.place).caused_by(reason);
    if reply.failure.is_none() { finding.with(value::RCODE, &reply.rcode) } else { finding }
}

fn ds_not_published(diagnoser: &Diagnoser, zone: &Name, keys: &KeySet) -> Finding {
    let finding =
        Finding::new(&rules::DS_NOT_PUBLISHED, format!("{zone:#} is signed, but its parent has no DS for it."))
            .caused_by(zone);
    let Some(key) = keys.keys.first() else { return finding };
    diagnoser.suggest_ds(finding.on(key.index), &Record { rtype: Type::DS, ..key.record.clone() }, keys)
}

fn wrong_rcode(
    evidence: Evidence,
    question: &Question,
    conclusion: Conclusion,
    reply: Option<&Message>,
    is_excused: bool,
) -> Finding {
    let statement = denials::statement(evidence, question, conclusion).unwrap_or_default();
    let Some(reply) = reply else {
        let message = format!("The zone's data and its denial records disagree: those show that {statement}");
        return Finding::new(&rules::DENIAL_WRONG_RCODE, message).fix("Sign the zone again.");
    };
    let consequence = if is_excused { " BIND refuses such a reply." } else { "" };
    let message = format!("The reply says {}, but its proof shows that {statement}{consequence}", reply.rcode);
    Finding::new(&rules::DENIAL_WRONG_RCODE, message).at(reply.place).fatal_if(!is_excused)
}
