//! A live lookup, without the network: it says what to ask, and is handed the replies.

mod definition;
mod doh;

use std::collections::HashSet;

pub use definition::{Definition, DefinitionOptions, Search};
pub use doh::{DEFAULT_RESOLVER, Failure, MAX_REPLY, Query, TIMEOUT_SECONDS, check_url};

use crate::chain::Validator;
use crate::check::Anchors;
use crate::dns::{Document, Message, Name, Place, Question, Type};
use crate::input::{self, File};
use crate::rules::Severity;
use crate::session::{Options, Session, given};
use crate::types::Registry;
use crate::{limits, wire};

pub struct Lookup {
    pub session: Session,
    options: Options,
    pending: Vec<Query>,
    asked: HashSet<Query>,
}

impl Lookup {
    /// `name` may be anything that holds a name. Without a type it is A, or PTR for an address.
    pub fn new(name: &str, rtype: Option<&str>, resolver: &str, options: &Options) -> Result<Self, String> {
        let mut lookup = Self::of(&[], resolver, options)?;
        let proposal = given(&options.ds);
        // Only a zone's apex has a DS, and its SOA shows whether the zone's data is signed too.
        let question = input::question(&lookup.session.registry, name, proposal.map(|_| "SOA").or(rtype))?;
        let mut outcome = Ok(());
        lookup.session.extend(|document, registry| {
            document.question = Some(question.clone());
            outcome = proposal.map_or(Ok(()), |text| read_proposal(document, registry, text, &question.name));
        });
        lookup.pending = vec![Query::evidence(question.clone()), Query { question, witness: true }];
        outcome.map(|()| lookup)
    }

    /// Fetches just these, and validates nothing.
    pub fn of(questions: &[Question], resolver: &str, options: &Options) -> Result<Self, String> {
        check_url(resolver)?;
        let mut session = Session::open(Vec::new(), options)?;
        session.extend(|document, _| {
            document.resolver = Some(resolver.into());
            document.note_format("live lookup");
        });
        // Bad options should fail before anything is sent.
        Anchors::load(given(&options.anchors), session.moment(options, 0).unwrap_or(0))?;
        let pending = questions.iter().cloned().map(Query::evidence).collect();
        Ok(Self { session, options: options.clone(), pending, asked: HashSet::new() })
    }

    /// What to ask next, all at once: at first the whole chain, and then what aliases add. Empty when done.
    pub fn next_queries(&mut self, clock: i64) -> Vec<Query> {
        let (session, mut queries) = (&self.session, std::mem::take(&mut self.pending));
        let now = session.moment(&self.options, clock).unwrap_or(clock);
        if let Some((question, anchors)) =
            session.document.question.as_ref().zip(Anchors::load(given(&self.options.anchors), now).ok())
        {
            let checker = session.checker(now, self.options.allow_deprecated);
            queries
                .extend(Validator::new(&checker, &anchors).validate(question).queries.into_iter().map(Query::evidence));
        }
        queries.retain(|query| self.asked.len() < limits::QUERIES && self.asked.insert(query.clone()));
        queries
    }

    pub fn receive(&mut self, query: &Query, reply: Result<Vec<u8>, Failure>, clock: i64) {
        // RFC 6840 5.6: the DO bit of a reply means nothing, so what counts is that we asked.
        let known = Message {
            question: Some(query.question.clone()),
            dnssec_ok: true,
            retrieved: Some(clock),
            witness: query.witness,
            ..Message::default()
        };
        self.session.extend(|document, registry| match reply.and_then(|bytes| query.accept(bytes)) {
            Ok(bytes) => {
                let name = format!("reply to {} {}", query.question.name, registry.name(query.question.rtype));
                wire::read_message(document, registry, &name, bytes, known);
            }
            Err(failure) => {
                let group = document.new_group();
                document.push_message(Message {
                    group,
                    failure: Some(failure.to_string()),
                    place: Place::default(),
                    ..known
                });
            }
        });
    }
}

/// Adds the DS records that the user wants tried, and nothing else from that text.
fn read_proposal(document: &mut Document, registry: &Registry, text: &str, zone: &Name) -> Result<(), String> {
    let (mut scratch, file) = (Document::default(), File { name: "DS".into(), bytes: text.into() });
    input::read(&mut scratch, registry, vec![file], Some(zone), Some("snippet"))?;
    if let Some(error) = scratch.findings.iter().find(|finding| finding.severity == Severity::Error) {
        return Err(format!("The DS cannot be read. {}", error.message));
    }
    scratch.records.retain(|record| record.rtype == Type::DS && record.owner == *zone);
    if scratch.records.is_empty() {
        return Err(format!("No DS for {zone} was found in what was given."));
    }
    for record in scratch.records {
        document.push(crate::dns::Record::new(record.owner, record.rtype, record.ttl, record.rdata));
    }
    Ok(())
}
