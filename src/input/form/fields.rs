//! Gathers labelled values, in any order, into DS and DNSKEY records.

use std::ops::Range;

use litemap::LiteMap;

use super::surroundings;
use super::vocabulary::{self, Label};
use crate::dns::encoding::{from_base64, hex};
use crate::dns::words::list;
use crate::dns::{Fault, Type, time};
use crate::dnssec::{Digest, key_tag};
use crate::input::claim::{Claim, Detail, Item};
use crate::input::page::Page;
use crate::input::text::shape::{self, shape};
use crate::rules;

#[derive(Clone)]
struct Value {
    text: String,
    /// The label as it was spelled. The same spelling again starts another record.
    spelling: String,
    range: Range<usize>,
    /// Left over from an earlier record, or only implied: any stated value replaces it.
    is_weak: bool,
}

#[derive(Clone, Default)]
pub struct Fields {
    values: LiteMap<Label, Value>,
    format: &'static str,
}

/// A label's value in its plain form, if `text` is one.
fn normalise(label: Label, text: &str) -> Option<(Label, String)> {
    let number = |label| vocabulary::number(label, text).map(|(number, _)| (label, number.to_string()));
    let is_named = text.starts_with(|c: char| c.is_ascii_alphabetic());
    let compact = || text.replace(|c: char| c.is_whitespace() || c == ':', "");
    match label {
        Label::Owner => (text.contains('.')
            && !text.contains([' ', '@', '/', ':'])
            && text.parse::<std::net::IpAddr>().is_err()
            && !vocabulary::is_reference(text))
        .then(|| (label, text.into())),
        Label::Kind if is_named => [Label::Flags, Label::Algorithm, Label::DigestType].into_iter().find_map(number),
        Label::Kind => number(Label::Flags).filter(|(_, flags)| matches!(flags.as_str(), "256" | "257")),
        Label::Digest | Label::PublicKey => Some((label, compact().trim_start_matches("0x").to_owned()))
            .filter(|(_, value)| value.len() >= 16 && value.chars().all(crate::dns::encoding::is_base64_char)),
        Label::ValidFrom | Label::ValidUntil => time::parse_date(text).map(|moment| (label, moment.to_string())),
        Label::Record => None,
        _ => number(label),
    }
}

fn is_whole_record(page: &Page, text: &str) -> bool {
    shape(page.registry, text).is_some() || page.looks_like_record(text)
}

/// Whether a value is one that this label can have.
pub fn accepts(page: &Page, spelling: &str, text: &str) -> bool {
    let text = text.trim();
    vocabulary::label(spelling).is_some_and(|label| normalise(label, text).is_some() || is_whole_record(page, text))
}

/// A record's data and a note of anything assumed, or the names of the fields that are missing.
type Data = Result<(String, Option<&'static str>), Vec<&'static str>>;

impl Fields {
    fn get(&self, label: Label) -> Option<&str> {
        self.values.get(&label).map(|value| value.text.as_str())
    }

    pub fn owner(&self) -> Option<&str> {
        self.get(Label::Owner)
    }

    /// What an inner object starts with: everything but the digest and key, which are used once.
    pub fn inherited(&self) -> Self {
        let mut fields = self.clone();
        fields.values.retain(|label, _| !label.is_payload());
        fields.values.iter_mut().for_each(|(_, value)| value.is_weak = true);
        fields
    }

    /// Takes one labelled value. Returns whether it was one that this label can have.
    pub fn put(
        &mut self,
        page: &Page,
        claim: &mut Claim,
        format: &'static str,
        spelling: &str,
        text: &str,
        range: Range<usize>,
    ) -> bool {
        let Some(stated) = vocabulary::label(spelling) else { return false };
        let Some((label, text)) = normalise(stated, text.trim()) else {
            return self.whole_record(page, claim, format, text.trim(), range);
        };
        let spelling = vocabulary::letters_and_digits(spelling);
        // "Key type" names the algorithm beside a field that numbers it, and so yields to that.
        let is_weak = stated == Label::Kind && label == Label::Algorithm;
        match self.values.get(&label).filter(|old| !old.is_weak) {
            Some(_) if is_weak => return true,
            Some(old) if old.text == text && old.spelling != spelling => return true,
            Some(_) => self.start_next(page, claim, label),
            None => {}
        }
        self.format = format;
        self.values.insert(label, Value { text, spelling, range, is_weak });
        true
    }

    /// A value that is a whole record, or the whole data of a DS or key.
    pub fn whole_record(
        &self,
        page: &Page,
        claim: &mut Claim,
        format: &'static str,
        text: &str,
        range: Range<usize>,
    ) -> bool {
        let record = match shape(page.registry, text) {
            Some(rtype) => surroundings::compose(page, self.owner(), rtype, text, range.clone()),
            None if page.looks_like_record(text) => page.record_in(text),
            None => return false,
        };
        claim.record(format, record, range);
        true
    }

    /// A label has come again, so the record so far is complete.
    fn start_next(&mut self, page: &Page, claim: &mut Claim, repeated: Label) {
        let last_payload =
            self.values.iter().filter(|(label, _)| label.is_payload()).map(|(_, value)| value.range.start).max();
        let has_key = self.get(Label::PublicKey).is_some();
        let has_digest = self.get(Label::Digest).is_some();
        self.emit(page, claim);
        // One key may have several digests; and what came after the last value of the old record may open the new.
        let shares_key = matches!(repeated, Label::Digest | Label::DigestType);
        self.values.iter_mut().for_each(|(_, value)| value.is_weak |= last_payload.is_some());
        self.values.retain(|&label, _| {
            let was_used = match label {
                Label::Flags | Label::Protocol => has_key,
                Label::KeyTag | Label::DigestType => has_digest,
                _ => true,
            };
            last_payload.is_none() || matches!(label, Label::Owner | Label::KeyTag | Label::Algorithm if shares_key || label == Label::Owner) || (!was_used && !label.is_payload())
        });
    }

    /// Adds the records that the values make, and forgets the digest and key.
    pub fn emit(&mut self, page: &Page, claim: &mut Claim) {
        if self.get(Label::PublicKey).is_some() {
            self.add(page, claim, Type::DNSKEY, Label::PublicKey, self.key_data());
        }
        if self.get(Label::Digest).is_some() {
            self.add(page, claim, Type::DS, Label::Digest, self.ds_data());
        }
        self.values.retain(|label, _| !label.is_payload());
    }

    fn require(&self, labels: &[(Label, &'static str)]) -> Result<Vec<&str>, Vec<&'static str>> {
        let missing: Vec<&str> =
            labels.iter().filter(|(label, _)| self.get(*label).is_none()).map(|(_, name)| *name).collect();
        if missing.is_empty() {
            Ok(labels.iter().filter_map(|(label, _)| self.get(*label)).collect())
        } else {
            Err(missing)
        }
    }

    fn ds_data(&self) -> Data {
        let known =
            self.require(&[(Label::KeyTag, "key tag"), (Label::Algorithm, "algorithm"), (Label::Digest, "digest")])?;
        let is_base64 = known[2].chars().filter(|c| !c.is_ascii_hexdigit()).count() > 12;
        let as_key = from_base64(known[2]).ok().filter(|_| is_base64).map(|key| hex(&key));
        let even = self.get(Label::DigestType).and_then(|stated| shape::without_odd_digit(stated, known[2]));
        let by_length = Digest::ALL.into_iter().find(|digest| digest.length() * 2 == known[2].len());
        let (digest_type, note) = match (self.get(Label::DigestType), by_length) {
            (Some(stated), _) if even.is_some() => (stated.into(), Some(shape::HALF_A_BYTE)),
            (Some(stated), _) => (stated.into(), as_key.as_ref().map(|_| "A DS digest is base64, where hex belongs.")),
            (None, Some(digest)) => (
                (digest as u8).to_string(),
                Some("The digest type was not given, and was taken from the digest's length."),
            ),
            (None, None) => return Err(vec!["digest type"]),
        };
        Ok((
            format!("{} {} {digest_type} {}", known[0], known[1], as_key.as_deref().or(even).unwrap_or(known[2])),
            note,
        ))
    }

    fn key_data(&self) -> Data {
        let known = self.require(&[(Label::Algorithm, "algorithm"), (Label::PublicKey, "public key")])?;
        let protocol = self.get(Label::Protocol).unwrap_or("3");
        let gives_stated_tag = |flags: &u16| {
            let rdata = || {
                Some(
                    [
                        &flags.to_be_bytes()[..],
                        &[protocol.parse().ok()?, known[0].parse().ok()?],
                        &from_base64(known[1]).ok()?,
                    ]
                    .concat(),
                )
            };
            rdata().is_some_and(|rdata| self.get(Label::KeyTag) == Some(&key_tag(&rdata).to_string()))
        };
        let (flags, note) = match (self.get(Label::Flags), [257, 256].into_iter().find(gives_stated_tag)) {
            (Some(stated), _) => (stated.into(), None),
            (None, Some(flags)) => {
                (flags.to_string(), Some("The key's flags were not given, and were worked out from its tag."))
            }
            (None, None) => ("257".into(), Some("The key's flags were not given, and were taken to be 257.")),
        };
        Ok((format!("{flags} {protocol} {} {}", known[0], known[1]), note))
    }

    fn add(&self, page: &Page, claim: &mut Claim, rtype: Type, payload: Label, data: Data) {
        let Some(range) = self.values.get(&payload).map(|value| value.range.clone()) else { return };
        let (data, note) = match data {
            Ok(data) => data,
            // Mail and logs have hashes and keys of every kind: a form must show one more sign of being DNSSEC's.
            Err(_)
                if [Label::KeyTag, Label::Algorithm, Label::DigestType, Label::Flags]
                    .iter()
                    .all(|&label| self.get(label).is_none()) =>
            {
                return claim.push(Item::Skipped(range));
            }
            Err(missing) => {
                let what = if rtype == Type::DS { "digest" } else { "public key" };
                let fault = Fault::new(format!("this {what} comes with no readable {}", list(missing)), range);
                return claim.push(Item::Fault(&rules::FIELDS_INCOMPLETE, fault));
            }
        };
        claim.items.extend(note.map(|note| Item::Repair(note, range.clone())));
        let record = page.compose(self.get(Label::Owner), rtype, &data);
        // The mistake in a DS may be in any of its fields, so its place takes them all in.
        let own =
            [Label::KeyTag, Label::Algorithm, Label::DigestType].iter().filter_map(|label| self.values.get(label));
        let near = own.filter(|value| {
            rtype == Type::DS
                && !value.is_weak
                && !value.range.is_empty()
                && value.range.start.abs_diff(range.start) < 256
        });
        let whole =
            near.fold(range.clone(), |whole, value| whole.start.min(value.range.start)..whole.end.max(value.range.end));
        claim.record(self.format, record, whole);
        if rtype == Type::DS {
            let range = |label| self.values.get(&label).map_or(0..0, |value| value.range.clone());
            claim.push(Item::Detail(Detail::DsFields(
                [Label::KeyTag, Label::Algorithm, Label::DigestType, Label::Digest].map(range),
            )));
        }
        // Only a list of trust anchors gives dates.
        let bound = |label| self.get(label).and_then(|moment| moment.parse().ok());
        if let Some(from) = bound(Label::ValidFrom) {
            claim.push(Item::Detail(Detail::Anchor));
            claim.push(Item::Detail(Detail::InForce(from, bound(Label::ValidUntil).unwrap_or(i64::MAX))));
        }
    }

    /// Ends a record for good: only its owner carries over to the next.
    pub fn close(&mut self, page: &Page, claim: &mut Claim) {
        if self.values.keys().any(|label| label.is_payload()) {
            self.emit(page, claim);
            self.values.retain(|&label, _| label == Label::Owner);
        }
    }
}
