//! Puts replies together from what tools print: a command, a header, records and a footer, any of which may be missing.

mod command;
mod open;
mod sections;

pub use command::{Command, Prints};
use open::Open;

use crate::dns::{
    Abridged, Document, LOOSE, LogEntry, Message, Name, Place, Question, Rcode, Record, Reported, Section, Server,
    Type, flag,
};
use crate::zone::Reader;

/// One thing that a tool says about a reply.
pub enum Event {
    /// A command was given. Its default stands for one that is no DNS tool.
    Command(Command, Place),
    /// dig repeats its arguments above its output.
    Banner(Command, Place),
    /// A reply starts, in this format.
    Start(&'static str, Place),
    /// What follows is its question.
    QuestionSection,
    Question(Question),
    Section(Section),
    Rcode(Rcode),
    Flags(u16),
    DnssecOk,
    /// How many records the header announces for a section.
    Count(Section, usize),
    /// It starts a reply if none is open, since people paste it by itself.
    ExtendedError(u16, String, Place),
    Server(Server),
    Time(i64),
    Failed(String),
    Witness,
    /// The date above the reply is only that of saving.
    Undated,
    Abridged(Abridged),
    /// A blank line or a footer: the reply's records may have ended.
    Pause,
    /// The footer after one server's records in a trace.
    EndOfHop(Option<Server>, Place),
    /// The tool says that a transfer is over.
    EndOfTransfer,
    /// A try failed, and the tool may try again.
    Trouble(Option<Server>, String, Place),
    /// The tool got no reply at all.
    GaveUp(String, Place),
    End,
    /// The question and the resolver of a saved lookup.
    Lookup(Question),
    /// The domain of a saved check-up.
    Checkup(Name),
    Resolver(String),
}

pub struct Exchanges {
    open: Option<Open>,
    command: Command,
    /// The first record that no reply has claimed.
    unclaimed: usize,
    trouble: Option<(Option<Server>, String)>,
    /// In a trace: the zone last referred to, and whether any server has sent a signature.
    referred_to: Option<Name>,
    has_signed_hop: bool,
}

impl Exchanges {
    pub fn new(document: &Document) -> Self {
        let unclaimed = document.records.len();
        Self {
            open: None,
            command: Command::default(),
            unclaimed,
            trouble: None,
            referred_to: None,
            has_signed_hop: false,
        }
    }

    /// The last command.
    pub fn command(&self) -> &Command {
        &self.command
    }

    pub fn awaits_question(&self) -> bool {
        self.open.as_ref().is_some_and(|open| open.is_in_question)
    }

    /// A record could not be read, so the open reply is not all there.
    pub fn note_unread(&mut self, document: &Document) {
        if let Some(open) = self.open.as_mut().filter(|open| !open.is_over(document)) {
            open.has_unread = true;
        }
    }

    /// Something other than a record has come.
    pub fn note_text(&mut self) {
        if let Some(open) = self.open.as_mut().filter(|open| !open.has_header) {
            open.has_text = true;
            open.is_paused = true;
        }
    }

    pub fn hear(&mut self, event: Event, document: &mut Document, master: &mut Reader) {
        match event {
            Event::Command(command, place) => {
                self.close(document, master);
                self.start_command(command, false, place, document, master);
            }
            Event::Banner(command, place) => {
                let is_repeat =
                    self.command.was_run && self.command.question == command.question && self.is_untouched(document);
                let command = if is_repeat { self.command.clone() } else { command };
                if is_repeat {
                    self.open = None;
                }
                self.close(document, master);
                self.start_command(command, true, place, document, master);
            }
            // With `+comments`, each message of a transfer has a header.
            Event::Start(..) if self.open.as_ref().is_some_and(|open| open.awaits_more_of_transfer(document)) => {}
            Event::Start(format, place) => {
                self.drop_or_close(document, master);
                self.start(format, place, document, master).has_header = true;
            }
            Event::ExtendedError(code, text, place) => {
                if self.open.is_none() {
                    self.start("dig output", place, document, master);
                }
                self.open.iter_mut().for_each(|open| open.message.extended_errors.push((code, text.clone())));
            }
            Event::EndOfHop(server, place) => self.end_hop(server, place, document, master),
            Event::Trouble(.., place) | Event::GaveUp(_, place)
                if self.open.as_ref().is_some_and(|open| open.is_amid_transfer(document)) =>
            {
                self.open.iter_mut().for_each(|open| open.hear(Event::EndOfTransfer));
                document.note_broken_transfer(place);
            }
            Event::Trouble(server, reason, _) => self.trouble = Some((server, reason)),
            Event::GaveUp(reason, place) => self.give_up(reason, place, document, master),
            Event::End => self.close(document, master),
            Event::Lookup(question) => document.note_question(question, false),
            Event::Checkup(domain) => document.note_question(Question::new(&domain, Type::SOA), true),
            Event::Resolver(url) => document.note_resolver(url),
            Event::Section(section) if self.open.is_some() => {
                master.section = section;
                self.open.iter_mut().for_each(Open::resume);
            }
            detail => {
                if let Some(open) = &mut self.open {
                    open.hear(detail);
                }
            }
        }
    }

    /// Whether nothing has come of the last command yet.
    fn is_untouched(&self, document: &Document) -> bool {
        self.unclaimed == document.records.len() && self.open.as_ref().is_none_or(|open| !open.has_header)
    }

    /// A header takes over from the command above it.
    fn drop_or_close(&mut self, document: &mut Document, master: &mut Reader) {
        if self.is_untouched(document) {
            self.open = None;
        }
        self.close(document, master);
    }

    fn start(&mut self, format: &'static str, place: Place, document: &mut Document, master: &mut Reader) -> &mut Open {
        master.group = document.new_group();
        master.section = Section::Answer;
        self.unclaimed = document.records.len();
        let message =
            Message { group: master.group, flags: flag::QR, retrieved: master.retrieved, place, ..Message::default() };
        // Inside an archive, a reply is that archive's.
        if master.retrieved.is_none() {
            document.note_format(format);
        }
        self.open.insert(Open::new(message, document.records.len()))
    }

    fn start_command(
        &mut self,
        command: Command,
        is_banner: bool,
        place: Place,
        document: &mut Document,
        master: &mut Reader,
    ) {
        // dig prints its banner after its troubles.
        self.trouble.take_if(|_| !is_banner);
        self.referred_to = None;
        self.has_signed_hop = false;
        self.unclaimed = document.records.len();
        let question = command.sole_question();
        if command.starts_with_transfer() {
            self.start("zone transfer", place, document, master).expect_output_of(&command);
        } else if question.is_some() && command.prints_only_records() {
            self.start("dig output", place, document, master).expect_output_of(&command);
        } else if is_banner && command.prints != Prints::Trace {
            self.start("dig output", place, document, master);
        }
        self.command = command;
    }

    /// Closes the open reply if this record cannot be a part of it. `is_entry` says that it has a line of its own.
    pub fn before_record(&mut self, record: &Record, is_entry: bool, document: &mut Document, master: &mut Reader) {
        let Some(open) = &mut self.open else { return };
        if !open.takes(record, is_entry, master.section, document) {
            // A record where there should be none says that the output was not pasted, not that there was none.
            open.has_text |= !open.is_paused;
            self.close(document, master);
        }
    }

    pub fn close(&mut self, document: &mut Document, master: &mut Reader) {
        let Some(open) = self.open.take() else { return };
        // What was asked holds for one reply. A tool's later ones, as for a search list, print their own questions.
        if open.finish(&self.command, document) && self.command.prints != Prints::Trace {
            self.command.is_mixed = true;
        }
        master.group = LOOSE;
        master.section = Section::Answer;
        self.unclaimed = document.records.len();
    }

    /// `dig +trace` prints no headers: only a footer says that the records above it were one reply.
    fn end_hop(&mut self, server: Option<Server>, place: Place, document: &mut Document, master: &mut Reader) {
        let first = self.unclaimed;
        if self.open.is_none() && document.records[first..].iter().all(Record::is_loose) {
            let group = self.start("dig output", place, document, master).message.group;
            let records = &mut document.records[first..];
            records.iter_mut().for_each(|record| record.group = group);
            let question = self.sort_hop(records);
            let is_traced = self.command.prints == Prints::Trace;
            let asks_for_signatures = if is_traced { self.command.dnssec_ok } else { self.has_signed_hop };
            self.has_signed_hop |= records.iter().any(|record| record.rtype == Type::RRSIG);
            if let Some(open) = &mut self.open {
                open.first_record = first;
                open.message.dnssec_ok = asks_for_signatures && question.is_some();
                open.abridged = question.as_ref().map(|_| Abridged::NoHeader);
                open.message.question = question;
            }
        }
        if let Some((open, server)) = self.open.as_mut().zip(server) {
            open.hear(Event::Server(server));
        }
        self.close(document, master);
    }

    /// Puts one hop's records in their sections, and returns the question that they are the reply to.
    fn sort_hop(&mut self, records: &mut [Record]) -> Option<Question> {
        // The list of root servers comes from the local resolver.
        let first = records.first().filter(|first| first.rtype != Type::NS || !first.owner.is_root())?;
        let is_denial = matches!(first.rtype, Type::SOA | Type::NSEC | Type::NSEC3 | Type::RRSIG);
        let implied = (!is_denial).then(|| Question::new(&first.owner, first.rtype));
        let question = self.command.sole_question().cloned().or(implied)?;
        match sections::delegated_name(records).filter(|name| self.referred_to.as_ref() != Some(name)) {
            Some(name) => {
                self.referred_to = Some(name.clone());
                sections::assign_after_answer(records);
            }
            None => sections::assign(records, &question),
        }
        Some(question)
    }

    fn give_up(&mut self, reason: String, place: Place, document: &mut Document, master: &mut Reader) {
        self.drop_or_close(document, master);
        let (server, reason) = self.trouble.take().unwrap_or((None, reason));
        let Some(question) = self.command.question.clone() else {
            return document.push_log_entry(LogEntry::new("The query tool", Reported::NoReply, &reason, place));
        };
        let server = server.or(self.command.server);
        let open = self.start("dig output", place, document, master);
        open.has_header = true;
        open.message.flags = 0;
        open.message.question = Some(question);
        open.message.failure = Some(reason);
        open.server = server;
        self.close(document, master);
    }
}
