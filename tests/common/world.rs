//! A small signed DNS and a resolver for it, written from the RFCs and sharing no logic with the validator.

use dnssec_lens::dns::encoding::base32;
use dnssec_lens::dns::{Name, Question, Rcode, Record, Type};
use dnssec_lens::dnssec::{Rrsig, nsec3_hash};
use dnssec_lens::types::Registry;
use dnssec_lens::{Failure, Lookup, Options};

use super::NOW;
use super::signer::{Signer, records};

#[derive(Clone, Copy, PartialEq)]
pub enum Denial {
    Unsigned,
    Nsec,
    Nsec3,
    OptOut,
}

#[derive(Clone)]
pub struct Zone {
    pub apex: Name,
    pub denial: Denial,
    pub records: Vec<Record>,
}

pub fn name(text: &str) -> Name {
    Name::parse(text).unwrap()
}

pub fn question(text: &str) -> Question {
    let (owner, rtype) = text.split_once(' ').unwrap();
    Question::new(&name(owner), Registry::built_in().parse_type(rtype).unwrap())
}

pub fn text_of<'r>(records: impl IntoIterator<Item = &'r Record>) -> String {
    records.into_iter().map(|record| Registry::built_in().print(record) + "\n").collect()
}

/// A signature's type is the one that it covers.
pub fn covered_type(record: &Record) -> Type {
    Rrsig::of(record).map_or(record.rtype, |signature| signature.covered)
}

fn hashed(name: &Name) -> String {
    base32(&nsec3_hash(name, &[], 0))
}

impl Zone {
    /// `data` is relative to the apex, which gets an SOA and an NS, and a key unless the zone is unsigned.
    pub fn new(key: &Signer, denial: Denial, data: &str) -> Self {
        Self::with_apex(key, denial, &format!("@ SOA ns.other. a.other. 1 1 1 3600 300\n@ NS ns.other.\n{data}"))
    }

    /// The same for `data` that has an SOA and NS records of its own.
    pub fn with_apex(key: &Signer, denial: Denial, data: &str) -> Self {
        let mut text = format!("$ORIGIN {}\n$TTL 300\n{data}\n", key.zone);
        if denial != Denial::Unsigned {
            text += &key.dnskey();
        }
        if matches!(denial, Denial::Nsec3 | Denial::OptOut) {
            text += "@ NSEC3PARAM 1 0 0 -\n";
        }
        let mut zone = Self { apex: name(key.zone), denial, records: records(&text) };
        if denial != Denial::Unsigned {
            zone.records.extend(records(&zone.denial_chain()));
            zone.sign(key);
        }
        zone
    }

    fn is_cut(&self, owner: &Name) -> bool {
        *owner != self.apex && self.has(owner, Type::NS)
    }

    fn is_hidden(&self, owner: &Name) -> bool {
        owner.ancestors().skip(1).any(|above| self.is_cut(&above) || self.has(&above, Type::DNAME))
    }

    fn is_authoritative(&self, record: &Record) -> bool {
        !self.is_hidden(&record.owner) && (!self.is_cut(&record.owner) || matches!(record.rtype, Type::DS | Type::NSEC))
    }

    fn has(&self, owner: &Name, rtype: Type) -> bool {
        self.records.iter().any(|record| record.rtype == rtype && record.owner == *owner)
    }

    fn exists(&self, owner: &Name) -> bool {
        self.records.iter().any(|record| covered_type(record) != Type::NSEC3 && record.owner.is_within(owner))
    }

    fn types_at(&self, owner: &Name) -> String {
        let listed =
            |record: &&Record| record.owner == *owner && (record.rtype == Type::NS || self.is_authoritative(record));
        let mut types = Registry::built_in().names(self.records.iter().filter(listed).map(|record| record.rtype));
        if self.records.iter().any(|record| record.owner == *owner && self.is_authoritative(record)) {
            types.push("RRSIG".into());
        }
        types.join(" ")
    }

    fn denial_chain(&self) -> String {
        let mut owners: Vec<Name> = self.records.iter().map(|record| record.owner.clone()).collect();
        owners.retain(|owner| !self.is_hidden(owner));
        if self.denial == Denial::OptOut {
            owners.retain(|owner| !self.is_cut(owner) || self.has(owner, Type::DS));
        }
        if self.denial == Denial::Nsec {
            owners.sort();
        } else {
            owners = owners.iter().flat_map(Name::ancestors).filter(|owner| owner.is_within(&self.apex)).collect();
            owners.sort_by_key(hashed);
        }
        owners.dedup();
        let line = |(owner, next): (&Name, &Name)| {
            let types = self.types_at(owner);
            if self.denial == Denial::Nsec {
                return format!("{owner} 300 IN NSEC {next} {types} RRSIG NSEC\n");
            }
            let at = self.apex.child(hashed(owner).as_bytes()).unwrap();
            format!("{at} 300 IN NSEC3 1 {} 0 - {} {types}\n", u8::from(self.denial == Denial::OptOut), hashed(next))
        };
        owners.iter().zip(owners.iter().cycle().skip(1)).map(line).collect()
    }

    fn sign(&mut self, key: &Signer) {
        self.records
            .sort_by(|a, b| (&a.owner, a.rtype != Type::SOA, a.rtype).cmp(&(&b.owner, b.rtype != Type::SOA, b.rtype)));
        let rrsets = self.records.chunk_by(|a, b| (&a.owner, a.rtype) == (&b.owner, b.rtype));
        let signatures: String =
            rrsets.filter(|rrset| self.is_authoritative(&rrset[0])).map(|rrset| key.rrsig(&text_of(rrset))).collect();
        self.records.extend(records(&signatures));
    }

    pub fn text(&self) -> String {
        format!("$ORIGIN {}\n{}", self.apex, text_of(&self.records))
    }

    /// With its signatures.
    fn rrset(&self, owner: &Name, rtype: Type) -> Vec<Record> {
        self.records.iter().filter(|record| record.owner == *owner && covered_type(record) == rtype).cloned().collect()
    }

    /// The denial record that matches or covers a name.
    fn denial_for(&self, target: &Name) -> Vec<Record> {
        let (rtype, target) = match self.denial {
            Denial::Unsigned => return Vec::new(),
            Denial::Nsec => (Type::NSEC, target.clone()),
            _ => (Type::NSEC3, self.apex.child(hashed(target).as_bytes()).unwrap()),
        };
        let owners = || self.records.iter().filter(move |record| record.rtype == rtype).map(|record| &record.owner);
        let before = owners().filter(|owner| **owner <= target).max().or(owners().max());
        before.map_or(Vec::new(), |owner| self.rrset(owner, rtype))
    }

    /// RFC 5155 7.2.1: the closest ancestor that has a record, and the name below it.
    fn encloser_proof(&self, target: &Name) -> Vec<Record> {
        if self.denial == Denial::Nsec {
            return self.denial_for(target);
        }
        let is_listed = |owner: &Name| self.has(&self.apex.child(hashed(owner).as_bytes()).unwrap(), Type::NSEC3);
        let Some(encloser) = target.ancestors().find(is_listed) else { return Vec::new() };
        let next_closer = target.suffix(target.label_count().min(encloser.label_count() + 1));
        [self.denial_for(&encloser), self.denial_for(&next_closer)].concat()
    }

    /// What this zone's own server says, and whether that is with authority.
    pub fn serve(&self, question: &Question) -> (Reply, bool) {
        let mut reply = Reply::empty(question);
        let is_delegated = |cut: &Name| self.is_cut(cut) && (*cut != question.name || question.rtype != Type::DS);
        let Some(cut) = question.name.ancestors().filter(is_delegated).last() else {
            self.answer(&question.name, question.rtype, &mut reply);
            return (reply, true);
        };
        let ds = self.rrset(&cut, Type::DS);
        reply.authority =
            [self.rrset(&cut, Type::NS), if ds.is_empty() { self.encloser_proof(&cut) } else { ds }].concat();
        let is_glue = |record: &&Record| matches!(record.rtype, Type::A | Type::AAAA) && record.owner.is_within(&cut);
        reply.additional = self.records.iter().filter(is_glue).cloned().collect();
        (reply, false)
    }

    /// Adds this zone's part of an answer, and returns the name at which an alias goes on.
    fn answer(&self, asked: &Name, rtype: Type, reply: &mut Reply) -> Option<Name> {
        let target_of = |alias: &[Record]| Name::split(&alias[0].rdata).unwrap().0;
        if let Some(owner) = asked.ancestors().skip(1).find(|above| self.has(above, Type::DNAME)) {
            let dname = self.rrset(&owner, Type::DNAME);
            let target = asked.replace_suffix(&owner, &target_of(&dname)).unwrap();
            reply.answer.extend(dname);
            reply.answer.push(Record::new(asked.clone(), Type::CNAME, 300, target.wire()));
            return Some(target);
        }
        let encloser = asked.ancestors().find(|above| self.exists(above)).unwrap();
        let owner = if encloser == *asked { encloser } else { encloser.child(b"*").unwrap() };
        let found = [rtype, Type::CNAME].into_iter().find(|&rtype| self.has(&owner, rtype));
        let Some(found) = found else {
            reply.rcode = if self.exists(&owner) { Rcode::NOERROR } else { Rcode::NXDOMAIN };
            reply.add_authority([self.rrset(&self.apex, Type::SOA), self.encloser_proof(asked)].concat());
            if owner != *asked {
                reply.add_authority(self.denial_for(&owner));
            }
            return None;
        };
        let rrset = self.rrset(&owner, found);
        if owner != *asked {
            reply.add_authority(self.denial_for(&asked.suffix(owner.label_count())));
        }
        reply.answer.extend(rrset.iter().map(|record| Record { owner: asked.clone(), ..record.clone() }));
        (found != rtype).then(|| target_of(&rrset))
    }
}

#[derive(Clone)]
pub struct Reply {
    pub question: Question,
    pub rcode: Rcode,
    pub answer: Vec<Record>,
    pub authority: Vec<Record>,
    pub additional: Vec<Record>,
}

impl Reply {
    pub fn empty(question: &Question) -> Self {
        Self {
            question: question.clone(),
            rcode: Rcode::NOERROR,
            answer: vec![],
            authority: vec![],
            additional: vec![],
        }
    }

    fn add_authority(&mut self, records: Vec<Record>) {
        for record in records {
            if !self.authority.iter().any(|known| known.wire() == record.wire()) {
                self.authority.push(record);
            }
        }
    }

    pub fn sections(&mut self) -> [&mut Vec<Record>; 3] {
        [&mut self.answer, &mut self.authority, &mut self.additional]
    }

    pub fn wire(&self) -> Vec<u8> {
        const QR_RD_RA_CD: usize = 0x8190;
        let header = [
            0,
            QR_RD_RA_CD | usize::from(self.rcode.0),
            1,
            self.answer.len(),
            self.authority.len(),
            self.additional.len(),
        ];
        let mut bytes: Vec<u8> = header.iter().flat_map(|&word| (word as u16).to_be_bytes()).collect();
        bytes.extend([self.question.name.wire(), &self.question.rtype.0.to_be_bytes(), &[0, 1]].concat());
        bytes.extend([&self.answer, &self.authority, &self.additional].into_iter().flatten().flat_map(Record::wire));
        bytes
    }

    /// As dig prints it. `flags` follow `qr`.
    pub fn dig(&self, server: &str, flags: &str) -> String {
        let Self { question, rcode, answer, authority, additional } = self;
        format!(
            ";; ->>HEADER<<- opcode: QUERY, status: {rcode}, id: 1\n;; flags: qr {flags}; QUERY: 1, ANSWER: {}, AUTHORITY: {}, ADDITIONAL: {}\n\n\
             ; EDNS: version: 0, flags: do; udp: 1232\n;; QUESTION SECTION:\n;{} IN {}\n\n;; ANSWER SECTION:\n{}\n\
             ;; AUTHORITY SECTION:\n{}\n;; ADDITIONAL SECTION:\n{}\n;; Query time: 1 msec\n;; SERVER: {server}#53({server}) (UDP)\n\n",
            answer.len(),
            authority.len(),
            additional.len() + 1,
            question.name,
            Registry::built_in().name(question.rtype),
            text_of(answer),
            text_of(authority),
            text_of(additional),
        )
    }
}

/// The data of every ordinary zone in the world.
pub const DATA: &str = "@ A 192.0.2.1\n@ MX 10 www\nwww A 192.0.2.2\nwww A 192.0.2.3\nwww TXT hello\nalias CNAME www\n\
    away CNAME www.hashed.test.\ndangling CNAME nowhere\n*.wild A 192.0.2.4\nown.wild A 192.0.2.5\n*.go CNAME www\n\
    deep.below.empty A 192.0.2.6\nold DNAME wild\nkid NS ns.other.\nns.kid A 192.0.2.7\nlost.far NS ns.other.\n";

#[derive(Clone)]
pub struct World {
    pub zones: Vec<Zone>,
}

pub fn key_of(zone: &'static str) -> Signer {
    Signer::new(zone, zone.bytes().fold(7, |sum, byte| sum.wrapping_mul(31) ^ byte))
}

impl World {
    /// A root, `test.`, a zone with each kind of denial, and an unsigned `kid` below each of those.
    pub fn new() -> Self {
        let signed = [("shop.test.", Denial::Nsec), ("hashed.test.", Denial::Nsec3), ("sparse.test.", Denial::OptOut)];
        let delegation = |zone: &'static str| format!("{zone} NS ns.other.\n{}", key_of(zone).ds());
        let in_test = signed.map(|(zone, _)| delegation(zone)).concat() + "plain NS ns.other.\n";
        let mut zones = vec![
            Zone::new(&key_of("."), Denial::Nsec, &delegation("test.")),
            Zone::new(&key_of("test."), Denial::Nsec, &in_test),
        ];
        zones.extend(signed.map(|(zone, denial)| Zone::new(&key_of(zone), denial, DATA)));
        zones.push(Zone::new(&key_of("plain.test."), Denial::Unsigned, DATA));
        for kid in ["kid.shop.test.", "kid.hashed.test.", "kid.sparse.test."] {
            zones.push(Zone::new(&key_of(kid), Denial::Unsigned, "www A 192.0.2.8"));
        }
        Self { zones }
    }

    pub fn options() -> Options {
        Options { anchors: Some(key_of(".").ds()), at: Some("2026-12-20T12:00:00Z".into()), ..Options::default() }
    }

    /// The options with which saved evidence is asked a question.
    pub fn asking(question: &Question) -> Options {
        let rtype = Registry::built_in().name(question.rtype).into();
        Options { name: Some(question.name.to_string()), rtype: Some(rtype), ..Self::options() }
    }

    pub fn zone(&self, apex: &str) -> &Zone {
        self.zones.iter().find(|zone| zone.apex == name(apex)).unwrap()
    }

    /// The same world, with another version of one zone.
    pub fn with(&self, zone: Zone) -> Self {
        let mut world = self.clone();
        world.zones.retain(|known| known.apex != zone.apex);
        world.zones.push(zone);
        world
    }

    /// What a resolver answers with DO and CD.
    pub fn resolve(&self, question: &Question) -> Reply {
        let mut reply = Reply::empty(question);
        let mut next = Some(question.name.clone());
        while let Some(asked) = next {
            let holds = |zone: &&Zone| {
                asked.is_below(&zone.apex) || (asked == zone.apex && (question.rtype != Type::DS || asked.is_root()))
            };
            let zone = self.zones.iter().filter(holds).max_by_key(|zone| zone.apex.label_count()).unwrap();
            next = zone.answer(&asked, question.rtype, &mut reply);
        }
        reply
    }

    /// Runs a check-up, in which `spoil` may change each reply. Returns it, and the questions of each round.
    pub fn check_up(&self, domain: &str, spoil: impl Fn(&mut Reply)) -> (Lookup, Vec<Vec<Question>>) {
        let mut lookup = Lookup::checkup(domain, "https://resolver.example/", &Self::options()).unwrap();
        let mut rounds = Vec::new();
        while let queries @ [_, ..] = &lookup.next_queries(NOW)[..] {
            for query in queries {
                let mut reply = self.resolve(&query.question);
                spoil(&mut reply);
                lookup.receive(query, if query.witness { Err(Failure::Timeout) } else { Ok(reply.wire()) }, NOW);
            }
            rounds.push(queries.iter().map(|query| query.question.clone()).collect());
        }
        (lookup, rounds)
    }

    pub fn health(&self, domain: &str, spoil: impl Fn(&mut Reply)) -> dnssec_lens::Report {
        self.check_up(domain, spoil).0.report(NOW).unwrap()
    }

    /// Runs a lookup, in which `replies` stand in for the true ones. Returns it, and every reply that it was given.
    pub fn look_up(&self, question: &Question, replies: &[Reply], options: &Options) -> (Lookup, Vec<Reply>) {
        let rtype = Registry::built_in().name(question.rtype);
        let mut lookup =
            Lookup::start(&question.name.to_string(), Some(&rtype), "https://resolver.example/", options).unwrap();
        let mut given = Vec::new();
        while let queries @ [_, ..] = &lookup.next_queries(NOW)[..] {
            for query in queries {
                if query.witness {
                    lookup.receive(query, Err(Failure::Timeout), NOW);
                    continue;
                }
                let known = replies.iter().find(|reply| reply.question == query.question).cloned();
                let reply = known.unwrap_or_else(|| self.resolve(&query.question));
                lookup.receive(query, Ok(reply.wire()), NOW);
                given.push(reply);
            }
        }
        (lookup, given)
    }
}
