//! A live lookup, without the network: it says what to ask, and is handed the replies.

mod doh;
mod target;

use std::collections::HashSet;

pub use doh::{DEFAULT_RESOLVER, Failure, MAX_REPLY, Query, TIMEOUT_SECONDS, check_url};
pub use target::question;

use crate::dns::{Message, Place, Question};
use crate::session::{Options, Session};
use crate::wire;

pub struct Lookup {
    pub session: Session,
    pending: Vec<Query>,
    asked: HashSet<Query>,
}

impl Lookup {
    /// `name` may be anything that holds a name. Without a type it is A, or PTR for an address.
    pub fn new(name: &str, rtype: Option<&str>, resolver: &str, options: &Options) -> Result<Self, String> {
        let mut lookup = Self::of(&[], resolver, options)?;
        let question = question(&lookup.session.registry, name, rtype)?;
        lookup.pending.push(Query::evidence(question));
        Ok(lookup)
    }

    /// Fetches just these, and validates nothing.
    pub fn of(questions: &[Question], resolver: &str, options: &Options) -> Result<Self, String> {
        check_url(resolver)?;
        let mut session = Session::open(Vec::new(), options)?;
        session.extend(|document, _| {
            document.resolver = Some(resolver.into());
            document.note_format("live lookup");
        });
        Ok(Self { session, pending: questions.iter().cloned().map(Query::evidence).collect(), asked: HashSet::new() })
    }

    /// What to ask next, all at once. Empty when the lookup is done.
    pub fn next_queries(&mut self, _clock: i64) -> Vec<Query> {
        let mut queries = std::mem::take(&mut self.pending);
        queries.retain(|query| self.asked.len() < crate::limits::QUERIES && self.asked.insert(query.clone()));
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
