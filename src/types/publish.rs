//! Stanzas as TXT records (draft-levine-dnsextlang-11 3.2).

use super::stanza::{self, TypeDef};
use crate::dns::Name;
use crate::dns::encoding::quote;
use crate::dns::sort;
use crate::dns::words::{cite, printable};

const TAG: &str = "RRTYPE=1";
/// The draft's prose puts the directory under RRTYPE and its example under RRNAME, so both are published and tried.
pub const BRANCHES: [&str; 2] = ["RRTYPE", "RRNAME"];
pub const DIRECTORY: &str = "_LIST";

/// `[language.]label.branch.suffix`.
pub fn location(language: Option<&str>, label: &str, branch: &str, suffix: &Name) -> Result<Name, String> {
    let is_label = |text: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
    [branch, label].into_iter().chain(language).try_fold(suffix.clone(), |name, label| {
        name.child(label.as_bytes())
            .filter(|_| is_label(label))
            .ok_or_else(|| format!("{} cannot be a label under {name}", cite(label)))
    })
}

/// A line as strings of at most 255 bytes, each but the last ending in the backslash that continues it.
fn split_line(mut line: &str) -> Vec<String> {
    let mut strings = Vec::new();
    // A line that starts with a space would lose it, and one that starts with # would be a comment.
    let is_safe_cut = |line: &str, at: usize| {
        line.get(at..).is_some_and(|rest| !rest.starts_with(|c: char| c.is_whitespace() || c == '#'))
    };
    while let Some(cut) = (1..255).rev().find(|&at| line.len() > 255 && is_safe_cut(line, at)) {
        strings.push(format!("{}\\", &line[..cut]));
        line = &line[cut..];
    }
    strings.push(line.into());
    strings
}

fn txt(owner: &Name, strings: impl IntoIterator<Item = String>) -> String {
    let strings: String = strings.into_iter().map(|string| format!("\n    {}", quote(string.as_bytes()))).collect();
    format!("{owner} TXT ( \"{TAG}\"{strings} )\n")
}

/// A zone, rooted at `suffix`, that publishes the definitions. With a language, the plain names are aliases of it.
pub fn zone<'a>(
    definitions: impl Iterator<Item = &'a TypeDef>,
    suffix: &Name,
    language: Option<&str>,
) -> Result<String, String> {
    let mut zone = format!(
        "; Record types in the DNS extension language. Put your own server and contact in the first two records.\n\
         $TTL 3600\n{suffix} SOA localhost. hostmaster.localhost. 1 7200 3600 1209600 3600\n{suffix} NS localhost.\n"
    );
    let mut names = Vec::new();
    for definition in definitions {
        let number = definition.number.0.to_string();
        let home = location(language, &number, BRANCHES[0], suffix)?;
        zone += &txt(&home, definition.lines.iter().flat_map(|line| split_line(line)));
        let mut aliases = vec![location(language, &definition.name, BRANCHES[1], suffix)?];
        if language.is_some() {
            aliases.extend([
                location(None, &number, BRANCHES[0], suffix)?,
                location(None, &definition.name, BRANCHES[1], suffix)?,
            ]);
        }
        zone.extend(aliases.iter().map(|alias| format!("{alias} CNAME {home}\n")));
        names.push(definition.name.clone());
    }
    sort::ascending(&mut names);
    for branch in BRANCHES {
        zone += &txt(&location(None, DIRECTORY, branch, suffix)?, names.clone());
    }
    Ok(zone)
}

/// The strings of a TXT record after its `RRTYPE=1` tag. `None` for any other record.
pub fn strings(mut rdata: &[u8]) -> Option<Vec<String>> {
    let mut strings = Vec::new();
    while let Some((&length, rest)) = rdata.split_first() {
        let (string, rest) = rest.split_at_checked(length.into())?;
        // A line break inside a string could otherwise smuggle in a second stanza.
        strings.push(printable(&String::from_utf8_lossy(string).replace('\t', " ")));
        rdata = rest;
    }
    strings.first()?.eq_ignore_ascii_case(TAG).then(|| strings.split_off(1))
}

pub fn stanza(strings: &[String]) -> Result<TypeDef, String> {
    let first = stanza::parse(strings.join("\n ").trim_start(), true).into_iter().next();
    first.ok_or("it is empty")?.map_err(|fault| fault.message)
}
