//! A shell's prompt with a command. It ends the output before it, and says what was asked for in the output after it.

use super::tool_lines::command;
use crate::input::claim::{Claim, Item};
use crate::input::exchange::{Command, Event, Prints};
use crate::input::page::{Line, Page};
use crate::input::text::blob::{has_long_value, range_in};

/// These names mean a command even without a prompt.
const TOOLS: [&str; 7] = ["dig", "kdig", "drill", "delv", "sdig", "nslookup", "resolvectl"];
const PROMPT_MARKS: [char; 7] = ['$', '#', '%', '>', '❯', '➜', '»'];

fn dns_command(page: &Page, line: &str) -> Option<Command> {
    let is_tool = |word: &&str| word.rsplit('/').next().is_some_and(|name| name == "host" || TOOLS.contains(&name));
    let word = line.split_ascii_whitespace().take(8).find(is_tool)?;
    let tool = word.rsplit('/').next()?;
    let range = range_in(line, word);
    let before = line[..range.start].trim_end().trim_end_matches("sudo").trim_end();
    let was_run = before.ends_with(PROMPT_MARKS) || before.starts_with('➜');
    if !was_run && (!before.is_empty() || tool == "host") {
        return None;
    }
    let arguments = line[range.end..].trim_start();
    let mut command =
        Command { was_run, ..command(page.registry, arguments.strip_prefix("query ").unwrap_or(arguments)) };
    // Only these two print a reply's records just as their options say.
    if !matches!(tool, "dig" | "kdig") {
        command.prints = Prints::Whole;
    }
    Some(command)
}

fn is_other_command(line: &str) -> bool {
    let mut words = line.split_ascii_whitespace();
    let is_prompt =
        words.next().is_some_and(|first| first == "$" || (first.contains('@') && first.ends_with(['$', '#'])));
    // A command may hold a record, which is for other readers.
    is_prompt && !has_long_value(line)
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let command = dns_command(page, line.text).or_else(|| is_other_command(line.text).then(Command::default))?;
    let event = Event::Command(command, page.place(line.range()));
    Some(Claim::of_line(line).with_events([event]).with(Item::PassedOver(line.range())))
}
