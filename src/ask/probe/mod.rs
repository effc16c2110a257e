//! The plan of a probe, which asks a name's authoritative servers: every address of every one.

mod manners;
mod walk;

use std::net::IpAddr;

pub(crate) use walk::wanted;

use crate::dns::{Heard, Manner, Name, Question};
use crate::wire::{self, Randomness};

pub(crate) const ROOT_HINTS: &str = include_str!("root.hints");

/// One query for one server.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Task {
    pub address: IpAddr,
    pub(crate) zone: Name,
    question: Question,
    pub(crate) manner: Manner,
}

impl Task {
    pub fn is_tcp(&self) -> bool {
        self.manner == Manner::Tcp
    }

    pub fn query(&self, random: Randomness) -> Vec<u8> {
        wire::query_to_server(&self.question, self.manner, random)
    }
}

/// How far a task has come.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Progress {
    Sent,
    /// Its reply is overdue, so others are tried meanwhile.
    Late,
    Done(Heard),
}
