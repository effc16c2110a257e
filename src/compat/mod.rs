//! The paths that were public in the first release, for programs that were written against it.
//!
//! Each item here is a re-export, or forwards to today's code. Nothing else in the crate may use them.

#![allow(missing_docs)]

mod checker;
pub mod report;
mod validator;

use crate::dns::Question;
use crate::input::File;
use crate::{Lookup, Options, Session};

pub mod chain {
    pub use super::validator::{Validation, Validator};
    pub use crate::explain::Chain;
}

pub mod check {
    pub use super::checker::{Checker, Context};
    pub use crate::evidence::{Index, Rrset as Set};
    pub use crate::explain::{Ring, Status, Timeline};
    pub use crate::validate::{
        Anchors, Batch, Budget, DsLink, Examined, Key, Obstacle, Packed, SignatureResult as Outcome, Verdict, Verified,
        ds_matches, spans, working_keys,
    };
}

pub mod lookup {
    pub use crate::ask::{DEFAULT_RESOLVER, Failure, MAX_REPLY, Query, TIMEOUT_SECONDS, check_url};
    pub use crate::engine::{Definition, DefinitionOptions, Lookup, Search};
}

pub mod view {
    pub use crate::display::*;
}

#[doc(hidden)]
impl Session {
    pub fn open(files: Vec<File>, options: &Options) -> Result<Self, String> {
        Ok(Self::read(files, options)?)
    }

    pub fn moment(&self, options: &Options, clock: i64) -> Result<i64, String> {
        Ok(self.time(options, clock)?)
    }

    pub fn question(&self, options: &Options) -> Result<Option<Question>, String> {
        let of_input = || self.document.question.clone().or_else(|| crate::detached::implied_question(&self.document));
        Ok(self.stated_question(options)?.or_else(of_input))
    }

    pub fn checker(&self, now: i64, allow_deprecated: bool) -> check::Checker<'_> {
        check::Checker::new(
            (&self.document, &self.registry),
            (self.evidence().index, &self.verified),
            now,
            allow_deprecated,
        )
    }
}

#[doc(hidden)]
impl Lookup {
    pub fn new(name: &str, rtype: Option<&str>, resolver: &str, options: &Options) -> Result<Self, String> {
        Ok(Self::start(name, rtype, resolver, options)?)
    }

    pub fn of(questions: &[Question], resolver: &str, options: &Options) -> Result<Self, String> {
        Ok(Self::fetching(questions, resolver, options)?)
    }
}

#[doc(hidden)]
impl check::Index {
    pub fn has_parts(&self) -> bool {
        self.sets.iter().any(|rrset| rrset.zone_file().is_some())
    }

    pub fn part(&self, record: usize) -> u16 {
        self.zone_file(record).map_or(0, Into::into)
    }
}
