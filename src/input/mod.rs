//! Recognises what was given, and reads it into one document.

use crate::dns::{Content, Document, Message, Name, NameRules};
use crate::types::Registry;
use crate::{wire, zone};

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

pub fn read(
    document: &mut Document,
    registry: &Registry,
    files: Vec<File>,
    origin: Option<&Name>,
    _from: Option<&str>,
) -> Result<(), String> {
    for File { name, bytes } in files {
        if wire::looks_like_message(&bytes).is_some() {
            document.note_format("DNS message");
            wire::read_message(document, registry, &name, bytes, Message::default());
            continue;
        }
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let source = document.add_source(&name, None);
        document.note_format("zone text");
        let names = NameRules { origin: origin.cloned(), ..NameRules::default() };
        zone::Reader::new(registry, names).read_strictly(&text, source, document);
        document.set_content(source, Content::Text(text));
    }
    Ok(())
}
