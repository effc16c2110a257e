//! The reply that is being read.

use super::{Command, Event, Prints, sections};
use crate::dns::{Abridged, Document, LOOSE, Message, Owner, Rcode, Record, Section, Server, Type, flag, time};

#[derive(Default)]
pub(super) struct Open {
    pub message: Message,
    pub first_record: usize,
    pub server: Option<Server>,
    pub abridged: Option<Abridged>,
    pub has_header: bool,
    pub is_in_question: bool,
    /// A blank line or footer has passed since the last heading or record.
    pub is_paused: bool,
    pub has_unread: bool,
    /// Text that is no record came where the output should be.
    pub has_text: bool,
    /// How many answer and authority records its header announces.
    announced: Option<[usize; 2]>,
    /// Set if all that is known of it comes from a command.
    printed_as: Option<Prints>,
    is_undated: bool,
    is_incremental: bool,
    has_end_of_transfer: bool,
}

impl Open {
    pub fn new(message: Message, first_record: usize) -> Self {
        Self { message, first_record, ..Self::default() }
    }

    pub fn expect_output_of(&mut self, command: &Command) {
        self.printed_as = Some(command.prints);
        self.is_incremental = command.is_incremental;
        self.server = command.server;
        self.message.question = command.question.clone();
        self.message.dnssec_ok = command.dnssec_ok;
        if command.checking_disabled {
            self.message.flags |= flag::CD;
        }
    }

    pub fn resume(&mut self) {
        self.is_in_question = false;
        self.is_paused = false;
    }

    pub fn hear(&mut self, event: Event) {
        match event {
            Event::Question(_) | Event::Flags(_) | Event::Count(..) if self.is_commanded_transfer() => {}
            Event::QuestionSection => {
                self.is_in_question = true;
                self.is_paused = false;
            }
            Event::Question(question) => {
                self.message.question = Some(question);
                self.is_in_question = false;
            }
            Event::Rcode(rcode) => self.message.rcode = rcode,
            // kdig and YAML use the same word for the flags of EDNS, which come after the counts.
            Event::Flags(flags) if self.announced.is_none() => self.message.flags = flags,
            Event::DnssecOk => self.message.dnssec_ok = true,
            Event::Count(section @ (Section::Answer | Section::Authority), count) => {
                self.announced.get_or_insert_default()[section as usize] = count;
            }
            Event::Server(server) => self.server = Some(server),
            Event::Time(moment) if time::is_representable(moment) => self.message.retrieved = Some(moment),
            Event::Failed(reason) => self.message.failure = Some(reason),
            Event::Undated => self.is_undated = true,
            Event::Witness => self.message.witness = true,
            Event::Abridged(abridged) => self.abridged = Some(abridged),
            Event::EndOfTransfer => self.has_end_of_transfer = true,
            Event::Pause => self.is_paused = true,
            _ => {}
        }
    }

    fn counts(&self, document: &Document) -> [usize; 2] {
        let records = &document.records[self.first_record..];
        [Section::Answer, Section::Authority]
            .map(|section| records.iter().filter(|record| record.section == section).count())
    }

    /// Whether all that its header announces has come, and a blank line or a footer after that.
    pub fn is_over(&self, document: &Document) -> bool {
        self.is_paused && self.announced == Some(self.counts(document))
    }

    fn is_commanded_transfer(&self) -> bool {
        self.printed_as.is_some() && self.message.is_transfer()
    }

    pub fn awaits_more_of_transfer(&self, document: &Document) -> bool {
        self.is_commanded_transfer() && !self.has_end_of_transfer && !self.is_finished_transfer(document)
    }

    /// A transfer ends with its SOA again (RFC 5936 2.2).
    fn is_finished_transfer(&self, document: &Document) -> bool {
        let [first, .., last] = &document.records[self.first_record..] else { return false };
        first.rtype == Type::SOA && last.rtype == Type::SOA && first.owner == last.owner
    }

    pub fn is_amid_transfer(&self, document: &Document) -> bool {
        self.message.is_transfer() && self.first_record < document.records.len() && !self.is_finished_transfer(document)
    }

    /// A reply to IXFR that ends here, or goes on with another SOA, holds only differences (RFC 1995 4).
    fn may_be_differences(&self, document: &Document) -> bool {
        self.is_incremental && self.first_record + 1 == document.records.len()
    }

    /// Whether it starts as a transfer does, and then just stops.
    fn is_cut_off_transfer(&self, command: &Command, document: &Document) -> bool {
        self.awaits_more_of_transfer(document)
            && document.records.get(self.first_record).is_some_and(|first| first.rtype == Type::SOA)
            && !self.may_be_differences(document)
            && !command.drops_last_soa
    }

    /// Whether the next record is one of this reply's.
    pub fn takes(&mut self, record: &Record, is_entry: bool, section: Section, document: &Document) -> bool {
        let earlier = &document.records[self.first_record..];
        if self.is_commanded_transfer() {
            let starts_differences = record.rtype == Type::SOA && self.may_be_differences(document);
            return !starts_differences && !self.is_finished_transfer(document);
        }
        let fits = match (self.printed_as, &self.message.question) {
            (Some(Prints::Data), Some(question)) => !is_entry && sections::is_in_answer(record, question, earlier),
            (Some(Prints::Answer), Some(question)) => sections::is_in_answer(record, question, earlier),
            _ => true,
        };
        if !fits || !self.is_paused {
            return fits;
        }
        // After a pause, a record belongs here only if more were announced than have come.
        let is_owed = match self.announced {
            Some(announced) => {
                section != Section::Additional && self.counts(document)[section as usize] < announced[section as usize]
            }
            None => earlier.is_empty() && !self.has_header,
        };
        self.is_paused = !is_owed || self.has_unread;
        !self.is_paused
    }

    /// Puts the reply in the document. Returns false if there turned out to be none.
    pub fn finish(mut self, command: &Command, document: &mut Document) -> bool {
        let has_records = self.first_record < document.records.len();
        if self.is_cut_off_transfer(command, document) {
            document.note_cut_off_transfer(document.records[document.records.len() - 1].place);
        }
        let is_kept = match self.printed_as {
            Some(_) if self.message.is_transfer() => {
                self.message.failure.is_some()
                    || self.message.rcode != Rcode::NOERROR
                    || self.is_finished_transfer(document)
            }
            Some(prints) if has_records => self.complete_from_records(prints, document),
            Some(_) => self.complete_as_silence(command),
            None => self.complete_from_header(command, has_records, document),
        };
        let records = &mut document.records[self.first_record..];
        if !is_kept {
            records.iter_mut().for_each(|record| record.group = LOOSE);
            return false;
        }
        for record in records.iter_mut() {
            self.message.dnssec_ok |= record.rtype == Type::RRSIG;
            record.retrieved = self.message.retrieved;
        }
        self.message.retrieved.take_if(|_| self.is_undated);
        if self.has_unread {
            self.message.failure.get_or_insert("only part of the reply was given".into());
        }
        let group = self.message.group;
        self.server.into_iter().for_each(|server| document.set_server(group, server));
        self.abridged.into_iter().for_each(|abridged| document.set_abridged(group, abridged));
        document.push_message(self.message);
        true
    }

    fn complete_from_records(&mut self, prints: Prints, document: &mut Document) -> bool {
        let records = &mut document.records[self.first_record..];
        self.abridged = Some(Abridged::AnswerOnly);
        if let Some(question) = self.message.question.as_ref().filter(|_| prints == Prints::AnswerAndAuthority) {
            sections::assign(records, question);
            self.abridged = Some(Abridged::NoHeader);
        }
        // The data may be that of an alias's target, in a zone that is not signed.
        self.message.dnssec_ok &= records.iter().all(|record| record.owner_state == Owner::Given);
        true
    }

    /// A command that prints only records prints nothing for an empty answer, and nothing for SERVFAIL.
    fn complete_as_silence(&mut self, command: &Command) -> bool {
        self.message.dnssec_ok = false;
        match self.message.question.as_ref().map(|question| question.rtype) {
            // The parent answers for these, and a domain's own faults do not make that fail.
            Some(Type::DS) => {}
            Some(Type::DNSKEY) if command.checking_disabled => {}
            // A domain that works has these.
            Some(Type::A | Type::SOA | Type::NS | Type::DNSKEY) => {
                self.abridged = Some(Abridged::AnswerOnly);
                self.message.failure = Some("the command printed nothing".into());
            }
            _ => return false,
        }
        command.was_run && !self.has_text && !self.has_unread
    }

    fn complete_from_header(&mut self, command: &Command, has_records: bool, document: &Document) -> bool {
        let counts = self.counts(document);
        if self.announced.is_some() && self.message.question.is_none() {
            self.message.question = command.sole_question().cloned();
        }
        match self.announced {
            Some([answers, _]) if command.prints == Prints::Answer && !command.is_mixed && answers == counts[0] => {
                // The header shows that nothing is in the answer. Any proof of that was not printed.
                self.message.dnssec_ok &= has_records;
                self.abridged = has_records.then_some(Abridged::AnswerOnly);
            }
            Some(announced) => self.has_unread |= announced != counts,
            None => {}
        }
        self.has_header || has_records || !self.message.extended_errors.is_empty()
    }
}
