//! Reads files and standard input, within the size limit, and saves evidence.

use std::io::{IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use dnssec_lens::input::{File, Keep, Stream, decode_text};
use dnssec_lens::limits::INPUT_BYTES;
use dnssec_lens::{Options, SaveFormat, Session};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A file that is opened only when its turn comes, since there may be more than can be open at once.
struct Lazy(PathBuf, Option<std::fs::File>);

impl Read for Lazy {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        match &mut self.1 {
            Some(file) => file.read(buffer),
            unopened => unopened.insert(std::fs::File::open(&self.0)?).read(buffer),
        }
    }
}

fn stream(path: &Path) -> Stream {
    if path != Path::new("-") {
        let length = std::fs::metadata(path).ok().filter(|about| about.is_file()).map(|about| about.len());
        return Stream { name: path.display().to_string(), reader: Box::new(Lazy(path.into(), None)), length };
    }
    if std::io::stdin().is_terminal() {
        eprintln!("Paste the input, then press Ctrl-D.");
    }
    Stream { name: "standard input".into(), reader: Box::new(std::io::stdin()), length: None }
}

/// Reads one byte past `room`, so that the core can tell that the limit was passed.
fn read(path: &Path, room: usize) -> Result<File, String> {
    let (Stream { name, reader, .. }, mut bytes) = (stream(path), Vec::new());
    reader.take(room as u64 + 1).read_to_end(&mut bytes).map_err(|error| format!("Cannot read {name}: {error}."))?;
    Ok(File { name, bytes })
}

pub fn read_all(paths: &[PathBuf]) -> Result<Vec<File>, String> {
    let standard_input = [PathBuf::from("-")];
    let mut room = INPUT_BYTES;
    let paths = if paths.is_empty() { &standard_input } else { paths };
    paths.iter().map(|path| read(path, room).inspect(|file| room = room.saturating_sub(file.bytes.len()))).collect()
}

/// A bar that hides itself unless standard error is a terminal.
fn bar(template: &str) -> Result<ProgressBar, String> {
    let style = ProgressStyle::with_template(template).map_err(|error| error.to_string())?;
    Ok(ProgressBar::hidden().with_style(style))
}

/// Shows a bar once the work has taken long enough to need one.
fn advance(bar: &ProgressBar, position: u64) {
    if bar.is_hidden() && bar.elapsed() > Duration::from_secs(1) && std::io::stderr().is_terminal() {
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    bar.set_position(position);
}

struct Watched(Box<dyn Read>, ProgressBar);

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        // A person who pastes is slow, and needs no bar.
        self.0.read(buffer).inspect(|&length| match self.1.position() + length as u64 {
            small @ ..1_000_000 => self.1.set_position(small),
            large => advance(&self.1, large),
        })
    }
}

/// Reads the input, which may be a zone of any size.
pub fn open(paths: &[PathBuf], options: &Options, keep: Keep) -> Result<Session, String> {
    let standard_input = [PathBuf::from("-")];
    let mut streams: Vec<Stream> =
        (if paths.is_empty() { &standard_input } else { paths }).iter().map(|path| stream(path)).collect();
    let length: Option<u64> = streams.iter().map(|stream| stream.length).sum();
    let reading =
        bar(if length.is_some() { "{bar:30} reading, {bytes} of {total_bytes}" } else { "reading, {bytes}" })?;
    reading.set_length(length.unwrap_or(0));
    for stream in &mut streams {
        stream.reader =
            Box::new(Watched(std::mem::replace(&mut stream.reader, Box::new(std::io::empty())), reading.clone()));
    }
    let session = Session::read_streams(streams, options, keep);
    reading.finish_and_clear();
    session.map_err(|error| match paths {
        [path] if is_domain_for_file(path) => format!("{error} To check that domain, use checkup."),
        _ => error,
    })
}

fn is_domain_for_file(path: &Path) -> bool {
    let text = path.to_string_lossy();
    let is_usual_file =
        [".txt", ".zone", ".signed", ".key", ".gz", ".bin", ".json", ".pcap"].iter().any(|end| text.ends_with(end));
    text.contains('.') && !text.contains('/') && !is_usual_file && !path.exists()
}

/// Shows a bar while the signatures of a large input are verified.
pub fn show_progress(session: &mut Session) -> Result<(), String> {
    let verifying = bar("{bar:30} {human_pos} of {human_len} signatures, {eta} left")?;
    session.progress = Some(Box::new(move |done, total| {
        // The estimate must not count the time before the first batch.
        if verifying.length().is_none() {
            verifying.set_length(total as u64);
            verifying.reset_eta();
        }
        if done < total { advance(&verifying, done as u64) } else { verifying.finish_and_clear() }
    }));
    Ok(())
}

/// The files that an option names, as one text.
pub fn read_text(paths: &[PathBuf]) -> Result<Option<String>, String> {
    if paths.is_empty() {
        return Ok(None);
    }
    let texts: Vec<String> = read_all(paths)?.into_iter().map(|file| decode_text(file.bytes).0).collect();
    Ok(Some(texts.join("\n")))
}

/// The same for an option that the core would take as absent if it were blank.
pub fn read_records(paths: &[PathBuf], option: &str) -> Result<Option<String>, String> {
    match read_text(paths)? {
        Some(text) if text.trim().is_empty() => Err(format!("The file for {option} is empty.")),
        text => Ok(text),
    }
}

pub fn add_certificates(session: &mut Session, paths: &[PathBuf]) -> Result<(), String> {
    if paths.is_empty() { Ok(()) } else { session.add_certificates(read_all(paths)?) }
}

pub fn save(path: &Path, session: &Session, options: &Options, clock: i64) -> Result<(), String> {
    if session.has_only_failures() && path.is_file() {
        return Err(format!("Every query failed, so {} was left as it is.", path.display()));
    }
    let is_binary = path.extension().is_some_and(|extension| extension == "bin");
    let bytes = super::output::evidence(
        session,
        if is_binary { SaveFormat::Binary } else { SaveFormat::Text },
        options,
        clock,
    )?;
    replace(path, &bytes)
}

/// Writes a file so that the old one stays as it is until the new one is complete.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), String> {
    write_then_rename(path, bytes).map_err(|error| format!("Cannot write {}: {error}.", path.display()))
}

fn write_then_rename(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let old = std::fs::metadata(path).ok();
    // A device or a pipe has nothing to lose, and must not be replaced.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return std::fs::write(path, bytes);
    }
    // It is the file that is replaced, and not a link to it.
    let target = std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made as any other file is, so that the user's umask applies.
    let mut new =
        tempfile::Builder::new().prefix(".dnssec-lens-").make_in(folder, |path| std::fs::File::create_new(path))?;
    new.write_all(bytes)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
        new.as_file().sync_all()?;
    }
    new.persist(target).map(drop).map_err(|failure| failure.error)
}
