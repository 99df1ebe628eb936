//! Damaged files.

use super::dumps::mrt_dump;
use super::*;

/// Damages a file in many ways. Whatever is still read must be a table that writes and reads back.
pub fn survives_mangling(content: &[u8], rng: &mut fastrand::Rng) {
    let scraps: [&[u8]; 16] = [
        b"\n",
        b" ",
        b"\"",
        b"[",
        b"]",
        b"(",
        b"/",
        b"::",
        b"*",
        b",",
        b"\xc3\xa9",
        b"\xff",
        b"\x08",
        b"-",
        b"999",
        b"\x1b[",
    ];
    for _ in 0..250 {
        let mut bytes = content.to_vec();
        for _ in 0..rng.usize(1..5) {
            let start = rng.usize(..=bytes.len());
            let end = bytes.len().min(start + [0, 1, 8, 200][rng.usize(..4)]);
            bytes.splice(
                start..end,
                if rng.bool() { scraps[rng.usize(..scraps.len())].to_vec() } else { Vec::new() },
            );
        }
        if let Ok(Loaded { document, .. }) =
            load_with(&bytes, &ReadOptions { skip_bad: rng.bool(), ..ReadOptions::default() })
        {
            let text = written(&document, OutputFormat::Text, None);
            let again = read(text.clone())
                .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(&text)));
            assert!(
                again.tables[0].forwards_like(&document.tables[0]),
                "{}",
                String::from_utf8_lossy(&text)
            );
        }
    }
}

#[test]
fn no_mangled_file_panics() {
    let (mut rng, document) = (fastrand::Rng::with_seed(1), read(VERSION_1_RON).unwrap());
    let examples = [
        include_bytes!("../../../tables/ranges.txt").to_vec(),
        include_bytes!("../../../tables/exercise-16bit.txt").to_vec(),
        mrt_dump(),
    ];
    for content in
        OUTPUTS.map(|format| written(&document, format, None)).into_iter().chain(examples)
    {
        survives_mangling(&content, &mut rng);
    }
}
