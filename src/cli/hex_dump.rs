//! The annotated dump of `--format hex`.

use std::fmt::Write;

use dnssec_lens::display::Dump;
use dnssec_lens::dns::Field;
use dnssec_lens::dns::words::printable;

const BYTES_PER_LINE: usize = 16;

fn write_field(out: &mut String, hex: &str, field: &Field, depth: usize) {
    let shortened: String = field.value.chars().take(72).collect();
    let ellipsis = if shortened.len() < field.value.len() { "…" } else { "" };
    let mark = if field.faulty { "!! " } else { "" };
    let value = if field.faulty { field.value.clone() } else { shortened + ellipsis };
    let mut label = printable(&format!("{:depth$}{mark}{}: {value}", "", field.label, depth = depth * 2));
    let has_byte_children = field.children.iter().any(|child| child.bits.is_none());
    if has_byte_children || field.bits.is_some() || field.start == field.end {
        let _ = writeln!(out, "{:55}{label}", "");
    } else {
        for start in field.range().step_by(BYTES_PER_LINE) {
            let line = start..field.end.min(start + BYTES_PER_LINE);
            let bytes: Vec<&str> = line.filter_map(|at| hex.get(2 * at..2 * at + 2)).collect();
            let text = format!("{start:04x}  {:47}  {}", bytes.join(" ").to_lowercase(), std::mem::take(&mut label));
            let _ = writeln!(out, "{}", text.trim_end());
        }
    }
    // A bitmap has up to 256 bits, and only those that are set say anything.
    for child in field.children.iter().filter(|child| child.type_number.is_none() || child.value == "1") {
        write_field(out, hex, child, depth + 1);
    }
}

pub fn render(title: &str, dump: &Dump) -> String {
    let mut out = format!("; {}\n", printable(title));
    dump.fields.iter().for_each(|field| write_field(&mut out, &dump.hex, field, 0));
    out
}
