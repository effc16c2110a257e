//! How one question is put to one server: in the usual way first, and then in the ways that show why that failed.

use std::collections::HashMap;
use std::net::IpAddr;

use super::{Progress, Task};
use crate::dns::{Heard, Manner, Name, Question, Trouble, Type};

/// What a zone's own servers are tested with, once they are known to answer (RFC 8906 8).
const TESTS: [Manner; 5] = [Manner::Tcp, Manner::Plain, Manner::MixedCase, Manner::NextVersion, Manner::Unknowns];
const FALLBACKS: [Manner; 3] = [Manner::NoCookie, Manner::Small, Manner::Tcp];

/// How a question stands at one server, or at several. From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    Answered,
    Waiting,
    /// It has failed, or is overdue.
    Stuck,
}

pub(super) struct Asker<'a> {
    pub progress: &'a HashMap<Task, Progress>,
    pub wanted: Vec<Task>,
}

/// A server, as a server of one zone.
#[derive(Clone, Copy)]
pub(super) struct Host<'z> {
    pub address: IpAddr,
    pub zone: &'z Name,
}

impl Host<'_> {
    fn task(self, question: &Question, manner: Manner) -> Task {
        Task { address: self.address, zone: self.zone.clone(), question: question.clone(), manner }
    }
}

fn works(progress: Progress) -> bool {
    matches!(progress, Progress::Done(heard) if heard.is_served())
}

fn standing(progress: Progress) -> Standing {
    match progress {
        Progress::Done(Heard::Answer) => Standing::Answered,
        Progress::Sent => Standing::Waiting,
        Progress::Late | Progress::Done(_) => Standing::Stuck,
    }
}

impl Asker<'_> {
    pub fn want(&mut self, host: Host, question: &Question, manner: Manner) -> Progress {
        let task = host.task(question, manner);
        self.progress.get(&task).copied().unwrap_or_else(|| {
            self.wanted.push(task);
            Progress::Sent
        })
    }

    /// Asks in one manner, and goes on as a resolver would if the answer does not fit or does not come.
    pub fn ask(&mut self, host: Host, question: &Question, manner: Manner) -> Standing {
        let first = self.want(host, question, manner);
        let others: &[Manner] = match first {
            Progress::Late | Progress::Done(Heard::Nothing(Trouble::Timeout)) => &[Manner::Small, Manner::Tcp],
            Progress::Done(Heard::Truncated | Heard::WrongCookie) => &[Manner::Tcp],
            // A server that wants a cookie of its own first does without one over TCP (RFC 7873 5.2.3).
            Progress::Done(Heard::ErrorCode) if manner == Manner::Usual => &[Manner::NoCookie],
            _ => &[],
        };
        let mut best = standing(first);
        for &other in others.iter().filter(|&&other| other > manner) {
            best = best.min(if other == Manner::NoCookie {
                self.ask(host, question, other)
            } else {
                standing(self.want(host, question, other))
            });
        }
        // A second try of a silent server is no reason to keep others waiting.
        if first == Progress::Late && best == Standing::Waiting { Standing::Stuck } else { best }
    }

    /// Finds the manner in which a server answers. A dead one gets nothing but these few queries.
    pub fn greet(&mut self, host: Host) -> Result<Manner, Standing> {
        self.greet_with_soa(host).or_else(|standing| {
            // Some load balancers answer only for addresses, and resolvers use what they say (RFC 8906 3.1.2).
            let serves_address = self.fails_soa_in_every_manner(host)
                && works(self.want(host, &Question::new(host.zone, Type::A), Manner::Greeting));
            if serves_address { Ok(Manner::Usual) } else { Err(standing) }
        })
    }

    fn fails_soa_in_every_manner(&self, host: Host) -> bool {
        let has_failed = |manner| {
            let task = host.task(&Question::new(host.zone, Type::SOA), manner);
            self.progress.get(&task).is_some_and(|&progress| standing(progress) == Standing::Stuck)
        };
        FALLBACKS.into_iter().all(has_failed)
    }

    fn greet_with_soa(&mut self, host: Host) -> Result<Manner, Standing> {
        let soa = Question::new(host.zone, Type::SOA);
        match self.want(host, &soa, Manner::Usual) {
            progress if works(progress) => return Ok(Manner::Usual),
            Progress::Sent => return Err(Standing::Waiting),
            Progress::Done(Heard::Nothing(Trouble::NoRoute) | Heard::Lame) => return Err(Standing::Stuck),
            _ => {}
        }
        self.want(host, &soa, Manner::Plain);
        let tries = FALLBACKS.map(|manner| (manner, self.want(host, &soa, manner)));
        match tries.into_iter().find(|&(_, progress)| works(progress) || progress == Progress::Sent) {
            Some((manner, progress)) if works(progress) => Ok(manner),
            _ => Err(Standing::Stuck),
        }
    }

    pub fn test(&mut self, host: Host) {
        if self.greet_with_soa(host).is_ok_and(|manner| manner != Manner::Tcp) {
            TESTS.into_iter().for_each(|manner| _ = self.want(host, &Question::new(host.zone, Type::SOA), manner));
        }
    }

    pub fn has_failed(&self, host: Host, question: &Question, manner: Manner) -> bool {
        let task = host.task(question, manner);
        matches!(self.progress.get(&task), Some(Progress::Late | Progress::Done(Heard::Nothing(_))))
    }
}
