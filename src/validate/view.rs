//! What one resolver could hold: one version of each RRset, with the signatures that came with it.

use std::collections::HashMap;

use super::moments::SAME_TIME;
use super::versions::{AnswerSource, Versions};
use crate::dns::{Name, Question, Section, Type};
use crate::evidence::{Evidence, Match, ReplyKind, Rrset, SourceId, Zone};

/// What all the views of one exploration share, because it is the thing being judged.
#[derive(Clone, Default)]
pub(super) enum Pin<'a> {
    #[default]
    Nothing,
    /// A whole zone gives every answer that it can. Only its keys may come from another version of it.
    Zone(&'a Zone<'a>),
    /// One source answers this question.
    Answer(Question, AnswerSource<'a>),
}

/// A question that has several sources, and the one that was taken.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub taken: usize,
    pub count: usize,
}

/// What a source has for a question.
pub(super) enum Found<'a> {
    Answer(Vec<&'a Rrset>),
    /// A CNAME or DNAME.
    Alias(&'a Rrset),
    Nothing,
}

pub(super) struct View<'a> {
    evidence: Evidence<'a>,
    pub versions: &'a Versions<'a>,
    pin: Pin<'a>,
    /// The first choices are given. Any later one takes the first source.
    given: Vec<usize>,
    /// In the order in which the validator came to them.
    pub choices: Vec<Choice>,
    chosen: HashMap<Question, AnswerSource<'a>>,
    /// When the reply that is being judged came.
    pub moment: Option<i64>,
}

impl<'a> View<'a> {
    pub fn new(evidence: Evidence<'a>, versions: &'a Versions<'a>, pin: Pin<'a>, given: Vec<usize>) -> Self {
        Self { evidence, versions, pin, given, choices: Vec::new(), chosen: HashMap::new(), moment: None }
    }

    /// Where this view gets the answer to a question.
    pub fn source(&mut self, name: &Name, rtype: Type) -> AnswerSource<'a> {
        let question = Question::new(name, rtype);
        let own_zone = match &self.pin {
            Pin::Answer(pinned, source) if *pinned == question => return *source,
            Pin::Zone(zone) if zone.answers(name, rtype) && !self.has_deeper_zone(zone, &question) => Some(*zone),
            _ => None,
        };
        if let Some(zone) = own_zone.filter(|zone| rtype != Type::DNSKEY || zone.apex != name) {
            return AnswerSource::Zone(zone);
        }
        if let Some(&source) = self.chosen.get(&question) {
            return source;
        }
        let depends_on_time = self.versions.was_asked_again(&question);
        // Rounded, so that replies from about the same time share the work.
        let moment = self.moment.filter(|_| depends_on_time).map(|moment| moment - moment % (SAME_TIME / 2));
        let sources = match own_zone {
            Some(zone) => self.versions.key_sources(zone).into(),
            None => self.versions.distinct(&question, matches!(self.pin, Pin::Zone(_)), moment),
        };
        let mut taken = 0;
        if sources.len() > 1 || depends_on_time {
            taken = self.given.get(self.choices.len()).copied().unwrap_or(0);
            self.choices.push(Choice { taken, count: sources.len() });
        }
        let source = sources.get(taken).copied().unwrap_or(AnswerSource::Anywhere);
        self.chosen.insert(question, source);
        source
    }

    fn has_deeper_zone(&self, zone: &Zone, question: &Question) -> bool {
        let holder = crate::evidence::holder(&question.name, question.rtype);
        let mut between = holder.ancestors().take_while(|name| name.is_below(zone.apex));
        between.any(|name| !self.versions.zones_at(&name).is_empty())
    }

    /// This view's version of a DS or DNSKEY RRset.
    pub fn fetch(&mut self, name: &Name, rtype: Type) -> Option<&'a Rrset> {
        let source = self.source(name, rtype);
        self.rrset(source, name, rtype)
    }

    pub fn rrset(&self, source: AnswerSource<'a>, name: &Name, rtype: Type) -> Option<&'a Rrset> {
        self.rrsets_at(source, name).into_iter().find(|rrset| rrset.rtype == rtype)
    }

    /// The RRsets that a source offers as answers at a name.
    fn rrsets_at(&self, source: AnswerSource<'a>, name: &Name) -> Vec<&'a Rrset> {
        let is_at_name = |rrset: &&Rrset| rrset.owner == *name;
        let replies = self.versions.replies;
        match source {
            AnswerSource::Reply(reply) => replies.section(reply, Section::Answer).filter(is_at_name).collect(),
            AnswerSource::Records(SourceId::Reply(group)) => {
                let in_reply = self.evidence.document.message(group).map_or(&[][..], |reply| replies.rrsets(reply));
                in_reply.iter().copied().filter(is_at_name).collect()
            }
            AnswerSource::Zone(_) | AnswerSource::Records(_) => {
                let is_own = |rrset: &&Rrset| Some(rrset.source) == source.id() && rrset.has_members();
                self.evidence.index.at(name).iter().filter(is_own).collect()
            }
            AnswerSource::Anywhere | AnswerSource::Unanswered(_) | AnswerSource::NotFetched => Vec::new(),
        }
    }

    /// What a source has at the name itself, or a DNAME above it.
    pub fn find(&self, source: AnswerSource<'a>, question: &Question) -> Found<'a> {
        let rrsets = if let AnswerSource::Zone(zone) = source {
            match zone.look_up(&question.name) {
                Match::Dname(dname) => return Found::Alias(dname),
                Match::Node(node) | Match::Cut(node) => {
                    node.sets().filter(|rrset| rrset.has_members() && node.is_authoritative(rrset)).collect()
                }
                Match::Wildcard(_) | Match::Empty | Match::NoName => Vec::new(),
            }
        } else {
            // The highest DNAME applies, since it hides everything below it.
            let dnames = question.name.ancestors().skip(1).filter_map(|above| self.rrset(source, &above, Type::DNAME));
            if let Some(dname) = dnames.last() {
                return Found::Alias(dname);
            }
            self.rrsets_at(source, &question.name)
        };
        let is_asked_for = |rrset: &&Rrset| question.rtype == rrset.rtype || question.rtype == Type::ANY;
        let mut answer: Vec<&Rrset> = rrsets.iter().copied().filter(is_asked_for).collect();
        let cname = rrsets.into_iter().find(|rrset| rrset.rtype == Type::CNAME);
        if answer.is_empty() {
            return cname.map_or(Found::Nothing, Found::Alias);
        }
        // A CNAME has no place beside the answer (RFC 2181 10.1), but a resolver may follow it, so it must hold too.
        answer.extend(cname.filter(|cname| source.reply().is_some() && !is_asked_for(cname)));
        Found::Answer(answer)
    }

    /// What the wildcard that stands for a name has, where no server has expanded it (RFC 4592 3.3.1).
    pub fn find_wildcard(&mut self, source: AnswerSource<'a>, question: &Question) -> Found<'a> {
        let wildcard = match source {
            AnswerSource::Zone(zone) => match zone.look_up(&question.name) {
                Match::Wildcard(node) => Some(node.name().clone()),
                _ => None,
            },
            AnswerSource::Anywhere => {
                // The owner of an NSEC3 is no name in the zone (RFC 5155 7.2.8).
                let exists =
                    |name: &Name| self.evidence.index.within(name).iter().any(|rrset| rrset.rtype != Type::NSEC3);
                let encloser = question.name.ancestors().find(exists).filter(|encloser| *encloser != question.name);
                encloser.and_then(|encloser| encloser.child(b"*"))
            }
            _ => None,
        };
        let Some(wildcard) = wildcard else { return Found::Nothing };
        let source = if source.is_whole() { source } else { self.source(&wildcard, question.rtype) };
        match self.find(source, &Question::new(&wildcard, question.rtype)) {
            Found::Alias(dname) if dname.rtype == Type::DNAME => Found::Nothing,
            found => found,
        }
    }

    /// Where the proof must be if a wildcard made this RRset.
    pub fn source_of(&self, rrset: &Rrset) -> AnswerSource<'a> {
        let versions = self.versions;
        match (rrset.source, self.evidence.reply_with(rrset)) {
            (_, Some(reply)) if rrset.section == Section::Answer && reply.question.is_some() => {
                match versions.replies.kind(reply) {
                    ReplyKind::Answer => AnswerSource::Reply(reply),
                    _ => AnswerSource::Records(rrset.source),
                }
            }
            (SourceId::Zone(file), _) => {
                let mut enclosing = rrset.owner.ancestors().flat_map(|apex| versions.zones_at(&apex));
                enclosing.find(|zone| zone.file == file).map_or(AnswerSource::Anywhere, AnswerSource::Zone)
            }
            (source, _) if versions.is_first_block(source) => AnswerSource::Records(source),
            _ => AnswerSource::Anywhere,
        }
    }

    /// The SOA, NSEC and NSEC3 RRsets of a source at and below a name.
    pub fn denial_rrsets(&self, source: AnswerSource<'a>, within: &Name) -> Vec<&'a Rrset> {
        let index = self.evidence.index;
        let mut rrsets: Vec<&Rrset> = match source {
            AnswerSource::Unanswered(_) | AnswerSource::NotFetched => Vec::new(),
            AnswerSource::Anywhere => {
                index.within(within).iter().filter(|rrset| self.versions.is_loose(rrset)).collect()
            }
            AnswerSource::Reply(reply) => self.versions.replies.rrsets(reply).to_vec(),
            AnswerSource::Zone(zone) => zone.authoritative_rrsets().collect(),
            AnswerSource::Records(id) => index.within(within).iter().filter(|rrset| rrset.source == id).collect(),
        };
        rrsets.retain(|rrset| {
            matches!(rrset.rtype, Type::SOA | Type::NSEC | Type::NSEC3)
                && rrset.has_members()
                && rrset.section != Section::Additional
                && rrset.owner.is_within(within)
        });
        rrsets
    }
}
