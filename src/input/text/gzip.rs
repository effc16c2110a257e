//! The gzip framing (RFC 1952) around DEFLATE. flate2 has it too, with checksum tables that add 16 KB to the download.

use crc::{CRC_32_ISO_HDLC, Crc};
use miniz_oxide::inflate::stream::{InflateState, MinReset, inflate};
use miniz_oxide::{DataFormat, MZFlush, MZStatus};

pub const MAGIC: [u8; 3] = [0x1F, 0x8B, 8];
static CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// What follows a member's header.
fn past_header(member: &[u8]) -> Option<&[u8]> {
    let (header, mut rest) = member.split_at_checked(10).filter(|(header, _)| header.starts_with(&MAGIC))?;
    let [has_checksum, has_extra, has_name, has_comment] = [2, 4, 8, 16].map(|flag| header[3] & flag != 0);
    if has_extra {
        let (length, extra) = rest.split_first_chunk()?;
        rest = extra.get(u16::from_le_bytes(*length).into()..)?;
    }
    for _ in 0..u8::from(has_name) + u8::from(has_comment) {
        rest = &rest[memchr::memchr(0, rest)? + 1..];
    }
    rest.get(2 * usize::from(has_checksum)..)
}

/// All members' contents, or `None` if one is damaged. Stops once it has more than `room` bytes.
pub fn unpack(mut rest: &[u8], room: usize) -> Option<Vec<u8>> {
    let (mut unpacked, mut buffer) = (Vec::new(), vec![0; 1 << 15]);
    let mut state = InflateState::new_boxed(DataFormat::Raw);
    while !rest.is_empty() {
        rest = past_header(rest)?;
        state.reset_as(MinReset);
        let start = unpacked.len();
        loop {
            let step = inflate(&mut state, rest, &mut buffer, MZFlush::None);
            rest = &rest[step.bytes_consumed..];
            unpacked.extend_from_slice(&buffer[..step.bytes_written]);
            match step.status.ok()? {
                _ if unpacked.len() > room => return Some(unpacked),
                MZStatus::StreamEnd => break,
                _ if step.bytes_consumed + step.bytes_written == 0 => return None,
                _ => {}
            }
        }
        let content = &unpacked[start..];
        let trailer = [CHECKSUM.checksum(content), content.len() as u32].map(u32::to_le_bytes);
        rest = rest.strip_prefix(trailer.as_flattened())?;
    }
    Some(unpacked)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use proptest::prelude::*;

    fn packed(content: &[u8], name: bool, extra: bool) -> Vec<u8> {
        let builder = flate2::GzBuilder::new();
        let builder = if name { builder.filename("zone").comment("signed") } else { builder };
        let builder = if extra { builder.extra([0, 1, 2]) } else { builder };
        let mut encoder = builder.write(Vec::new(), flate2::Compression::fast());
        encoder.write_all(content).unwrap();
        encoder.finish().unwrap()
    }

    proptest! {
        #[test]
        fn reads_what_flate2_writes(members in prop::collection::vec(any::<(Vec<u8>, u8, bool, bool)>(), 1..4)) {
            let contents: Vec<_> = members.iter().map(|(part, times, ..)| part.repeat(9 * *times as usize)).collect();
            let file: Vec<u8> = members.iter().zip(&contents).flat_map(|(m, content)| packed(content, m.2, m.3)).collect();
            prop_assert_eq!(super::unpack(&file, usize::MAX), Some(contents.concat()));
        }

        #[test]
        fn damage_never_gives_other_contents(content: Vec<u8>, at: prop::sample::Index, change in 1..=255u8) {
            let mut file = packed(&content, true, true);
            prop_assert_eq!(super::unpack(&file[..1 + at.index(file.len() - 1)], usize::MAX), None);
            *at.get_mut(&mut file) ^= change;
            prop_assert!(super::unpack(&file, usize::MAX).is_none_or(|unpacked| unpacked == content));
        }
    }
}
