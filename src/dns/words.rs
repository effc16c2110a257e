//! Small helpers for the sentences in findings.

/// "1 record", "2 records".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a", "a and b", "a, b and c"; long lists are cut.
pub fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 12;
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(SHOWN).map(|item| item.to_string()).collect();
    if let more @ 1.. = items.count() {
        shown.push(format!("{more} more"));
    }
    match shown.split_last() {
        None => "none".into(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    }
}

/// Whether a character could steer a terminal or reorder the text around it.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Foreign text on one line, safe to print.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) { out.extend(c.escape_default()) } else { out.push(c) }
    }
    out
}

/// Foreign text in quotes, shortened for use inside a sentence.
pub fn cite(text: &str) -> String {
    match text.char_indices().nth(48) {
        Some((cut, _)) => format!("\"{}…\"", printable(&text[..cut])),
        None => format!("\"{}\"", printable(text)),
    }
}

pub fn capitalise(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().map(|first| format!("{}{}", first.to_ascii_uppercase(), chars.as_str())).unwrap_or_default()
}

/// A name as one shell word that no program takes for an option.
pub(crate) fn shell_word(name: &str) -> String {
    let name =
        name.strip_prefix(['-', '+', '@']).map_or(name.into(), |rest| format!("\\{:03}{rest}", name.as_bytes()[0]));
    if name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c)) {
        name
    } else {
        format!("'{}'", name.replace('\'', "'\\''"))
    }
}

/// The same as `list`, for names as people write them.
pub(crate) fn list_names<'n>(names: impl IntoIterator<Item = &'n super::Name>) -> String {
    list(names.into_iter().map(|name| format!("{name:#}")))
}
