//! Gathers the replies of a lookup or a check-up, round by round. The caller does the sending.

use std::collections::HashSet;

use super::inspection::with_context;
use super::options::{self, given};
use crate::ask::{Failure, Query, check_url, plan};
use crate::dns::{Document, Finding, Message, Name, Place, Question, Record, Type, time};
use crate::input::{self, File};
use crate::rules::Severity;
use crate::types::Registry;
use crate::validate::{Scope, ValidationContext, assess};
use crate::{Error, Options, Report, Session, limits, rules, wire};

/// A lookup over DoH (RFC 8484), for which the caller does the sending.
///
/// ```
/// use dnssec_lens::{Failure, Lookup, Options, Verdict};
///
/// let (resolver, clock) = ("https://resolver.example/dns-query", 1_800_000_000);
/// # let get = |_url: String| Err(Failure::Timeout);
/// let mut lookup = Lookup::start("example.com", Some("MX"), resolver, &Options::default())?;
/// while let queries @ [_, ..] = &lookup.next_queries(clock)[..] {
///     for query in queries {
///         // `get` sends a GET with `Accept: application/dns-message`. Here it always times out.
///         lookup.receive(query, get(query.url(resolver)), clock);
///     }
/// }
/// assert_eq!(lookup.report(clock)?.verdict, Verdict::Indeterminate);
/// # Ok::<(), dnssec_lens::Error>(())
/// ```
pub struct Lookup {
    #[doc(hidden)]
    pub session: Session,
    options: Options,
    pending: Vec<Query>,
    asked: HashSet<Query>,
}

impl Lookup {
    /// `name` may be anything that holds a name: a URL, a mail address or an IP address too. Without a type it is A,
    /// or PTR for an address.
    pub fn start(name: &str, rtype: Option<&str>, resolver: &str, options: &Options) -> Result<Self, Error> {
        let mut lookup = Self::fetching(&[], resolver, options)?;
        let proposal = given(&options.ds);
        // Only a zone's apex has a DS, and its SOA shows whether the zone's data is signed too.
        let rtype = if proposal.is_some() { Some("SOA") } else { rtype };
        let question = options::question(&lookup.session.registry, name, rtype)?;
        let proposed = match proposal {
            Some(text) => read_proposal(&lookup.session.registry, text, &question.name)
                .map_err(|reason| Error::ProposedDs { reason })?,
            None => Vec::new(),
        };
        lookup.session.extend(|document, _| {
            document.note_question(question.clone(), false);
            proposed.into_iter().for_each(|record| document.push(record));
        });
        lookup.pending = vec![Query::evidence(question.clone()), Query { question, witness: true }];
        Ok(lookup)
    }

    /// A check-up: asks what browsers, mail servers and certificate authorities ask about a domain. Its report has
    /// [`Report::health`]. `domain` may be a URL or a mail address too, and a leading `www` is left out.
    pub fn checkup(domain: &str, resolver: &str, options: &Options) -> Result<Self, Error> {
        let mut lookup = Self::fetching(&[], resolver, options)?;
        let apex = options::checkup_question(&lookup.session.registry, domain)?;
        lookup.pending = vec![Query { question: apex.clone(), witness: true }];
        lookup.session.extend(|document, _| document.note_question(apex, true));
        Ok(lookup)
    }

    /// Fetches just these, and no chain of trust.
    #[doc(hidden)]
    pub fn fetching(questions: &[Question], resolver: &str, options: &Options) -> Result<Self, Error> {
        check_url(resolver).map_err(|reason| Error::Resolver { given: resolver.into(), reason })?;
        let mut session = Session::read(Vec::new(), options)?;
        session.extend(|document, _| {
            document.note_resolver(resolver.into());
            document.current().is_live = true;
            document.note_format("live lookup");
        });
        // Bad options should fail before anything is sent.
        options.load_anchors(session.time(options, 0).unwrap_or(0))?;
        let pending = questions.iter().cloned().map(Query::evidence).collect();
        Ok(Self { session, options: options.clone(), pending, asked: HashSet::new() })
    }

    /// What to ask next, all at once: at first the whole chain, and then what aliases add. Empty when done.
    pub fn next_queries(&mut self, clock: i64) -> Vec<Query> {
        let mut queries = std::mem::take(&mut self.pending);
        let now = self.session.time(&self.options, clock).unwrap_or(clock);
        if let Ok(anchors) = self.options.load_anchors(now) {
            let wanted = self.session.with_checker(now, self.options.allow_deprecated, |checker| {
                with_context(checker, &anchors, |context| wanted(&self.session, context))
            });
            queries.extend(wanted.into_iter().map(Query::evidence));
        }
        queries.retain(|query| self.asked.len() < limits::QUERIES && self.asked.insert(query.clone()));
        let findings = &mut self.session.document.findings;
        if self.asked.len() == limits::QUERIES && !findings.has(&rules::LIMIT_EXCEEDED) {
            let message = format!("The lookup stopped at the limit of {} queries.", limits::QUERIES);
            findings.push(Finding::new(&rules::LIMIT_EXCEEDED, message));
        }
        queries
    }

    /// Names the resolver that is really asked, in place of the one that the lookup was started with.
    #[doc(hidden)]
    pub fn set_resolver(&mut self, resolver: &str) {
        self.session.document.note_resolver(resolver.into());
    }

    /// What it set out to ask.
    #[doc(hidden)]
    pub fn question(&self) -> Option<&Question> {
        self.session.evidence().question()
    }

    /// The verdict and findings for the replies so far.
    pub fn report(&self, clock: i64) -> Result<Report, Error> {
        Ok(self.session.inspect(&self.options, clock)?.report)
    }

    /// The same as [`receive`](Self::receive), for a reply whose `Age` header says that it was cached for so many seconds.
    pub fn receive_aged(&mut self, query: &Query, reply: Result<Vec<u8>, Failure>, age: u32, clock: i64) {
        let first = self.session.document.records.len();
        self.receive(query, reply, clock);
        let document = &mut self.session.document;
        if age > 0 && first < document.records.len() {
            document.records[first..].iter_mut().for_each(|record| record.ttl = record.ttl.saturating_sub(age));
            let title = self.session.evidence().question_title(&query.question);
            let message =
                format!("The reply for {title} came from an HTTP cache, and was {} old.", time::span(age.into()));
            self.session.document.findings.push(Finding::new(&rules::REPLY_CACHED, message).merged());
        }
    }

    /// Takes the body of the reply to a query, or why there is none.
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

/// The domain that a check-up of this text would be of.
pub fn checkup_domain(text: &str) -> Option<Name> {
    options::checkup_question(Registry::built_in(), text).ok().map(|question| question.name)
}

/// Every question whose answer the verdict needs, as far as the replies so far show.
fn wanted(session: &Session, context: ValidationContext) -> Vec<Question> {
    match (&session.evidence().checkup(), session.evidence().question()) {
        (Some(checkup), _) => {
            let answers = assess(context, Scope::Checkup(checkup), &mut |_, _| {}).answers;
            plan::for_checkup(context.anchors, &checkup.apex.name, &answers, context.versions.replies)
        }
        (None, Some(question)) => {
            plan::for_chain(context.anchors, &assess(context, Scope::Question(question), &mut |_, _| {}))
        }
        (None, None) => Vec::new(),
    }
}

/// The DS records that the user wants tried, and nothing else from that text.
pub(super) fn read_proposal(registry: &Registry, text: &str, zone: &Name) -> Result<Vec<Record>, String> {
    let mut scratch = Document::default();
    let file = File { name: "DS".into(), bytes: text.into() };
    input::read(&mut scratch, registry, vec![file], Some(zone), Some("snippet"))?;
    if let Some(error) = scratch.findings.iter().find(|finding| finding.severity == Severity::Error) {
        return Err(format!("The DS cannot be read. {}", error.message));
    }
    scratch.records.retain(|record| record.rtype == Type::DS && record.owner == *zone);
    if scratch.records.is_empty() {
        return Err(format!("No DS for {zone} was found in what was given."));
    }
    Ok(scratch.records.into_iter().map(|ds| Record::new(ds.owner, ds.rtype, ds.ttl, ds.rdata)).collect())
}
