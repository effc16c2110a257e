//! Binary formats that are not read, but that a common tool turns into text.

use crate::dns::words::cite;
use crate::dns::{Command, Finding};
use crate::rules;

struct Format {
    name: &'static str,
    has_signature: fn(&[u8]) -> bool,
    /// Its placeholders are in capitals.
    conversion: &'static str,
}

const FORMATS: [Format; 3] = [
    Format {
        name: "a dnstap log",
        has_signature: |bytes| bytes.get(20..).is_some_and(|rest| rest.starts_with(b"protobuf:dnstap.Dnstap")),
        conversion: "dnstap-read -p FILE",
    },
    Format {
        name: "a zone in BIND's raw format",
        has_signature: |bytes| matches!(bytes, [0, 0, 0, 2, 0, 0, 0, 0 | 1, _, _, _, _, ..]),
        conversion: "named-compilezone -j -f raw -F text -o - ZONE FILE",
    },
    Format {
        name: "a journal of BIND's",
        has_signature: |bytes| bytes.starts_with(b";BIND LOG V9"),
        conversion: "named-journalprint FILE",
    },
];

pub fn recognise(file: &str, bytes: &[u8]) -> Option<Finding> {
    let format = FORMATS.iter().find(|format| (format.has_signature)(bytes))?;
    let mut finding = Finding::new(
        &rules::INPUT_UNREADABLE,
        format!("{} is {}, which has to be turned into text first.", cite(file), format.name),
    );
    finding.commands.push(Command { server: "BIND".into(), command: format.conversion.into() });
    Some(finding.fix("Convert it with this command, and check what that prints."))
}
