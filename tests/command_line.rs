//! The command as scripts and people meet it.

mod common;

use std::io::Write;
use std::process::{Command, Stdio};

use common::signer::*;

/// The exit status, standard output and standard error.
fn run(arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dnssec-lens"));
    let mut child = command
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that needs no input may be gone before it is written.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn key() -> Signer {
    Signer::new("example.", 1)
}

#[test]
fn a_report_reads_like_a_compiler_s() {
    let input = key().dnskey() + &key().with_flags(256).ds() + "www.example. 300 IN A 192.0.2.300\n";
    let (status, output, _) = run("check --at 20261220120000", &input);
    assert_eq!(status, 1);
    insta::assert_snapshot!(output);
}

#[test]
fn a_chain_is_told_step_by_step() {
    let arguments = "check tests/data/stored/denial-1.txt --anchor tests/data/stored/anchor.txt";
    insta::assert_snapshot!(run(arguments, "").1);
    insta::assert_snapshot!(
        "markdown",
        run(&format!("{} --format markdown", arguments.replace("denial", "absent")), "")
            .1
            .replace(env!("CARGO_PKG_VERSION"), "VERSION")
    );
}

#[test]
fn the_hex_format_labels_every_field() {
    insta::assert_snapshot!(
        run("parse --format hex", &(key().dnskey() + "example. 60 IN NSEC a.example. A TYPE1234")).1
    );
}

#[test]
fn small_commands_print_one_line_each() {
    let (tag, ds) = (key().tag(), key().ds().replace(" 300 ", " "));
    assert_eq!(run("keytag", &key().dnskey()), (0, format!("example. {tag} 15 257\n"), String::new()));
    assert_eq!(run("ds -", &key().dnskey()).1, ds);
    assert_eq!(run("bitmap encode MX A", "").1, "00024001\n");
    assert_eq!(run("bitmap decode 00024001", "").1, "A MX\n");
    assert_eq!(
        run("nsec3-hash example --salt aabbccdd --iterations 12", "").1,
        "0P9MHAVEQVM6T7VBL5LOP2U3T2RP3TOM example.\n"
    );
    assert!(run("types 15", "").1.starts_with("MX:15:A"));
}

#[test]
fn a_format_that_a_command_lacks_is_refused() {
    for arguments in ["keytag --format chain", "parse --format markdown"] {
        let (status, output, complaint) = run(arguments, &key().dnskey());
        assert!(status == 2 && output.is_empty() && complaint.contains("This command prints"), "{arguments}");
    }
}

#[test]
fn ds_says_when_no_key_qualifies() {
    let (status, output, complaint) = run("ds", &key().with_flags(256).dnskey());
    assert!(status == 2 && output.is_empty() && complaint.contains("--all"));
    assert_eq!(run("ds --all --digest 2 --digest 4", &key().with_flags(256).dnskey()).1.lines().count(), 2);
}

#[test]
fn json_comes_with_every_exit_status() {
    let signed = key().signed_keys();
    let cases = [
        ("check --json --at 20261220120000", signed.as_str(), 0),
        ("check --json --at 2040-01-01T00:00:00Z", &signed, 1),
        ("check --json", "", 2),
        ("check --json --at tomorrow", &signed, 2),
        ("check --json no-such-file", "", 2),
        ("check --json --no-such-option", "", 2),
        ("check --json --name www.example", &signed, 2),
        ("lookup --json example --doh nonsense", "", 2),
    ];
    for (arguments, input, expected) in cases {
        let (status, output, _) = run(arguments, input);
        let report: serde_json::Value = serde_json::from_str(&output).expect(arguments);
        assert_eq!(status, expected, "{arguments}");
        assert!(
            report["verdict"].is_string() && report["summary"].is_string() && report["findings"][0]["code"].is_string()
        );
    }
}

#[test]
fn a_relative_time_asks_about_next_week() {
    let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64 - common::NOW;
    let keys = key().during(now - DAY, now + 5 * DAY).signed_keys();
    assert_eq!((run("check", &keys).0, run("check --at +7d", &keys).0), (0, 1));
}

#[test]
fn diff_lists_what_came_and_went() {
    let (status, output, _) = run(
        "diff tests/data/stored/secure-1.txt tests/data/stored/absent-1.txt --anchor tests/data/stored/anchor.txt",
        "",
    );
    assert!(status == 1 && output.starts_with("The verdict goes from secure to bogus."));
    assert!(output.contains("\n- ecdsa.test. DS ") && output.contains("\n+ no-signature.test. DNSKEY "));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let input = "a.example. 1 IN TXT \"\x1b]0;x\x07\u{9b}2J\u{202e}\"\nb.example. 1 IN A \"\x1b[2J\u{9b}\u{202e}\"\n";
    for arguments in
        ["parse", "parse --format hex", "check", "check --json", "check --format markdown", "check --origin \x1b[2J..x"]
    {
        let (_, output, complaint) = run(arguments, input);
        let shown = output + &complaint;
        assert!(!shown.is_empty() && !shown.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{arguments}");
    }
}

#[test]
fn markup_in_names_stays_text_in_markdown() {
    let output = run(
        "check --format markdown --from zone",
        "<b>[x]*.example. 1 IN DS 1 13 2 00\na\\@b.example. 1 CNAME a\\@b.example.",
    )
    .1;
    assert!(
        output.contains(r"\<b\>\[x\]\*.example ") && output.contains(r"` a\@b.example `") && !output.contains("<b>"),
        "{output}"
    );
}

#[test]
fn the_manual_page_and_the_completions_have_every_command() {
    for words in [&["man"][..], &["completions", "bash"], &["completions", "zsh"], &["completions", "fish"]] {
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_dnssec-lens")).args(words).output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap().replace("\\-", "-");
        assert!(["checkup", "probe", "root-hints", "nsec3-hash"].iter().all(|word| text.contains(word)), "{words:?}");
    }
}

#[test]
fn wide_characters_are_underlined_by_their_width() {
    let (_, output, _) = run("check", "a.example. 1 IN NAPTR 1 1 \"日本\" \"\" \"\" . 語\n");
    let lines: Vec<&str> = output.lines().filter(|line| line.starts_with("   | ")).collect();
    // Each of the three takes two columns.
    assert_eq!((lines[1].len(), lines[1].trim_start_matches([' ', '|'])), (lines[0].chars().count() + 3, "^^"));
}

#[test]
fn bash_completes_options_and_values_after_a_command() {
    let completions = run("completions bash", "").1;
    for (words, expected) in [
        ("check --anc", "--anchor"),
        ("check --from zo", "zone"),
        ("check --format mark", "markdown"),
        ("bitmap de", "decode"),
    ] {
        let script = format!(
            "{completions}\nCOMP_WORDS=(dnssec-lens {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            $(complete -p dnssec-lens | grep -o '_dnssec[^ ]*') dnssec-lens ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD - 1]}}; echo ${{COMPREPLY[@]}}"
        );
        let output = Command::new("bash").args(["--norc", "-c", &script]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), expected);
    }
}

#[test]
fn a_domain_given_for_a_file_leads_to_checkup() {
    assert!(run("check shop.test", "").2.contains("use checkup"));
    assert!(!run("check missing.zone", "").2.contains("use checkup"));
}

#[test]
fn an_empty_file_of_anchors_is_not_taken_for_the_built_in_ones() {
    let (status, _, complaint) = run("check --anchor /dev/null", &key().dnskey());
    assert_eq!((status, complaint.as_str()), (2, "error: The file for --anchor is empty.\n"));
}

/// Runs a lookup that gets NXDOMAIN at once, with a limit on the size of files as a full disk sets one.
#[cfg(unix)]
fn save_over(old: Option<&str>, limit: &str) -> (String, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("evidence.txt");
    old.inspect(|old| std::fs::write(&path, old).unwrap());
    let server = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = server.local_addr().unwrap();
    std::thread::spawn(move || {
        let mut message = [0; 512];
        while let Ok((length, client)) = server.recv_from(&mut message) {
            (message[2], message[3]) = (0x81, 0x83);
            server.send_to(&message[..length], client).unwrap();
        }
    });
    let script =
        format!("trap '' XFSZ; ulimit -f {limit}; exec \"$0\" lookup www.shop.test --server {address} --save \"$1\"");
    let output =
        Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_dnssec-lens")]).arg(&path).output().unwrap();
    let files =
        std::fs::read_dir(folder.path()).unwrap().map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    (String::from_utf8(output.stderr).unwrap(), files.collect())
}

#[test]
#[cfg(unix)]
fn saving_replaces_a_file_only_with_a_complete_one() {
    let (complaint, files) = save_over(Some("old evidence"), "1");
    assert!(complaint.contains("Cannot write"), "{complaint}");
    assert_eq!(files, ["old evidence"]);
    for old in [None, Some("old evidence")] {
        let (_, files) = save_over(old, "unlimited");
        assert!(files.len() == 1 && files[0].contains("NXDOMAIN") && files[0].ends_with("dnssec-lens.\n"), "{files:?}");
    }
}

#[test]
fn a_lookup_that_reached_no_resolver_overwrites_nothing() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "old evidence").unwrap();
    let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let (status, _, complaint) =
        run(&format!("lookup shop.test --doh http://{closed}/ --save {}", file.path().display()), "");
    assert!(status == 2 && complaint.contains("was left as it is"), "{complaint}");
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "old evidence");
}
