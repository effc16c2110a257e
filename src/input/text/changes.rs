//! Text that shows a change. What it removes is not going to be published, and so is not read.

use std::ops::Range;

use crate::dns::encoding::decimal;

pub struct Changes {
    kind: Kind,
    /// Whether the last line was a part of the change, and not text around it.
    is_in_change: bool,
}

enum Kind {
    /// With the number of lines that are still to come in the hunk, before the change and after it.
    Diff([usize; 2]),
    /// Terraform's.
    Plan,
    /// A script for nsupdate.
    Update,
}

/// The two line counts of `@@ -1,2 +1,3 @@`.
fn hunk_size(line: &str) -> Option<[usize; 2]> {
    let (before, after) = line.strip_prefix("@@ -")?.split_once(" @@")?.0.split_once(" +")?;
    let count = |range: &str| range.split_once(',').map_or(Some(1), |(_, count)| decimal(count));
    Some([count(before)?, count(after)?])
}

fn is_plan_heading(line: &str) -> bool {
    line.strip_prefix("# ").and_then(|rest| rest.split_once(' ')).is_some_and(|(resource, action)| {
        resource.contains('.')
            && ["will be updated in-place", "will be destroyed", "must be replaced"].contains(&action)
    })
}

fn is_deletion(line: &str) -> bool {
    line.starts_with("update delete ") || line.starts_with("update del ")
}

/// How many bytes at the start of a diff's line are not part of the new file.
fn removed_from_diff(line: &str, [before, after]: &mut [usize; 2]) -> usize {
    let (in_before, in_after) = match line.bytes().next() {
        Some(b'-') if *before > 0 => (1, 0),
        Some(b'+') if *after > 0 => (0, 1),
        // Mail drops the space that marks an empty line.
        Some(b' ') | None if *before > 0 && *after > 0 => (1, 1),
        _ => {
            let size = hunk_size(line);
            [*before, *after] = size.unwrap_or_default();
            let is_heading = ["--- ", "+++ ", "diff --git "].iter().any(|mark| line.starts_with(mark))
                || (line.starts_with("index ") && line.contains(".."));
            return if is_heading { line.len() } else { 0 };
        }
    };
    (*before, *after) = (*before - in_before, *after - in_after);
    if in_after == 0 { line.len() } else { line.len().min(1) }
}

impl Changes {
    pub fn of(text: &str) -> Option<Self> {
        let kind = text.lines().take(500).map(|line| line.trim_matches(['>', ' ', '\r'])).find_map(|line| match line {
            _ if hunk_size(line).is_some() => Some(Kind::Diff([0, 0])),
            _ if is_plan_heading(line) => Some(Kind::Plan),
            _ => (is_deletion(line) || line.starts_with("update add ")).then_some(Kind::Update),
        });
        Some(Self { kind: kind?, is_in_change: false })
    }

    pub fn is_in_change(&self) -> bool {
        self.is_in_change
    }

    /// The part of the next line that is a mark, or is removed.
    pub fn removed(&mut self, line: &str) -> Range<usize> {
        let (line, words) = (line.trim_end(), line.trim());
        self.is_in_change = match self.kind {
            Kind::Diff(left) => left != [0, 0],
            // A resource starts at its heading, and ends at the line that sums the plan up.
            Kind::Plan => is_plan_heading(words) || (self.is_in_change && !words.starts_with("Plan: ")),
            Kind::Update => words.starts_with("update "),
        };
        match &mut self.kind {
            Kind::Diff(left) => 0..removed_from_diff(line, left),
            Kind::Plan if words.starts_with("- \"") || (words.starts_with("- ") && words.contains(" = ")) => {
                0..line.len()
            }
            Kind::Plan => match line.find("= ").zip(line.rfind("-> ")).filter(|(equals, arrow)| equals < arrow) {
                Some((equals, arrow)) => equals + 2..arrow + 3,
                None => 0..0,
            },
            Kind::Update if is_deletion(words) => 0..line.len(),
            Kind::Update => 0..0,
        }
    }
}
