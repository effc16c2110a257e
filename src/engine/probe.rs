//! A probe asks a name's authoritative servers, every address of every one. The caller does the sending.

use std::collections::HashMap;
use std::net::IpAddr;

use super::lookup::read_proposal;
use crate::ask::probe::{Progress, ROOT_HINTS, Task, wanted};
use crate::dns::{Document, GivenServer, Heard, Name, Probed, Question, Trouble, Type};
use crate::engine::options::{self, given};
use crate::evidence::address_in;
use crate::input::{self, File};
use crate::types::Registry;
use crate::wire::{self, Exchanged};
use crate::{Options, Session, limits, rules};

#[derive(Default)]
#[non_exhaustive]
pub struct ProbeOptions {
    /// Replaces the built-in root hints, and makes private addresses normal.
    pub root_hints: Option<String>,
    /// Each `HOST` or `HOST=ADDRESS`. The name is probed as if it were delegated to these.
    pub name_servers: Vec<String>,
    pub allows_private: bool,
}

pub struct Probe {
    pub session: Session,
    tasks: HashMap<Task, Progress>,
    per_server: HashMap<IpAddr, usize>,
}

fn read_hints(registry: &Registry, text: &str) -> Result<Vec<GivenServer>, String> {
    let mut hints = Document::default();
    input::read(
        &mut hints,
        registry,
        vec![File { name: "root hints".into(), bytes: text.into() }],
        Some(&Name::root()),
        Some("snippet"),
    )?;
    if let Some(error) = hints.findings.iter().find(|finding| finding.severity == rules::Severity::Error) {
        return Err(format!("The root hints cannot be read. {}", error.message));
    }
    let ns = hints.records.iter().filter(|record| record.rtype == Type::NS && record.owner.is_root());
    let hosts: Vec<Name> = ns.filter_map(|record| Some(Name::split(&record.rdata)?.0)).collect();
    let of_hosts = hints.records.iter().filter(|record| hosts.contains(&record.owner));
    let server = |record| {
        Some(GivenServer { zone: Name::root(), address: Some(address_in(record)?), host: record.owner.to_lowercase() })
    };
    let servers: Vec<GivenServer> = of_hosts.filter_map(server).take(limits::SERVERS_PER_ZONE).collect();
    if servers.is_empty() {
        Err("The root hints need an NS record for the root, and an address for its host.".into())
    } else {
        Ok(servers)
    }
}

fn read_name_server(zone: &Name, text: &str) -> Result<GivenServer, String> {
    let refusal = |reason: String| format!("{} is not HOST or HOST=ADDRESS: {reason}.", crate::dns::words::cite(text));
    let (host, address) = text.split_once('=').map_or((text, None), |(host, address)| (host, Some(address)));
    let address = address.map(str::parse::<IpAddr>).transpose().map_err(|error| refusal(error.to_string()))?;
    if host.parse::<IpAddr>().is_ok() {
        return Err(refusal("the host's name comes first".into()));
    }
    let host = Name::parse(host).map_err(refusal)?.to_lowercase();
    if address.is_none() && host.is_within(zone) {
        return Err(refusal("a host inside the zone needs its address".into()));
    }
    Ok(GivenServer { zone: zone.clone(), host, address })
}

impl Probe {
    /// With no type it asks a check-up's questions. `options.ds` takes the place of the parent's DS records.
    pub fn start(name: &str, rtype: Option<&str>, probing: &ProbeOptions, options: &Options) -> Result<Self, String> {
        let mut session = Session::read(Vec::new(), options)?;
        options.load_anchors(session.time(options, 0).unwrap_or(0))?;
        let registry = &session.registry;
        let domain = options::checkup_question(registry, name).ok();
        let is_checkup = rtype.is_none() && domain.is_some();
        let asked = options::question(registry, name, rtype)?;
        let question =
            domain.clone().filter(|_| is_checkup).unwrap_or(Question::new(&asked.name.to_lowercase(), asked.rtype));
        let zone = domain.map_or(question.name.clone(), |domain| domain.name);
        let mut servers = read_hints(registry, probing.root_hints.as_deref().unwrap_or(ROOT_HINTS))?;
        for text in &probing.name_servers {
            servers.push(read_name_server(&zone, text)?);
        }
        let ds = given(&options.ds).map(|text| read_proposal(registry, text, &zone)).transpose()?;
        let allows_private = probing.allows_private || probing.root_hints.is_some();
        session.extend(|document, _| {
            document.note_question(question, is_checkup);
            document.current().is_live = true;
            document.current().probe = Some(Probed { given: servers, allows_private, ..Probed::default() });
            document.note_format("probe");
            ds.into_iter().flatten().for_each(|record| document.push(record));
        });
        Ok(Self { session, tasks: HashMap::new(), per_server: HashMap::new() })
    }

    /// What can be asked now. The probe is over when there is nothing, and no earlier task is still open.
    pub fn next_tasks(&mut self) -> Vec<Task> {
        let mut new = Vec::new();
        for task in wanted(self.session.evidence(), &self.tasks) {
            if self.tasks.contains_key(&task) {
                continue;
            }
            let to_server = self.per_server.entry(task.address).or_default();
            if *to_server >= limits::QUERIES_PER_SERVER || self.tasks.len() >= limits::PROBE_QUERIES {
                self.session.document.note_cut_short(None);
                continue;
            }
            *to_server += 1;
            self.tasks.insert(task.clone(), Progress::Sent);
            new.push(task);
        }
        new
    }

    pub fn note_late(&mut self, task: &Task) {
        self.tasks
            .get_mut(task)
            .filter(|progress| **progress == Progress::Sent)
            .into_iter()
            .for_each(|progress| *progress = Progress::Late);
    }

    pub fn receive(&mut self, task: Task, query: Vec<u8>, reply: Result<Vec<u8>, Trouble>, clock: i64) {
        let Task { address, zone, manner, .. } = task.clone();
        let exchanged = Exchanged { address, zone, manner, query, reply, time: clock, place: Default::default() };
        self.session.extend(|document, registry| wire::read_exchange(document, registry, exchanged));
        let last = self.session.document.current().probe.as_ref().and_then(|probe| probe.exchanges.last());
        self.tasks.insert(task, Progress::Done(last.map_or(Heard::Malformed, |exchange| exchange.heard)));
    }
}
