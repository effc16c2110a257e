//! Authoritative servers for a probe to ask, without sockets: a root, `test.`, and three servers of `shop.test.`.

use std::net::IpAddr;

use dnssec_lens::dns::{Class, Name, Question, Rcode, Record, Trouble, Type};
use dnssec_lens::engine::{Probe, ProbeOptions};
use dnssec_lens::{Options, Report};

use super::NOW;
use super::signer::Signer;
use super::world::{Denial, Reply, World, Zone, key_of};

pub const ROOT: &str = "198.41.0.4";
pub const PARENTS: [&str; 3] = ["203.0.113.1", "203.0.113.2", "203.0.113.3"];
pub const SERVERS: [&str; 3] = ["192.0.2.1", "192.0.2.2", "192.0.2.3"];
const DO: u32 = 0x8000;
const COOKIE: [u8; 2] = [0, 10];

/// A query, and the reply that a sound server would give, for a test to spoil.
pub struct Exchange {
    pub server: String,
    pub is_tcp: bool,
    /// The query's OPT record.
    pub asked_with: Option<Record>,
    pub reply: Reply,
    pub has_authority: bool,
    pub is_truncated: bool,
    pub opt: Option<Record>,
    pub trouble: Option<Trouble>,
}

impl Exchange {
    fn new(zone: &Zone, server: &str, is_tcp: bool, query: &[u8]) -> Self {
        let (name, rest) = Name::split(&query[12..]).unwrap();
        let number = |at: usize| u16::from_be_bytes([rest[at], rest[at + 1]]);
        let (mut reply, has_authority) = zone.serve(&Question::new(&name, Type(number(0))));
        let asked_with = (rest.len() > 4).then(|| {
            let flags = u32::from(number(9)) << 16 | u32::from(number(11));
            Record { class: Class(number(7)), ..Record::new(Name::root(), Type::OPT, flags, &rest[15..]) }
        });
        let opt = asked_with.as_ref().map(|asked| {
            const BADVERS: u32 = 1 << 24;
            let cookie = [&COOKIE[..], &[0, 16], asked.rdata.get(4..).unwrap_or_default(), b"server's"].concat();
            let options = if asked.rdata.starts_with(&COOKIE) { cookie } else { Vec::new() };
            Record { ttl: if asked.ttl >> 16 > 0 { BADVERS } else { asked.ttl & DO }, ..asked.with_rdata(options) }
        });
        if opt.as_ref().is_none_or(|opt| opt.ttl & DO == 0) {
            reply.sections().into_iter().for_each(|section| section.retain(|record| record.rtype != Type::RRSIG));
        }
        Self {
            server: server.into(),
            is_tcp,
            asked_with,
            reply,
            has_authority,
            is_truncated: false,
            opt,
            trouble: None,
        }
    }

    pub fn fail(&mut self, rcode: Rcode) {
        self.reply = Reply { rcode, ..Reply::empty(&self.reply.question) };
    }

    fn into_bytes(mut self, query: &[u8]) -> Result<Vec<u8>, Trouble> {
        self.reply.additional.extend(self.opt);
        let mut bytes = self.reply.wire();
        let flags = 0x80 | u8::from(self.has_authority) << 2 | u8::from(self.is_truncated) << 1;
        bytes[..4].copy_from_slice(&[query[0], query[1], flags, self.reply.rcode.0 as u8]);
        self.trouble.map_or(Ok(bytes), Err)
    }
}

/// NS records and addresses for a zone's servers.
pub fn hosts(zone: &str, addresses: &[&str]) -> String {
    let host = |(number, address): (usize, &&str)| {
        format!(
            "{zone} NS ns{number}.{zone}\nns{number}.{zone} {} {address}\n",
            if address.contains(':') { "AAAA" } else { "A" }
        )
    };
    addresses.iter().enumerate().map(host).collect()
}

pub fn zone_with(key: &Signer, serial: u32, data: &str) -> Zone {
    Zone::with_apex(key, Denial::Nsec, &format!("@ SOA ns.other. a.other. {serial} 1 1 3600 300\n{data}"))
}

pub fn shop(key: &Signer, serial: u32, more: &str) -> Zone {
    zone_with(key, serial, &format!("{}www A 192.0.2.80\na.empty A 192.0.2.81\n{more}", hosts("shop.test.", &SERVERS)))
}

pub fn parent(delegation: &str) -> Zone {
    zone_with(&key_of("test."), 1, &(hosts("test.", &PARENTS) + delegation))
}

/// Each address with the zone that it serves. Any other address is silent.
#[derive(Clone)]
pub struct Network(Vec<(String, Zone)>);

impl Network {
    pub fn new() -> Self {
        let root = zone_with(
            &key_of("."),
            1,
            &format!("@ NS a.\na. A {ROOT}\n{}{}", hosts("test.", &PARENTS), key_of("test.").ds()),
        );
        let key = key_of("shop.test.");
        Self(vec![(ROOT.into(), root)])
            .with(&PARENTS, parent(&(hosts("shop.test.", &SERVERS) + &key.ds())))
            .with(&SERVERS, shop(&key, 2, ""))
    }

    pub fn with(&self, addresses: &[&str], zone: Zone) -> Self {
        let changed = addresses.iter().map(|address| (address.to_string(), zone.clone()));
        Self(changed.chain(self.0.iter().cloned()).collect())
    }

    /// Returns the probe, and every address that it sent a query to.
    pub fn run(&self, mut probe: Probe, spoil: impl Fn(&mut Exchange)) -> (Probe, Vec<IpAddr>) {
        let mut contacted = Vec::new();
        while let tasks @ [_, ..] = &probe.next_tasks()[..] {
            for task in tasks {
                let (query, address) = (task.query([7; 10]), task.address.to_string());
                let zone = self.0.iter().find(|(known, _)| *known == address).ok_or(Trouble::Timeout);
                let reply = zone.and_then(|(_, zone)| {
                    let mut exchange = Exchange::new(zone, &address, task.is_tcp(), &query);
                    spoil(&mut exchange);
                    exchange.into_bytes(&query)
                });
                contacted.push(task.address);
                probe.receive(task.clone(), query, reply, NOW);
            }
        }
        (probe, contacted)
    }

    /// Probes a name and type, or with no type a domain.
    pub fn probe(&self, asked: &str, spoil: impl Fn(&mut Exchange)) -> Report {
        report_of(&self.run(start(asked, own_hints(), &World::options()), spoil).0)
    }
}

pub fn own_hints() -> ProbeOptions {
    let mut probing = ProbeOptions::default();
    probing.root_hints = Some(format!(". NS a.\na. A {ROOT}\n"));
    probing
}

pub fn start(asked: &str, probing: ProbeOptions, options: &Options) -> Probe {
    let (name, rtype) = asked.split_once(' ').map_or((asked, None), |(name, rtype)| (name, Some(rtype)));
    Probe::start(name, rtype, &probing, options).unwrap()
}

pub fn report_of(probe: &Probe) -> Report {
    probe.session.inspect(&World::options(), NOW).unwrap().report
}
