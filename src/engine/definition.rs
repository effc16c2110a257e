//! Finds a record type's stanza in the DNS (draft-levine-dnsextlang-11 3.2).

use serde::{Deserialize, Serialize};

use super::lookup::Lookup;
use crate::dns::encoding::decimal;
use crate::dns::words::list;
use crate::dns::{Name, Type};
use crate::engine::options::{Options, given, name_option};
use crate::types::publish::{self, BRANCHES, DIRECTORY};
use crate::validate::Verdict;

#[derive(Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct DefinitionOptions {
    /// The name under which RRTYPE and RRNAME lie. By default `arpa`.
    pub suffix: Option<String>,
    /// A language tag such as `fr-CA`. Shorter forms are tried next, then none.
    pub language: Option<String>,
}

impl DefinitionOptions {
    pub fn suffix(&self) -> Result<Name, String> {
        name_option(&self.suffix, "suffix")?.map_or_else(|| Name::parse("arpa"), Ok)
    }
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Definition {
    /// The stanza, or the directory as comments, after a comment that says where it is from.
    pub text: String,
    /// The owner of the TXT record.
    pub source: String,
    pub verdict: Verdict,
}

pub struct Search {
    /// A number, a name or the directory.
    label: String,
    /// Where to ask, in order, until one has it.
    pub names: Vec<Name>,
}

impl Search {
    /// `wanted` is a type's name or number. Without it the directory is sought.
    pub fn new(wanted: Option<&str>, options: &DefinitionOptions) -> Result<Self, String> {
        let suffix = options.suffix()?;
        let Some(wanted) = wanted.map(|text| text.trim().to_ascii_uppercase()).filter(|text| !text.is_empty()) else {
            let names = BRANCHES.iter().map(|branch| publish::location(None, DIRECTORY, branch, &suffix));
            return Ok(Self { label: DIRECTORY.into(), names: names.collect::<Result<_, _>>()? });
        };
        let number = decimal::<u16>(wanted.strip_prefix("TYPE").unwrap_or(&wanted));
        let (label, branch) = number.map_or((wanted, BRANCHES[1]), |number| (number.to_string(), BRANCHES[0]));
        let languages = std::iter::successors(given(&options.language), |tag| Some(tag.rsplit_once('-')?.0)).take(4);
        let names =
            languages.map(Some).chain([None]).map(|language| publish::location(language, &label, branch, &suffix));
        Ok(Self { names: names.collect::<Result<_, _>>()?, label })
    }

    /// What a finished lookup of one of the names holds. `None` means that the next should be tried.
    pub fn read(&self, lookup: &Lookup, options: &Options, clock: i64) -> Result<Option<Definition>, String> {
        let (session, report) = (&lookup.session, lookup.session.inspect(options, clock)?.report);
        let answer = report.chain.as_ref().map_or(&[][..], |chain| &chain.answer);
        let mut records =
            answer.iter().map(|&index| &session.document.records[index]).filter(|record| record.rtype == Type::TXT);
        let tagged = records.find_map(|record| Some((record, publish::strings(&record.rdata)?)));
        let was_answered = session.document.messages.first().is_some_and(|reply| reply.is_conclusive());
        if report.verdict == Verdict::Bogus || !was_answered {
            return Err(format!("No definition was loaded. {}", report.summary));
        }
        let Some((record, strings)) = tagged else { return Ok(None) };
        let body = if self.label == DIRECTORY {
            format!("# Published there: {}\n", strings.join(" "))
        } else {
            let definition = publish::stanza(&strings)
                .map_err(|reason| format!("The stanza at {} is not valid: {reason}.", record.owner))?;
            if definition.name != self.label && definition.number.0.to_string() != self.label {
                return Err(format!("{} defines {}, not {}.", record.owner, definition.name, self.label));
            }
            definition.text()
        };
        let text = format!("# From {}, which was {}.\n{body}", record.owner, report.verdict.name());
        Ok(Some(Definition { text, source: record.owner.to_string(), verdict: report.verdict }))
    }

    pub fn not_found(&self) -> String {
        format!(
            "Nothing is published at {}. The suffix is a setting, since those zones may not exist.",
            list(&self.names)
        )
    }
}
