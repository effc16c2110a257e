//! The types that are known: the built-in ones, and the user's on top.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use litemap::LiteMap;

use super::stanza::{self, TypeDef};
use crate::dns::encoding::decimal;
use crate::dns::{Content, Document, Finding, Place, Type};
use crate::{limits, rules};

static BUILT_IN: LazyLock<Registry> = LazyLock::new(|| {
    let mut registry = Registry { by_number: LiteMap::new(), by_name: foldhash::HashMap::default() };
    for definition in stanza::parse(Registry::BUILT_IN_STANZAS, false).into_iter().flatten() {
        registry.insert(definition);
    }
    registry
});

#[derive(Clone)]
pub struct Registry {
    by_number: LiteMap<Type, Arc<TypeDef>>,
    by_name: foldhash::HashMap<Box<[u8]>, Type>,
}

impl Registry {
    pub const BUILT_IN_STANZAS: &str = include_str!("built-in.stanzas");

    pub fn built_in() -> &'static Self {
        &BUILT_IN
    }

    /// Loads a stanza file. Refusals and overrides become findings of `document`.
    pub fn load(&mut self, name: &str, text: &str, document: &mut Document) {
        let source = document.add_source(name, None);
        if text.len() > limits::STANZA_BYTES {
            return document.stop(&format!("{} MiB of stanzas", limits::STANZA_BYTES >> 20), Place::new(source, 0..0));
        }
        let text = text.trim_start_matches('\u{feff}');
        for stanza in stanza::parse(text, true) {
            match stanza {
                Err(fault) => document.fault(&rules::STANZA_INVALID, source, fault),
                Ok(definition) => {
                    let (place, name) = (Place::new(source, definition.head.clone()), definition.name.clone());
                    for old in self.insert(definition) {
                        let message = format!("Your {name} replaces {} (type {}).", old.name, old.number.0);
                        document.findings.push(Finding::new(&rules::STANZA_OVERRIDES, message).at(place).merged());
                    }
                }
            }
        }
        document.set_content(source, Content::Text(text.into()));
    }

    /// Returns the definitions that had its name or number.
    fn insert(&mut self, definition: TypeDef) -> Vec<Arc<TypeDef>> {
        let same_name = self.by_name.get(definition.name.as_bytes()).copied();
        let numbers = same_name.into_iter().chain([definition.number]);
        let replaced: Vec<_> = numbers.filter_map(|number| self.by_number.remove(&number)).collect();
        for old in &replaced {
            self.by_name.remove(old.name.as_bytes());
        }
        self.by_name.insert(definition.name.as_bytes().into(), definition.number);
        self.by_number.insert(definition.number, Arc::new(definition));
        replaced
    }

    pub fn get(&self, rtype: Type) -> Option<&TypeDef> {
        self.by_number.get(&rtype).map(Arc::as_ref)
    }

    pub fn iter(&self) -> impl Iterator<Item = &TypeDef> {
        self.by_number.values().map(Arc::as_ref)
    }

    /// A mnemonic in any letter case, or `TYPEnn` (RFC 3597 5).
    pub fn parse_type(&self, text: &str) -> Option<Type> {
        let mut buffer = [0; 63];
        let upper = buffer.get_mut(..text.len())?;
        upper.copy_from_slice(text.as_bytes());
        upper.make_ascii_uppercase();
        match &*upper {
            // ANY is also a class, so no stanza can have that name.
            b"ANY" | b"*" => Some(Type::ANY),
            name => self
                .by_name
                .get(name)
                .copied()
                .or_else(|| decimal(text.get(4..).filter(|_| name.starts_with(b"TYPE"))?).map(Type)),
        }
    }

    /// As `parse_type`, and a bare number too: for options and forms, where it cannot be a TTL.
    pub fn type_argument(&self, text: &str) -> Result<Type, String> {
        let rtype = self.parse_type(text.trim()).or_else(|| decimal(text.trim()).map(Type));
        rtype.ok_or_else(|| format!("{} is not a known record type", crate::dns::words::cite(text)))
    }

    pub fn name(&self, rtype: Type) -> Cow<'_, str> {
        match self.get(rtype) {
            Some(definition) => definition.name.as_str().into(),
            None if rtype == Type::ANY => "ANY".into(),
            None => format!("TYPE{}", rtype.0).into(),
        }
    }

    pub fn names(&self, types: impl IntoIterator<Item = Type>) -> Vec<String> {
        types.into_iter().map(|rtype| self.name(rtype).into_owned()).collect()
    }
}
