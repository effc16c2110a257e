//! The heading of a diff's hunk. The marks on its lines, and the lines that it removes, are gone before reading starts.

use crate::input::claim::{Claim, Item};
use crate::input::page::{Line, Page};

/// The lines between two hunks are not shown, and one of them may have named another owner.
pub fn read(_: &Page, line: Line) -> Option<Claim> {
    line.text.starts_with("@@ -").then(|| Claim::of_line(line).with(Item::Owner(None)))
}
