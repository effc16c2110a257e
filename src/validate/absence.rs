//! Judges an empty answer by the proof that comes with it (RFC 4035 5.4).

use super::denial::{Claim, Conclusion, Proof};
use super::trace::{Denied, Fault, Step};
use super::validator::Validator;
use super::verdict::Security;
use super::versions::AnswerSource;
use crate::dns::{Message, Name, Question, Rcode, Section, Type};
use crate::evidence::{Match, ReplyKind, Rrset, SourceId, holder};

/// An answer with no records, and what its source says beside that.
struct Empty<'q, 'a> {
    question: &'q Question,
    holder: Name,
    source: AnswerSource<'a>,
    /// `None` if there is no response code to go by.
    is_nxdomain: Option<bool>,
    soa: Option<&'a Rrset>,
    is_after_alias: bool,
}

impl Empty<'_, '_> {
    fn claim(&self) -> Claim {
        if self.is_nxdomain == Some(true) {
            Claim::NoName(self.question.rtype)
        } else {
            Claim::NoData(self.question.rtype)
        }
    }

    fn denied(&self) -> Denied {
        Denied::Answer { question: self.question.clone(), is_nxdomain: self.is_nxdomain }
    }
}

impl<'a> Validator<'a> {
    pub(super) fn absence(&mut self, question: &Question, source: AnswerSource<'a>, is_after_alias: bool) -> Security {
        let holder = holder(&question.name, question.rtype);
        let is_nxdomain = match source {
            AnswerSource::Reply(reply) if self.evidence.document.abridged(reply.group).is_none() => {
                Some(reply.rcode == Rcode::NXDOMAIN)
            }
            AnswerSource::Zone(zone) => Some(matches!(zone.look_up(&question.name), Match::NoName)),
            _ => None,
        };
        let soa = self.soa_with(source, &holder);
        let is_answer = |reply: &&Message| self.view.versions.replies.kind(reply) == ReplyKind::Answer;
        if let Some(reply) = source.reply().filter(|reply| soa.is_none() && reply.dnssec_ok).filter(is_answer) {
            self.fault(&holder, Fault::SoaMissing(question.clone(), reply));
        }
        let empty = Empty { question, holder, source, is_nxdomain, soa, is_after_alias };
        let deniers = self.deniers(source, &empty.holder);
        for zone in &deniers {
            if let Some(security) = self.try_denial(zone, &empty) {
                return security;
            }
        }
        self.unproved(&empty, deniers.first())
    }

    /// The SOA of the deepest zone above a name that a source has. A server sends it with every denial.
    fn soa_with(&self, source: AnswerSource<'a>, name: &Name) -> Option<&'a Rrset> {
        match source {
            AnswerSource::Reply(reply) => {
                let authority = self.view.versions.replies.section(reply, Section::Authority);
                authority.filter(|rrset| rrset.rtype == Type::SOA && name.is_within(&rrset.owner)).last()
            }
            AnswerSource::Anywhere => {
                let mut soas = name.ancestors().flat_map(|zone| self.evidence.index.find(&zone, Type::SOA));
                soas.find(|soa| self.view.versions.is_loose(soa) && !matches!(soa.source, SourceId::Reply(_)))
            }
            _ => name.ancestors().find_map(|zone| self.view.rrset(source, &zone, Type::SOA)),
        }
    }

    /// The answer's security, if this zone's records prove what they must.
    fn try_denial(&mut self, zone: &Name, empty: &Empty<'_, 'a>) -> Option<Security> {
        let above = self.zone(zone).security;
        if !above.is_open() {
            return None;
        }
        let name = &empty.question.name;
        let proof = self.prove(zone, empty.source, name, empty.claim());
        let conclusion = proof.conclusion.clone().ok()?;
        if let Some(rrset) = self.data_denied_by(&proof, empty) {
            self.fault(zone, Fault::DenialContradicted { name: name.clone(), rrset });
            return Some(Security::Unknown);
        }
        // A delegation without a DS is a secure answer to the question for that DS, and an insecure one to any other.
        let is_denied_ds = empty.question.rtype == Type::DS && conclusion == Conclusion::Unsigned;
        let own = if is_denied_ds && proof.is_verified { Security::Secure } else { proof.security() };
        let has_closer_anchor = self.closest_anchor(&empty.holder).is_some_and(|anchor| anchor.is_below(zone));
        if has_closer_anchor && own.under(above) != Security::Secure {
            return None;
        }
        let mut security = own.under(above);
        let says_no_name = match conclusion {
            Conclusion::NoName => Some(true),
            Conclusion::NoType | Conclusion::EmptyNonTerminal | Conclusion::WildcardLacksType => Some(false),
            Conclusion::Unsigned if is_denied_ds => Some(false),
            _ => None,
        };
        let is_wrong_code = says_no_name.zip(empty.is_nxdomain).is_some_and(|(proved, said)| proved != said);
        // Before RFC 6604 it was unclear which name the code speaks of, so after an alias Unbound goes by the proof.
        let is_excused = empty.is_after_alias && empty.source.reply().is_some();
        if is_wrong_code && !is_excused {
            security = Security::Bogus.under(above);
        }
        self.conclude(zone, empty.denied(), proof, empty.source, security);
        if is_wrong_code {
            let question = empty.question.clone();
            self.fault(zone, Fault::WrongRcode { question, conclusion, reply: empty.source.reply(), is_excused });
        }
        if let Some(soa) = empty.soa.filter(|soa| soa.owner == *zone) {
            security = security.max(self.rrset(soa, empty.source));
        }
        Some(security)
    }

    /// Loose records at or below a name that loose denial records say does not exist.
    fn data_denied_by(&self, proof: &Proof, empty: &Empty<'_, 'a>) -> Option<&'a Rrset> {
        let denies_name = matches!(proof.conclusion, Ok(Conclusion::NoName | Conclusion::WildcardLacksType));
        if empty.source.is_whole() || !denies_name {
            return None;
        }
        let is_data = |rrset: &&Rrset| {
            matches!(rrset.source, SourceId::Text(_) | SourceId::Block(_))
                && rrset.has_members()
                && rrset.rtype != Type::NSEC3
                && !self.evidence.signatures(rrset).any(|signature| signature.is_expanded(&rrset.owner))
        };
        self.evidence.index.within(&empty.question.name).iter().find(is_data)
    }

    /// For an empty answer that no zone has proved. `denier` is the deepest zone that claims to.
    fn unproved(&mut self, empty: &Empty<'_, 'a>, denier: Option<&Name>) -> Security {
        let question = empty.question;
        let cover = self.cover(&empty.holder);
        let mut zone = cover.zone.clone();
        let mut above = cover.security;
        if let Some(denier) = denier {
            let security = self.zone(denier).security;
            // A denial that a secure zone signed is that zone's to get right, whatever it delegates.
            let is_its_own = security == Security::Secure
                && empty.source.is_whole()
                && empty.soa.map_or(!empty.is_after_alias, |soa| soa.owner == *denier);
            let is_responsible = if above.is_unprotected() { is_its_own } else { denier.is_within(&cover.zone) };
            if is_responsible {
                zone = denier.clone();
                above = security;
            }
        }
        let is_from_zone = denier == Some(&zone) || empty.soa.is_some_and(|soa| soa.owner == zone);
        let security = match (empty.source, &cover.gap) {
            (AnswerSource::Unanswered(_) | AnswerSource::NotFetched | AnswerSource::Records(SourceId::Reply(_)), _) => {
                self.note_gap(&zone, question.clone(), empty.source);
                above.under(Security::Unknown).max(Security::Unknown)
            }
            _ if !above.is_open() => above,
            (source, Some(gap)) if !source.expects_proof() && self.is_known_cut(gap) => self.blame_gap(&cover, gap),
            (source, _) if !source.expects_proof() => {
                self.note_gap(&zone, question.clone(), source);
                Security::Unknown
            }
            (AnswerSource::Zone(file), _) if !file.is_signed => Security::Unknown,
            (_, Some(gap)) if zone == cover.zone && !is_from_zone => self.blame_gap(&cover, gap),
            (source, _) => {
                let proof = self.prove(&zone, source, &question.name, empty.claim()).disowned();
                let security = Security::Bogus.under(above);
                self.conclude(&zone, empty.denied(), proof, source, security);
                security
            }
        };
        self.trace.steps.push(Step::NoRecords {
            zone,
            question: question.clone(),
            is_nxdomain: empty.is_nxdomain,
            security,
        });
        security
    }
}
