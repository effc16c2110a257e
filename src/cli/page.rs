//! Writes a result as one HTML file: the one-file page with the evidence in it.

use std::path::{Path, PathBuf};

use dnssec_lens::dns::encoding::base64;
use dnssec_lens::link::SharedState;
use dnssec_lens::{Options, SaveFormat, Session};

use super::terminal::Terminal;
use super::{clock, output};

const PAGE: &str = "dnssec-lens.html";

/// The page is built by other tools than the command, and so is not a part of it.
fn find_page() -> Result<Option<String>, String> {
    if let Some(path) = std::env::var_os("DNSSEC_LENS_PAGE").map(PathBuf::from) {
        return std::fs::read_to_string(&path)
            .map(Some)
            .map_err(|error| format!("Cannot read {}: {error}.", path.display()));
    }
    let folder =
        std::env::current_exe().ok().and_then(|command| Some(command.parent()?.to_owned())).unwrap_or_default();
    // Beside the command, as in a release, or where a checkout builds it.
    Ok([folder.join(PAGE), folder.join("../../dist").join(PAGE)]
        .iter()
        .find_map(|path| std::fs::read_to_string(path).ok()))
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn plain_page(session: &Session, options: &Options, evidence: &str) -> Result<String, String> {
    let mut terminal = Terminal::new(false);
    terminal.report(&session.inspect(options, clock())?.report);
    Ok(format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>dnssec-lens</title>\n\
         <style>pre {{ white-space: pre-wrap; overflow-wrap: anywhere }}</style>\n<pre>{}</pre>\n\
         <details><summary>The evidence, to paste into dnssec-lens</summary><pre>{}</pre></details></html>\n",
        escaped(&terminal.text),
        escaped(evidence)
    ))
}

pub fn write(path: &Path, session: &Session, options: &Options) -> Result<(), String> {
    let text = String::from_utf8_lossy(&output::evidence(session, SaveFormat::Text, options, clock())?).into_owned();
    let page = find_page()?;
    let html = match page.as_ref().and_then(|page| page.rsplit_once("</body>")) {
        Some((before, after)) => {
            // The anchors may have come from a key file.
            let anchors = options.anchors.clone().map(dnssec_lens::input::redact);
            let state = SharedState {
                text,
                options: Options { ds: None, anchors, ..options.clone() },
                ..SharedState::default()
            };
            let json = serde_json::to_vec(&state).map_err(|error| error.to_string())?;
            format!("{before}<script type=\"text/plain\" id=\"result\">{}</script></body>{after}", base64(&json))
        }
        None => {
            output::complain(&format!(
                "warning: {PAGE} is not beside the command or in DNSSEC_LENS_PAGE, so the file has only the text report.\n"
            ));
            plain_page(session, options, &text)?
        }
    };
    super::files::replace(path, html.as_bytes())
}
