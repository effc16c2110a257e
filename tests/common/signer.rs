//! A small Ed25519 signer that can be told to make mistakes, and replies in dig's words.

use dnssec_lens::dns::encoding::{base32, base64};
use dnssec_lens::dns::{Name, Record, Type};
use dnssec_lens::dnssec::canonical::SignedData;
use dnssec_lens::dnssec::{Digest, Rrsig, key_tag, make_ds, nsec3_hash};
use dnssec_lens::types::Registry;
use ed25519_dalek::{Signer as _, SigningKey};

use super::{NOW, open};

pub const DAY: i64 = 86_400;

#[derive(Clone)]
pub struct Signer {
    pub zone: &'static str,
    pub flags: u16,
    pub period: (i64, i64),
    key: SigningKey,
}

pub fn records(text: &str) -> Vec<Record> {
    let session = open(text);
    assert!(!session.document.findings.has_errors(), "{text}");
    session.document.records
}

impl Signer {
    pub fn new(zone: &'static str, seed: u8) -> Self {
        Self { zone, flags: 257, period: (NOW - 10 * DAY, NOW + 30 * DAY), key: SigningKey::from_bytes(&[seed; 32]) }
    }

    pub fn with_flags(&self, flags: u16) -> Self {
        Self { flags, ..self.clone() }
    }

    pub fn during(&self, from: i64, until: i64) -> Self {
        Self { period: (NOW + from, NOW + until), ..self.clone() }
    }

    pub fn dnskey(&self) -> String {
        format!("{} 300 IN DNSKEY {} 3 15 {}\n", self.zone, self.flags, base64(self.key.verifying_key().as_bytes()))
    }

    pub fn tag(&self) -> u16 {
        key_tag(&records(&self.dnskey())[0].rdata)
    }

    pub fn ds_with(&self, digest: Digest) -> String {
        Registry::built_in().print(&make_ds(&records(&self.dnskey())[0], digest).unwrap()) + "\n"
    }

    pub fn ds(&self) -> String {
        self.ds_with(Digest::Sha256)
    }

    /// The RRSIG line for one RRset, after `fields` has edited its data's text and `mistake` what is signed.
    pub fn rrsig_with(
        &self,
        rrset: &str,
        fields: impl Fn(String) -> String,
        mistake: impl Fn(&mut SignedData),
    ) -> String {
        let members = records(rrset);
        let (Record { owner, rtype, ttl, .. }, (from, until)) = (&members[0], self.period);
        let labels = owner.label_count() - usize::from(owner.is_wildcard());
        let data = fields(format!(
            "{} 15 {labels} {ttl} {until} {from} {} {}",
            Registry::built_in().name(*rtype),
            self.tag(),
            self.zone
        ));
        let unsigned = records(&format!("{owner} {ttl} IN RRSIG {data} AA==")).remove(0);
        let mut signed = SignedData::new(
            Registry::built_in(),
            &Rrsig::parse(&unsigned.rdata).unwrap(),
            &members.iter().collect::<Vec<_>>(),
        )
        .unwrap();
        mistake(&mut signed);
        format!("{owner} {ttl} IN RRSIG {data} {}\n", base64(&self.key.sign(&signed.bytes()).to_bytes()))
    }

    pub fn rrsig(&self, rrset: &str) -> String {
        self.rrsig_with(rrset, |same| same, |_| {})
    }

    /// The text with a signature after each RRset, a delegation's NS aside.
    pub fn sign(&self, text: &str) -> String {
        let all = records(text);
        let signed = |rrset: &[Record]| {
            let lines: String = rrset.iter().map(|record| Registry::built_in().print(record) + "\n").collect();
            let is_delegation = rrset[0].rtype == Type::NS && rrset[0].owner.to_string() != self.zone;
            if is_delegation { lines } else { lines.clone() + &self.rrsig(&lines) }
        };
        all.chunk_by(|a, b| (&a.owner, a.rtype) == (&b.owner, b.rtype)).map(signed).collect()
    }

    pub fn signed_keys(&self) -> String {
        self.sign(&self.dnskey())
    }
}

pub fn hash(name: &str) -> String {
    base32(&nsec3_hash(&Name::parse(name).unwrap(), &[], 0))
}

/// The NSEC3 records of example., in hash order, for names and their types.
pub fn nsec3_chain(flags: u8, names: &[(&str, &str)]) -> Vec<String> {
    let mut links: Vec<(String, &str)> = names.iter().map(|&(name, types)| (hash(name), types)).collect();
    links.sort();
    let line = |at: usize| {
        format!(
            "{}.example. 300 IN NSEC3 1 {flags} 0 - {} {}\n",
            links[at].0,
            links[(at + 1) % links.len()].0,
            links[at].1
        )
    };
    (0..links.len()).map(line).collect()
}

pub fn reply(question: &str, status: &str, answer: &str, authority: &str) -> String {
    let (name, rtype) = question.split_once(' ').unwrap();
    let counts = [answer, authority].map(|section| section.lines().count());
    format!(
        ";; ->>HEADER<<- opcode: QUERY, status: {status}, id: 1\n;; flags: qr rd ra; ANSWER: {}, AUTHORITY: {}\n; EDNS: version: 0, flags: do;\n\
         ;; QUESTION SECTION:\n;{name} IN {rtype}\n;; ANSWER SECTION:\n{answer};; AUTHORITY SECTION:\n{authority}\n",
        counts[0], counts[1]
    )
}
