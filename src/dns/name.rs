//! Domain names. They keep their letter case, and compare without it.

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use triomphe::ThinArc;

use super::encoding::{escape_into, escaped_bytes};
use super::source::Fault;
use crate::limits;

const MAX_NAME: usize = 255;
const MAX_LABEL: usize = 63;

/// An absolute name, held in uncompressed wire form.
#[derive(Clone)]
pub struct Name(Shared);

/// Bytes that clones share. It takes one word where the standard `Arc` takes two, in each of millions of records.
#[derive(Clone)]
struct Shared(ThinArc<(), u8>);

impl From<&[u8]> for Shared {
    fn from(bytes: &[u8]) -> Self {
        Self(ThinArc::from_header_and_slice((), bytes))
    }
}

impl From<Vec<u8>> for Shared {
    fn from(bytes: Vec<u8>) -> Self {
        bytes[..].into()
    }
}

impl std::ops::Deref for Shared {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0.slice
    }
}

impl PartialEq for Shared {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ptr() == other.0.as_ptr() || **self == **other
    }
}

impl Name {
    pub fn root() -> Self {
        Self([0][..].into())
    }

    /// Reads a name that is absolute with or without its final dot. Non-ASCII labels become A-labels.
    pub fn parse(text: &str) -> Result<Self, String> {
        NameRules { origin: Some(Self::root()), international: true, ..NameRules::default() }.resolve(text)
    }

    /// Reads the name at `start`, following compression pointers (RFC 1035 4.1.4). Also returns where it ends.
    pub fn read(data: &[u8], start: usize) -> Result<(Self, usize), Fault> {
        let mut wire = Vec::with_capacity(32);
        let (mut at, mut end, mut pointers) = (start, None, 0);
        loop {
            let cut_off = move || Fault::new("the name runs past the end of the data", at.min(data.len())..data.len());
            let length = usize::from(*data.get(at).ok_or_else(cut_off)?);
            if length >= 0xC0 {
                let target = (length & 0x3F) << 8 | usize::from(*data.get(at + 1).ok_or_else(cut_off)?);
                let first_end = *end.get_or_insert(at + 2);
                pointers += 1;
                if target >= at || pointers > limits::POINTERS {
                    let message = format!(
                        "the compression pointer to offset {target} points forward or loops, or the name has over {} of them",
                        limits::POINTERS
                    );
                    return Err(Fault::new(message, first_end - 2..first_end));
                }
                at = target;
                continue;
            }
            if length > MAX_LABEL {
                return Err(Fault::new(format!("0x{length:02X} is no label length (the most is 63)"), at..at + 1));
            }
            wire.extend_from_slice(data.get(at..=at + length).ok_or_else(cut_off)?);
            at += length + 1;
            if wire.len() > MAX_NAME {
                return Err(Fault::new("the name is longer than 255 bytes", start..end.unwrap_or(at)));
            }
            if length == 0 {
                return Ok((Self(wire.into()), end.unwrap_or(at)));
            }
        }
    }

    /// The length of the uncompressed name that starts `data`.
    pub fn measure(data: &[u8]) -> Result<usize, String> {
        let mut at = 0;
        while at < MAX_NAME {
            match data.get(at).map(|&length| usize::from(length)) {
                None => return Err("the name runs past the end of the data".into()),
                Some(0) => return Ok(at + 1),
                Some(0xC0..) => return Err("the name is compressed, which is not allowed here".into()),
                Some(length @ 64..) => return Err(format!("0x{length:02X} is no label length (the most is 63)")),
                Some(length) => at += length + 1,
            }
        }
        Err("the name is longer than 255 bytes".into())
    }

    /// The uncompressed name that starts `data`, and the bytes after it.
    pub fn split(data: &[u8]) -> Option<(Self, &[u8])> {
        let (wire, rest) = data.split_at(Self::measure(data).ok()?);
        Some((Self(wire.into()), rest))
    }

    pub fn wire(&self) -> &[u8] {
        &self.0
    }

    pub fn is_root(&self) -> bool {
        self.0.len() == 1
    }

    /// Offsets of the length octets, the root's aside.
    fn offsets(&self) -> impl Iterator<Item = usize> {
        let mut next = 0;
        std::iter::from_fn(move || match self.0[next] {
            0 => None,
            length => {
                let at = next;
                next += 1 + usize::from(length);
                Some(at)
            }
        })
    }

    fn label_at(&self, at: usize) -> &[u8] {
        &self.0[at + 1..=at + usize::from(self.0[at])]
    }

    pub fn labels(&self) -> impl Iterator<Item = &[u8]> {
        self.offsets().map(|at| self.label_at(at))
    }

    pub fn label_count(&self) -> usize {
        self.offsets().count()
    }

    pub fn is_wildcard(&self) -> bool {
        self.0.starts_with(b"\x01*")
    }

    /// Length octets are below 64, so lower-casing the whole wire form leaves them alone.
    pub fn to_lowercase(&self) -> Self {
        if self.0.iter().any(u8::is_ascii_uppercase) { Self(self.0.to_ascii_lowercase().into()) } else { self.clone() }
    }

    pub fn to_uppercase(&self) -> Self {
        Self(self.0.to_ascii_uppercase().into())
    }

    /// The last `labels` labels.
    pub fn suffix(&self, labels: usize) -> Self {
        let at = self.offsets().nth(self.label_count().saturating_sub(labels)).unwrap_or(self.0.len() - 1);
        Self(self.0[at..].into())
    }

    pub fn parent(&self) -> Option<Self> {
        (!self.is_root()).then(|| Self(self.0[usize::from(self.0[0]) + 1..].into()))
    }

    /// This name, its parent, and so on to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> + use<> {
        std::iter::successors(Some(self.clone()), Self::parent)
    }

    pub fn child(&self, label: &[u8]) -> Option<Self> {
        ((1..=MAX_LABEL).contains(&label.len()) && label.len() + self.0.len() < MAX_NAME)
            .then(|| Self([&[label.len() as u8], label, &self.0].concat().into()))
    }

    /// Swaps the ancestor `old` for `new`, as DNAME does (RFC 6672 2.2). `None` if the result is too long.
    pub fn replace_suffix(&self, old: &Self, new: &Self) -> Option<Self> {
        let wire = [&self.0[..self.0.len().checked_sub(old.0.len())?], &new.0].concat();
        (self.is_within(old) && wire.len() <= MAX_NAME).then(|| Self(wire.into()))
    }

    /// Whether this is `ancestor` or lies below it.
    pub fn is_within(&self, ancestor: &Self) -> bool {
        let Some(at) = self.0.len().checked_sub(ancestor.0.len()) else { return false };
        let end = &self.0[at..];
        ancestor.is_root()
            || ((*end == *ancestor.0 || end.eq_ignore_ascii_case(&ancestor.0)) && self.offsets().any(|o| o == at))
    }

    pub fn is_below(&self, ancestor: &Self) -> bool {
        self.0.len() > ancestor.0.len() && self.is_within(ancestor)
    }

    pub fn common_ancestor(&self, other: &Self) -> Self {
        self.ancestors().find(|ancestor| other.is_within(ancestor)).unwrap_or_else(Self::root)
    }

    /// Bytes that sort as the name does: its labels from the right, lower-cased, each ended by a zero.
    pub fn sort_key(&self) -> Vec<u8> {
        let (offsets, count) = self.offset_stack();
        let mut key = Vec::with_capacity(self.0.len());
        for &at in offsets[..count].iter().rev() {
            for &byte in self.label_at(at.into()) {
                // A label's own 0 and 1 become 1 0 and 1 1, which keeps them above the end mark and in order.
                if byte <= 1 {
                    key.push(1);
                }
                key.push(byte.to_ascii_lowercase());
            }
            key.push(0);
        }
        key
    }

    fn offset_stack(&self) -> ([u8; 128], usize) {
        let mut stack = ([0; 128], 0);
        for at in self.offsets() {
            stack.0[stack.1] = at as u8;
            stack.1 += 1;
        }
        stack
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.0.eq_ignore_ascii_case(&other.0)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut lower = [0; MAX_NAME];
        let lower = &mut lower[..self.0.len()];
        lower.copy_from_slice(&self.0);
        lower.make_ascii_lowercase();
        state.write(lower);
    }
}

/// Canonical order (RFC 4034 6.1): label by label from the right, lower-cased.
impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.0 == other.0 {
            return Ordering::Equal;
        }
        let ((ours, our_count), (theirs, their_count)) = (self.offset_stack(), other.offset_stack());
        for from_right in 1..=our_count.min(their_count) {
            let a = self.label_at(ours[our_count - from_right].into());
            let b = other.label_at(theirs[their_count - from_right].into());
            for at in 0..a.len().min(b.len()) {
                if !a[at].eq_ignore_ascii_case(&b[at]) {
                    return a[at].to_ascii_lowercase().cmp(&b[at].to_ascii_lowercase());
                }
            }
            if a.len() != b.len() {
                return a.len().cmp(&b.len());
            }
        }
        our_count.cmp(&their_count)
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `{name}` is master-file syntax, with the final dot. `{name:#}` is for sentences, and writes it as people do.
impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = String::with_capacity(self.0.len());
        for label in self.labels() {
            escape_into(&mut text, label, b".\\\"();@$", false);
            text.push('.');
        }
        f.pad(match (text.strip_suffix('.'), f.alternate()) {
            (None, false) => ".",
            (None, true) => "the root",
            (Some(_), false) => &text,
            (Some(without_dot), true) => without_dot,
        })
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// How names in text are completed, and a note of the liberties taken.
#[derive(Clone, Default)]
pub struct NameRules {
    pub origin: Option<Name>,
    /// With no origin, take a relative name as absolute instead of refusing it.
    pub assume_root: bool,
    /// Take a relative name that already ends in the origin as absolute.
    pub forgive_doubling: bool,
    /// Turn non-ASCII labels into A-labels instead of keeping their UTF-8 bytes.
    pub international: bool,
    pub added_dot: Cell<bool>,
    pub converted: Cell<bool>,
    pub doubled: Cell<bool>,
}

impl NameRules {
    pub fn resolve(&self, text: &str) -> Result<Name, String> {
        if text == "." {
            return Ok(Name::root());
        }
        if self.international && !text.is_ascii() {
            let ascii = a_labels(text).ok_or("it is not a valid internationalised name")?;
            self.converted.set(true);
            return self.resolve(&ascii);
        }
        let (mut wire, absolute) = if text == "@" { (Vec::new(), false) } else { encode_labels(text)? };
        let suffix = match &self.origin {
            _ if absolute => &[0],
            Some(origin) if !origin.is_root() && ends_in(&wire, origin) => {
                (if self.forgive_doubling { &self.added_dot } else { &self.doubled }).set(true);
                if self.forgive_doubling { &[0] } else { origin.wire() }
            }
            Some(origin) => origin.wire(),
            None if self.assume_root => {
                self.added_dot.set(true);
                &[0]
            }
            None => return Err("it is relative and no origin is set: end it with a dot, or give an origin".into()),
        };
        wire.extend_from_slice(suffix);
        if wire.len() > MAX_NAME {
            return Err(format!("it takes {} bytes and a name may take 255", wire.len()));
        }
        Ok(Name(wire.into()))
    }
}

/// Converts each label by itself, so that the command and the page agree.
fn a_labels(text: &str) -> Option<String> {
    let convert = |label: &str| match label {
        _ if label.is_ascii() => Some(label.to_ascii_lowercase()),
        _ if label.contains(|c: char| c <= ' ' || "#%/:<>?@[\\]^|\x7f".contains(c)) => None,
        // With a label after it, one of digits cannot pass for an address.
        _ => Some(host_in_ascii(&format!("{label}.x"))?.strip_suffix(".x")?.to_owned()),
    };
    // UTS 46 4 takes these for dots too.
    let labels: Vec<String> = text.split(['.', '。', '．', '｡']).map(convert).collect::<Option<_>>()?;
    Some(labels.join(".")).filter(|ascii| ascii.is_ascii())
}

/// UTS 46, as URLs have it.
#[cfg(not(target_arch = "wasm32"))]
fn host_in_ascii(host: &str) -> Option<String> {
    idna::domain_to_ascii_cow(host.as_bytes(), idna::AsciiDenyList::URL).ok().map(Into::into)
}

/// The browser's URL parser does the same, and spares the download the Unicode tables.
#[cfg(target_arch = "wasm32")]
fn host_in_ascii(host: &str) -> Option<String> {
    Some(web_sys::Url::new(&format!("http://{host}")).ok()?.hostname())
}

fn ends_in(labels: &[u8], origin: &Name) -> bool {
    let tail = (labels.len() + 1).checked_sub(origin.0.len()).map(|at| &labels[at..]);
    tail.is_some_and(|tail| tail.eq_ignore_ascii_case(&origin.0[..tail.len()]))
        && Name::split(&[labels, &[0]].concat()).is_some_and(|(name, _)| name.is_within(origin))
}

/// The labels in wire form without the root's, and whether the text ended in a dot.
fn encode_labels(text: &str) -> Result<(Vec<u8>, bool), String> {
    let mut wire = Vec::with_capacity(text.len().min(MAX_NAME) + 32);
    let mut open_label = None;
    // Most names are written with no escapes and no mistakes, and are copied label by label.
    let mut rest = text;
    while let Some(length @ 1..=MAX_LABEL) = rest.bytes().position(|byte| matches!(byte, b'.' | b'\\'))
        && rest.as_bytes()[length] == b'.'
    {
        wire.push(length as u8);
        wire.extend_from_slice(&rest.as_bytes()[..length]);
        rest = &rest[length + 1..];
    }
    for item in escaped_bytes(rest) {
        match item? {
            (b'.', false) => _ = open_label.take().ok_or("it has an empty label")?,
            (byte, _) => {
                let at = *open_label.get_or_insert_with(|| {
                    wire.push(0);
                    wire.len() - 1
                });
                if usize::from(wire[at]) == MAX_LABEL {
                    return Err("it has a label longer than 63 bytes".into());
                }
                wire[at] += 1;
                wire.push(byte);
            }
        }
    }
    if wire.is_empty() { Err("it is empty".into()) } else { Ok((wire, open_label.is_none())) }
}
