//! What a caller can say about how to read and check an input.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::dns::words::cite;
use crate::dns::{Name, Question, Type, time};
use crate::input;
use crate::types::Registry;
use crate::validate::Anchors;

/// How to read and check an input. The default recognises any format, and trusts the root's anchors.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase")]
pub struct Options {
    /// The origin for relative names, and the owner of records that came without one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<String>,
    /// Skips recognition: `zone`, `snippet`, `message`, `detached` or `chain`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    /// More type definitions, as stanzas.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub types: Option<String>,
    /// RFC 3339, `YYYYMMDDHHMMSS`, `now` or an offset such as `+7d`. By default the input's retrieval time, else now.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
    /// DS or DNSKEY records that replace the built-in root anchors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anchors: Option<String>,
    /// Lets DSA count as secure, for old data.
    pub allow_deprecated: bool,
    /// With `type`, the question whose answer is validated from the input alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The type of that question. By default A, or PTR for an address.
    #[serde(rename = "type")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rtype: Option<String>,
    /// For a lookup: a DS to try against the name's live keys, to learn whether it is safe to publish.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ds: Option<String>,
}

/// An option's value, unless it is absent or blank.
pub(crate) fn given(option: &Option<String>) -> Option<&str> {
    option.as_deref().map(str::trim).filter(|text| !text.is_empty())
}

pub(crate) fn name_option(option: &Option<String>, what: &str) -> Result<Option<Name>, String> {
    let parse =
        |text| Name::parse(text).map_err(|reason| format!("The {what} {} is not a domain name: {reason}.", cite(text)));
    given(option).map(parse).transpose()
}

pub(crate) fn question(registry: &Registry, name: &str, rtype: Option<&str>) -> Result<Question, Error> {
    let invalid = |reason| Error::Question { name: name.into(), rtype: rtype.map(str::to_owned), reason };
    input::question(registry, name, rtype).map_err(invalid)
}

/// The question that a check-up starts from: the SOA of the domain, without any `www`.
pub(crate) fn checkup_question(registry: &Registry, text: &str) -> Result<Question, Error> {
    let Question { name, rtype } = question(registry, text, None)?;
    if rtype == Type::PTR {
        let reason = format!("{} is an address, and a check-up is of a domain. Look it up instead.", cite(text));
        return Err(Error::Question { name: text.into(), rtype: None, reason });
    }
    let is_www = name.label_count() > 2 && name.labels().next().is_some_and(|label| label.eq_ignore_ascii_case(b"www"));
    let domain = name.parent().filter(|_| is_www).unwrap_or(name);
    Ok(Question::new(&domain.to_lowercase(), Type::SOA))
}

impl Options {
    /// The time that the user has set. `real_time` is what `now` and offsets go by.
    pub(crate) fn clock(&self, real_time: i64) -> Result<Option<i64>, Error> {
        let parse = |at| time::parse_moment(at, real_time).map_err(|reason| Error::Time { given: at.into(), reason });
        given(&self.at).map(parse).transpose()
    }

    pub(crate) fn load_anchors(&self, now: i64) -> Result<Anchors, Error> {
        Anchors::load(given(&self.anchors), now).map_err(|reason| Error::Anchors { reason })
    }
}
