//! Finds out why a signature fails, by verifying it again under the mistakes that people and signers make.

use std::borrow::Cow;

use super::Diagnoser;
use crate::dns::words::cite;
use crate::dns::{Finding, Record, Type, sort, value};
use crate::dnssec::canonical::SignedData;
use crate::dnssec::{Rrsig, Soa, algorithm, der_signature};
use crate::evidence::{Evidence, Rrset};
use crate::rules::{self, Rule};
use crate::types::Kind;
use crate::validate::{Examined, Key, dsa_from_der};

/// A finding that says "The signature on www.example. A by key 12345" and then `predicate`.
pub(crate) fn about_signature(
    evidence: Evidence,
    rule: &'static Rule,
    rrset: &Rrset,
    one: &Examined,
    predicate: &str,
) -> Finding {
    let signature = &one.signature;
    Finding::new(rule, format!("The signature on {} by key {} {predicate}.", evidence.title(rrset), signature.key_tag))
        .on(one.record)
        .in_zone(&signature.signer)
        .value("owner", &rrset.owner)
        .with(value::TYPE, &evidence.registry.name(rrset.rtype).into())
        .with(value::KEY_TAG, &signature.key_tag)
}

/// Edits come one or two at a time, and date-based serials jump by a hundred each day.
fn earlier_serials(serial: u32) -> impl Iterator<Item = u32> {
    let earlier_days =
        (1..=7).flat_map(move |day| (0..4).map(move |edit| (serial / 100 * 100).wrapping_sub(day * 100) + edit));
    (1..=32).map(move |back| serial.wrapping_sub(back)).chain(earlier_days.filter(move |_| serial > 1_900_000_000))
}

struct Case<'c, 'k> {
    diagnoser: &'c Diagnoser<'c>,
    evidence: Evidence<'c>,
    rrset: &'c Rrset,
    one: &'c Examined<'k>,
    key: &'c Key<'c>,
    members: &'c [usize],
    right: SignedData<'c>,
}

impl<'c> Case<'c, '_> {
    fn verifies(&self, data: &[u8], signature: &[u8]) -> bool {
        self.diagnoser.signature_attempts.spend(1 + (data.len() + self.key.cost()) / 4096)
            && self.key.verifies_guess(data, signature)
    }

    fn finding(&self, rule: &'static Rule, predicate: &str) -> Finding {
        about_signature(self.evidence, rule, self.rrset, self.one, predicate)
    }

    /// The finding, if the signer hashed `guess` in place of the right data.
    fn if_signed(&self, guess: &SignedData, rule: &'static Rule, predicate: &str) -> Option<Finding> {
        if self.diagnoser.signature_attempts.is_spent() {
            return None;
        }
        let right = self.right.bytes();
        let guess = guess.bytes();
        (guess != right && self.verifies(&guess, self.one.signature.signature))
            .then(|| self.finding(rule, predicate).comparing("The signed data", &right, &guess))
    }

    fn records(&self) -> impl Iterator<Item = &'c Record> {
        self.members.iter().map(|&index| self.evidence.record(index))
    }

    fn with_rdata(&self, rdata: impl IntoIterator<Item = Cow<'c, [u8]>>) -> SignedData<'c> {
        let mut guess = self.right.clone();
        guess.rdata = rdata.into_iter().collect();
        guess
    }

    fn encoding(&self) -> Option<Finding> {
        let Rrsig { signature, algorithm: number, .. } = self.one.signature;
        let length = self.key.public().as_ref().ok()?.signature_length;
        let repaired = |rule, predicate, guess: Vec<u8>| {
            self.verifies(&self.right.bytes(), &guess).then(|| {
                let record = self.evidence.record(self.one.record);
                let rdata = [&record.rdata[..record.rdata.len() - signature.len()], &guess].concat();
                let line = self.evidence.registry.print(&record.with_rdata(rdata));
                self.finding(rule, predicate).comparing("The signature", &guess, signature).replacement(line).merged()
            })
        };
        let plain =
            if algorithm::is_dsa(number) { dsa_from_der(signature) } else { der_signature(signature, length / 2) };
        let as_der = plain.and_then(|plain| repaired(&rules::RRSIG_DER_ENCODED, "is right, but DER-encoded", plain));
        as_der.or_else(|| {
            let missing = length.checked_sub(signature.len()).filter(|missing| (1..=4).contains(missing))?;
            // The zeros may be missing from r, from s, or from both.
            let fewest_in_front = if algorithm::is_ecdsa(number) { 0 } else { missing };
            (fewest_in_front..=missing).find_map(|front| {
                let (r, s) = signature.split_at(length / 2 - front);
                let padded = [&vec![0; front], r, &vec![0; missing - front], s].concat();
                repaired(&rules::RRSIG_UNPADDED, "is right, but lacks its leading zero bytes", padded)
            })
        })
    }

    fn letter_case(&self) -> Option<Finding> {
        let as_written = self.with_rdata(self.records().map(|record| Cow::Borrowed(&*record.rdata))).in_order();
        let owner = self.records().next()?.owner.clone();
        // Each choice of owner, signer and data left as written.
        let kept_case = (1..8).find_map(|parts| {
            let mut guess = if parts & 1 == 0 { self.right.clone() } else { as_written.clone() };
            guess.owner = if parts & 2 == 0 || owner != guess.owner { guess.owner } else { owner.clone() };
            guess.signer = if parts & 4 == 0 { guess.signer } else { self.one.signature.signer.clone() };
            self.if_signed(&guess, &rules::RRSIG_NOT_LOWERCASED, "was made without lower-casing the names")
        });
        let lower_all_names = |record: &Record| {
            let mut rdata = record.rdata.to_vec();
            let _ = self.evidence.registry.get(record.rtype)?.walk(&record.rdata, 0, false, |part| {
                if matches!(part.field.shape.kind, Kind::Name { .. }) {
                    rdata[part.range].make_ascii_lowercase();
                }
            });
            Some(Cow::Owned(rdata))
        };
        kept_case.or_else(|| {
            let guess = self.with_rdata(self.records().map(lower_all_names).collect::<Option<Vec<_>>>()?).in_order();
            self.if_signed(
                &guess,
                &rules::RRSIG_WRONGLY_LOWERCASED,
                "was made with a name lower-cased that must not be",
            )
        })
    }

    fn order(&self) -> Option<Finding> {
        let canonical = |record| self.evidence.registry.canonical_rdata(record);
        let mut guesses = [(); 5].map(|()| self.right.clone());
        guesses[0] = self.with_rdata(self.records().map(canonical));
        sort::by_key(&mut guesses[1].rdata, |rdata| rdata.len());
        guesses[2].rdata.reverse();
        guesses[3] = guesses[0].clone();
        sort::ascending(&mut guesses[3].rdata);
        let model = self.records().next()?;
        sort::by_key(&mut guesses[4].rdata, |rdata| self.evidence.registry.print_rdata(&model.with_rdata(&**rdata)));
        let ways = [
            "in the order written",
            "sorted by length first",
            "in reverse order",
            "with repeats left in",
            "sorted as text",
        ];
        guesses.iter().zip(ways).find_map(|(guess, way)| {
            self.if_signed(guess, &rules::RRSIG_WRONG_ORDER, &format!("was made over the records {way}"))
        })
    }

    fn ttl(&self) -> Option<Finding> {
        let mut served = vec![self.records().next()?.ttl, self.evidence.record(self.one.record).ttl];
        served.dedup();
        served.into_iter().find_map(|ttl| {
            let mut guess = self.right.clone();
            guess.ttl = ttl;
            let predicate = format!("was made with TTL {ttl}, but gives {} as the Original TTL", self.right.ttl);
            // Or the field itself was changed after signing.
            let fixed = [&guess.fixed[..4], &ttl.to_be_bytes(), &guess.fixed[8..]].concat();
            let mut with_field: SignedData = guess.clone();
            with_field.fixed = &fixed;
            [guess, with_field].iter().find_map(|guess| self.if_signed(guess, &rules::RRSIG_WRONG_TTL, &predicate))
        })
    }

    fn serial(&self) -> Option<Finding> {
        let [rdata] = &self.right.rdata[..] else { return None };
        let soa = Soa::parse(rdata).filter(|_| self.rrset.rtype == Type::SOA)?;
        earlier_serials(soa.serial).find_map(|serial| {
            let mut earlier = rdata.to_vec();
            earlier[soa.serial_offset..][..4].copy_from_slice(&serial.to_be_bytes());
            let predicate = format!("was made for serial {serial}, and the SOA now has {}", soa.serial);
            let finding =
                self.if_signed(&self.with_rdata([earlier.into()]), &rules::RRSIG_SERIAL_CHANGED, &predicate)?;
            Some(finding.value("signed_serial", serial).value("serial", soa.serial))
        })
    }

    fn added_record(&self) -> Option<Finding> {
        let distinct =
            Some(self.evidence.distinct(self.members.iter().copied())).filter(|all| (2..=64).contains(&all.len()))?;
        distinct.into_iter().find_map(|index| {
            let record = self.evidence.record(index);
            let added = self.evidence.registry.canonical_rdata(record);
            let guess = self.with_rdata(self.right.rdata.iter().filter(|rdata| **rdata != added).cloned());
            let text = self.evidence.registry.print_rdata(record);
            let predicate = format!("does not cover {}, which was added after signing", cite(&text));
            Some(self.if_signed(&guess, &rules::RRSIG_RECORD_ADDED, &predicate)?.on(index).value("added", text))
        })
    }

    fn unexplained(&self) -> Finding {
        let found = self.one.signature.signature.len();
        match self.key.public().as_ref().map(|key| key.signature_length) {
            Ok(needed) if needed != found => {
                self.finding(&rules::RRSIG_BAD_LENGTH, &format!("has {found} bytes, and needs {needed}"))
            }
            _ => self.finding(&rules::RRSIG_INVALID, "does not verify"),
        }
        .caused_by(format!("{:#} {}", self.one.signature.signer, self.key.tag))
    }
}

impl Diagnoser<'_> {
    fn case<'c, 'k: 'c>(&'c self, rrset: &'c Rrset, one: &'c Examined<'k>, key: &'c Key) -> Option<Case<'c, 'k>> {
        let &members = self.checker.candidates(rrset).first()?;
        let right = self.checker.signed_data(&one.signature, members)?;
        Some(Case { diagnoser: self, evidence: self.checker.evidence, rrset, one, key, members, right })
    }

    /// Why a signature does not verify with the key that it names.
    pub fn signature(&self, rrset: &Rrset, one: &Examined, key: &Key) -> Finding {
        let Some(case) = self.case(rrset, one, key) else {
            return about_signature(self.checker.evidence, &rules::RRSIG_INVALID, rrset, one, "does not verify");
        };
        if self.signature_attempts.is_spent() {
            return case.unexplained();
        }
        // A signer's bug repeats on every RRset, so those findings fold into one.
        let signer_bug = || case.letter_case().or_else(|| case.order()).or_else(|| case.ttl()).map(Finding::merged);
        case.encoding()
            .or_else(|| case.added_record())
            .or_else(|| case.serial())
            .or_else(signer_bug)
            .or_else(|| self.key_tag(rrset, one))
            .unwrap_or_else(|| case.unexplained())
    }

    /// Whether another key of the zone made the signature, under a tag that is not its own.
    pub fn key_tag(&self, rrset: &Rrset, one: &Examined) -> Option<Finding> {
        let Rrsig { key_tag, algorithm, signature, .. } = one.signature;
        let keys = self.checker.keys(&one.signature.signer);
        for key in keys.iter().filter(|key| key.tag != key_tag && key.dnskey.algorithm == algorithm) {
            if self.signature_attempts.is_spent() {
                return None;
            }
            let case = self.case(rrset, one, key)?;
            if !case.verifies(&case.right.bytes(), signature) {
                continue;
            }
            let finding = if key.is_revoked() {
                let predicate = format!("cannot count: that key is revoked, and now has tag {}", key.tag);
                case.finding(&rules::RRSIG_KEY_UNUSABLE, &predicate)
            } else {
                case.finding(&rules::RRSIG_WRONG_KEY_TAG, &format!("was really made by the key with tag {}", key.tag))
            };
            return Some(finding.value("right_key_tag", key.tag).caused_by(key.index));
        }
        None
    }
}
