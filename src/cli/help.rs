//! Each command's examples, and the manual page and shell completions that are made from the grammar.

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::arguments::Arguments;

const NAME: &str = "dnssec-lens";

const EXAMPLES: [(&str, &[&str]); 15] = [
    ("parse", &["parse reply.bin", "parse --format hex records.txt"]),
    ("canonicalize", &["canonicalize example.com.zone"]),
    ("keytag", &["keytag keys.txt"]),
    ("ds", &["ds keys.txt", "ds --digest 4 --origin example.com key-from-host.txt"]),
    ("bitmap", &["bitmap encode A MX RRSIG NSEC", "bitmap decode 0006400100000003"]),
    ("check", &["check dig-output.txt", "check ds.txt keys.txt", "check --from zone --at +7d example.com.zone dsset"]),
    ("checkup", &["checkup example.com", "checkup --file domains.txt --expires-within 3d --format prometheus"]),
    ("lookup", &["lookup www.example.com AAAA --save evidence.txt", "lookup example.com --ds new-ds.txt"]),
    ("probe", &["probe example.com --html report.html", "probe example.com --ns ns1.example.net --ds new-ds.txt"]),
    ("change", &["change old.zone --old-ds ds.txt new.zone new-ds.txt", "change --live example.com new-ds.txt"]),
    ("diff", &["diff monday.txt tuesday.txt"]),
    ("nsec3-hash", &["nsec3-hash www.example.com --salt AABB --iterations 5"]),
    ("types", &["types MX", "types --zone --suffix example.com"]),
    ("completions", &["completions bash > dnssec-lens.bash", "completions zsh > _dnssec-lens"]),
    ("man", &["man > dnssec-lens.1"]),
];

const FIRST_EXAMPLES: [&str; 2] = ["checkup example.com", "check ds.txt keys.txt"];
const EXIT_STATUS: &str = "0, no error found; 1, an error found; 2, could not tell.";

const ENVIRONMENT: [(&str, &str); 4] = [
    ("NO_COLOR", "Turns colour off."),
    ("HTTPS_PROXY, HTTP_PROXY, ALL_PROXY, NO_PROXY", "The proxy for DoH, and the hosts that need none."),
    ("SSL_CERT_FILE, SSL_CERT_DIR", "The certificates to trust for DoH, in place of the system's."),
    ("DNSSEC_LENS_PAGE", "Where dnssec-lens.html is, if it is not beside the command."),
];

fn listed<'a>(examples: impl IntoIterator<Item = &'a &'a str>) -> String {
    examples.into_iter().fold("Examples:".into(), |text, example| format!("{text}\n  {NAME} {example}"))
}

pub fn grammar() -> Command {
    let whole = Arguments::command().after_help(format!("{}\n\nExit status: {EXIT_STATUS}", listed(&FIRST_EXAMPLES)));
    EXAMPLES.into_iter().fold(whole, |grammar, (name, examples)| {
        let with_own_examples = |inner: Command| {
            let start = format!("{name} {} ", inner.get_name());
            inner.after_help(listed(examples.iter().filter(|example| example.starts_with(&start))))
        };
        grammar.mut_subcommand(name, |command| command.after_help(listed(examples)).mut_subcommands(with_own_examples))
    })
}

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    // The grammar itself takes any word, and leaves the refusal to the core.
    let kinds = ["zone", "snippet", "message", "detached", "detached-text", "chain"];
    let mut grammar = grammar().mut_arg("from", |from| from.value_parser(kinds));
    clap_complete::generate(shell, &mut grammar, NAME, &mut script);
    // For bash, the library spells a hyphen in the program's name in two ways that must be the same.
    String::from_utf8_lossy(&script).replace("dnssec__subcmd__lens", "dnssec__lens").into()
}

/// A section of the manual page that is set line for line.
fn section(title: &str, text: &str) -> String {
    // A line that starts with a dot would be a request to roff.
    let line = |line: &str| format!("\\&{}\n", line.replace('\\', "\\e").replace('-', "\\-"));
    format!(".SH {}\n.nf\n{}.fi\n", title.to_uppercase(), text.lines().map(line).collect::<String>())
}

/// One page for all commands, each with its own options and examples.
pub fn manual_page() -> std::io::Result<Vec<u8>> {
    let (grammar, mut page) = (grammar().disable_help_subcommand(true), Vec::new());
    let whole = Man::new(grammar.clone());
    for render in [Man::render_title, Man::render_name_section, Man::render_options_section] {
        render(&whole, &mut page)?;
    }
    let synopsis = section("synopsis", &format!("{NAME} COMMAND [OPTIONS] [ARGUMENTS]\n\n{}", listed(&FIRST_EXAMPLES)));
    let mut page = String::from_utf8_lossy(&page).replace(".SH OPTIONS", &format!("{synopsis}.SH OPTIONS"));
    let mut commands: Vec<&Command> = grammar.get_subcommands().collect();
    commands.sort_by_key(|command| command.get_display_order());
    for command in commands {
        let (name, examples) = (command.get_name(), command.get_after_help().cloned().unwrap_or_default());
        // A wrapped example could not be pasted.
        let without_examples = command.clone().after_help(None).bin_name(format!("{NAME} {name}"));
        page += &section(name, &format!("{}\n{examples}", without_examples.term_width(72).render_long_help()));
    }
    page += &section("environment", &ENVIRONMENT.map(|(names, meaning)| format!("{names}\n    {meaning}\n")).concat());
    page += &section("exit status", EXIT_STATUS);
    Ok(page.into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_argument_is_described() {
        let mut commands = vec![super::grammar()];
        while let Some(command) = commands.pop() {
            for argument in command.get_arguments() {
                assert!(argument.get_help().is_some(), "{command} {}", argument.get_id());
            }
            commands.extend(command.get_subcommands().cloned());
        }
    }

    #[test]
    fn every_command_has_examples_that_its_grammar_takes() {
        for command in super::grammar().get_subcommands() {
            let help = command.get_after_help().unwrap_or_else(|| panic!("{command} has no example")).to_string();
            for example in help.lines().skip(1) {
                let words = example.split_whitespace().take_while(|word| *word != ">");
                assert_eq!(
                    super::grammar().try_get_matches_from(words).unwrap().subcommand_name(),
                    Some(command.get_name())
                );
            }
        }
    }
}
