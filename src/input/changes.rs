//! Text that shows a change. What it removes is not going to be published, and so is not read.

const PLAN_HEADINGS: [&str; 3] = [" will be updated in-place", " will be destroyed", " must be replaced"];

#[derive(Clone, Copy)]
pub enum Changes {
    Diff,
    /// Terraform's.
    Plan,
    /// A script for nsupdate.
    Update,
}

impl Changes {
    pub fn of(text: &str) -> Option<Self> {
        text.lines().take(500).map(|line| line.trim_matches(['>', ' ', '\r'])).find_map(|line| match line {
            _ if line.starts_with("@@ -") => Some(Self::Diff),
            _ if line.starts_with("# ") && PLAN_HEADINGS.iter().any(|heading| line.ends_with(heading)) => {
                Some(Self::Plan)
            }
            _ => line.starts_with("update del").then_some(Self::Update),
        })
    }

    /// How much of the start of a line is a mark, or is removed.
    pub fn length_to_drop(self, line: &str) -> usize {
        let starts = |text: &str, marks: &[&str]| marks.iter().any(|mark| text.starts_with(mark));
        let is_dropped = match self {
            Self::Diff => starts(line, &["-", "+++ ", "@@ ", "diff ", "index "]),
            Self::Plan => starts(line.trim_start(), &["- "]),
            Self::Update => starts(line.trim_start(), &["update del"]),
        };
        match self {
            _ if is_dropped => line.trim_end().len(),
            Self::Diff => usize::from(starts(line, &["+", " "])),
            _ => 0,
        }
    }
}
