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
    ("check", &["check dig-output.txt", "check ds.txt keys.txt", "check --at +7d example.com.zone dsset"]),
    ("checkup", &["checkup example.com", "checkup --file domains.txt --expires-within 3d --format prometheus"]),
    ("lookup", &["lookup www.example.com AAAA --save evidence.txt", "lookup example.com --ds new-ds.txt"]),
    ("probe", &["probe example.com --html report.html", "probe example.com --ns ns1.example.net --ds new-ds.txt"]),
    ("change", &["change before.txt new.zone dsset", "change --live example.com new-ds.txt"]),
    ("diff", &["diff monday.txt tuesday.txt"]),
    ("nsec3-hash", &["nsec3-hash www.example.com --salt AABB --iterations 5"]),
    ("types", &["types MX", "types --zone --suffix example.com"]),
    ("completions", &["completions bash > ~/.local/share/bash-completion/completions/dnssec-lens"]),
    ("man", &["man > dnssec-lens.1"]),
];

pub fn grammar() -> Command {
    EXAMPLES.into_iter().fold(Arguments::command(), |grammar, (name, examples)| {
        let lines: String = examples.iter().map(|example| format!("\n  {NAME} {example}")).collect();
        grammar.mut_subcommand(name, |command| command.after_help(format!("Examples:{lines}")))
    })
}

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar(), NAME, &mut script);
    script
}

/// One page for all commands, each with its own options and examples.
pub fn manual_page() -> std::io::Result<Vec<u8>> {
    let (grammar, mut page) = (grammar().disable_help_subcommand(true), Vec::new());
    let whole = Man::new(grammar.clone());
    for render in [Man::render_title, Man::render_name_section, Man::render_options_section, Man::render_extra_section]
    {
        render(&whole, &mut page)?;
    }
    let mut page = String::from_utf8_lossy(&page)
        .replace(".SH OPTIONS", &format!(".SH SYNOPSIS\n{NAME} COMMAND [OPTIONS] [ARGUMENTS]\n.SH OPTIONS"))
        .replace(".SH EXTRA", ".SH NOTES");
    for command in grammar.get_subcommands() {
        let help = command.clone().bin_name(format!("{NAME} {}", command.get_name())).term_width(72).render_long_help();
        // A line that starts with a dot would be a request to roff.
        let lines: String = help
            .to_string()
            .lines()
            .map(|line| format!("\\&{}\n", line.replace('\\', "\\e").replace('-', "\\-")))
            .collect();
        page += &format!(".SH {}\n.nf\n{lines}.fi\n", command.get_name().to_uppercase());
    }
    Ok(page.into())
}

#[cfg(test)]
mod tests {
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
