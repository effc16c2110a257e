//! Reads files and standard input, within the size limit, and saves evidence.

use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};

use dnssec_lens::input::{File, decode_text};
use dnssec_lens::limits::INPUT_BYTES;
use dnssec_lens::{Options, SaveFormat, Session};

/// Reads one byte past `room`, so that the core can tell that the limit was passed.
fn read(path: &Path, room: usize) -> Result<File, String> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "standard input".into() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    let result = if is_stdin {
        if std::io::stdin().is_terminal() {
            eprintln!("Paste the input, then press Ctrl-D.");
        }
        std::io::stdin().take(room as u64 + 1).read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|file| {
            bytes.reserve_exact((file.metadata()?.len() as usize).min(room) + 1);
            file.take(room as u64 + 1).read_to_end(&mut bytes)
        })
    };
    result.map_err(|error| format!("Cannot read {name}: {error}."))?;
    Ok(File { name, bytes })
}

pub fn read_all(paths: &[PathBuf]) -> Result<Vec<File>, String> {
    let standard_input = [PathBuf::from("-")];
    let mut room = INPUT_BYTES;
    let paths = if paths.is_empty() { &standard_input } else { paths };
    paths.iter().map(|path| read(path, room).inspect(|file| room = room.saturating_sub(file.bytes.len()))).collect()
}

/// The files that an option names, as one text.
pub fn read_text(paths: &[PathBuf]) -> Result<Option<String>, String> {
    if paths.is_empty() {
        return Ok(None);
    }
    let texts: Vec<String> = read_all(paths)?.into_iter().map(|file| decode_text(file.bytes).0).collect();
    Ok(Some(texts.join("\n")))
}

pub fn add_certificates(session: &mut Session, paths: &[PathBuf]) -> Result<(), String> {
    if paths.is_empty() { Ok(()) } else { session.add_certificates(read_all(paths)?) }
}

pub fn save(path: &Path, session: &Session, options: &Options, clock: i64) -> Result<(), String> {
    let is_binary = path.extension().is_some_and(|extension| extension == "bin");
    let bytes = super::output::evidence(
        session,
        if is_binary { SaveFormat::Binary } else { SaveFormat::Text },
        options,
        clock,
    )?;
    std::fs::write(path, bytes).map_err(|error| format!("Cannot write {}: {error}.", path.display()))
}
