//! Catches a misspelt option. Ignoring `anchor` for `anchors` would give a verdict on something else than was asked.

/// Those of every function, since one object may be passed to several.
const NAMES: [&str; 21] = [
    "origin",
    "from",
    "types",
    "at",
    "anchors",
    "allowDeprecated",
    "name",
    "type",
    "ds",
    "certificate",
    "expiresWithin",
    "doh",
    "fetch",
    "signal",
    "timeout",
    "digests",
    "all",
    "salt",
    "iterations",
    "suffix",
    "language",
];

/// Without letter case, dashes and underscores.
fn skeleton(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, '-' | '_')).map(|c| c.to_ascii_lowercase()).collect()
}

/// The option that an unknown key was evidently meant to be. Any other key is the caller's own business.
pub fn meant_by(key: &str) -> Option<&'static str> {
    let is_near = |name: &&str| {
        // One slip turns a short name into an ordinary word.
        let slips = match name.len() {
            ..4 => 0,
            4..10 => 1,
            _ => 2,
        };
        key.len() < 32 && strsim::osa_distance(&skeleton(key), &skeleton(name)) <= slips
    };
    NAMES.into_iter().find(is_near).filter(|_| !NAMES.contains(&key))
}
