//! The values that a finding carries, each with its type. Reports give them to programs as text, under these names.

use std::marker::PhantomData;

use super::finding::Finding;
use super::message::Rcode;
use super::name::Name;
use crate::rules::{Actor, Rule};

/// The name of a value, and its type.
pub(crate) struct Key<T>(&'static str, PhantomData<T>);

const fn key<T>(name: &'static str) -> Key<T> {
    Key(name, PhantomData)
}

/// The zone in which the fault is.
pub(crate) const ZONE: Key<Name> = key("zone");
/// The name and the type of a question.
pub(crate) const NAME: Key<Name> = key("name");
pub(crate) const TYPE: Key<String> = key("type");
pub(crate) const KEY_TAG: Key<u16> = key("key_tag");
pub(crate) const RCODE: Key<Rcode> = key("rcode");
/// Who a resolver's own words point to.
pub(crate) const SUSPECT: Key<Actor> = key("suspect");
pub(crate) const CAUSE: Key<SignatureCause> = key("cause");
/// What many failing signatures share. The message then counts them itself.
pub(crate) const PATTERN: Key<String> = key("pattern");
/// The command that shows the fault at a server.
pub(crate) const DIG: Key<String> = key("dig");
/// A zone that is served as one, and that its parent does not delegate.
pub(crate) const UNDELEGATED_CHILD: Key<Name> = key("undelegated_child");
/// Whether the key is missing only from another version of the zone.
pub(crate) const IN_OTHER_VERSION: Key<bool> = key("in_other_version");
/// A signer's mistake that was proved for other signatures, before the search stopped at its limit.
pub(crate) const LIKELY_BUG: Key<&'static Rule> = key("likely_bug");

/// Why a signature does not verify, where that is proved.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SignatureCause {
    DataChanged,
    OtherKey,
}

/// What a value can be. `Finding` was released with a map of strings, so each has one spelling there.
pub(crate) trait Value: Sized {
    fn spell(&self) -> String;
    fn from_spelling(text: &str) -> Option<Self>;
}

macro_rules! spelled_by_display {
    ($($type:ty: $parse:expr;)*) => {$(
        impl Value for $type {
            fn spell(&self) -> String {
                self.to_string()
            }

            fn from_spelling(text: &str) -> Option<Self> {
                $parse(text)
            }
        }
    )*};
}

spelled_by_display! {
    Name: |text| Name::parse(text).ok();
    Rcode: Rcode::parse;
    String: |text: &str| Some(text.into());
    u16: |text: &str| text.parse().ok();
    bool: |text: &str| text.parse().ok();
}

impl Value for Actor {
    fn spell(&self) -> String {
        self.name().into()
    }

    fn from_spelling(text: &str) -> Option<Self> {
        let all = [Self::Registrar, Self::DnsHost, Self::Parent, Self::Resolver, Self::Input];
        all.into_iter().find(|actor| actor.name() == text)
    }
}

impl Value for SignatureCause {
    fn spell(&self) -> String {
        match self {
            Self::DataChanged => "data-changed".into(),
            Self::OtherKey => "other-key".into(),
        }
    }

    fn from_spelling(text: &str) -> Option<Self> {
        [Self::DataChanged, Self::OtherKey].into_iter().find(|cause| cause.spell() == text)
    }
}

impl Value for &'static Rule {
    fn spell(&self) -> String {
        self.code.into()
    }

    fn from_spelling(text: &str) -> Option<Self> {
        Rule::by_code(text)
    }
}

impl Finding {
    pub(crate) fn with<T: Value>(mut self, key: Key<T>, value: &T) -> Self {
        self.set(key, value);
        self
    }

    pub(crate) fn set<T: Value>(&mut self, Key(name, _): Key<T>, value: &T) {
        self.values.insert(name, value.spell());
    }

    pub(crate) fn get<T: Value>(&self, Key(name, _): Key<T>) -> Option<T> {
        T::from_spelling(self.values.get(name)?)
    }

    pub(crate) fn take<T: Value>(&mut self, Key(name, _): Key<T>) -> Option<T> {
        T::from_spelling(&self.values.remove(name)?)
    }

    pub(crate) fn in_zone(self, zone: &Name) -> Self {
        self.with(ZONE, zone)
    }

    pub(crate) fn is_in_zone(&self, zone: &Name) -> bool {
        self.get(ZONE).as_ref() == Some(zone)
    }
}
