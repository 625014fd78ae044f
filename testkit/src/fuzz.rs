//! A seeded mutation fuzzer for readers of text.

use fastrand::Rng;

const AWKWARD: [&str; 30] = [
    "0",
    "-0",
    "1",
    "-1",
    "1e308",
    "-1e308",
    "1e-320",
    "1e999",
    "1e39",
    "NaN",
    "inf",
    "null",
    "4294967296",
    "0.0000001",
    "1.000",
    "24000",
    "1,5",
    "\"",
    "\\",
    "[",
    "{",
    "<a>",
    ";",
    ":",
    "\t",
    "\n",
    "\0",
    "é",
    "\u{feff}",
    " ",
];

/// `KNOTLINE_FUZZ_FACTOR` makes a run that many times as long.
pub fn fuzz_rounds(quick: usize) -> usize {
    quick * std::env::var("KNOTLINE_FUZZ_FACTOR").ok().and_then(|it| it.parse().ok()).unwrap_or(1)
}

/// A few changes to `seed`, most of them to its numbers, so that the result often still parses.
pub fn mutate(seed: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..=bytes.len());
        let end = bytes.len().min(start + random.usize(..40));
        let awkward = AWKWARD[random.usize(..AWKWARD.len())].bytes();
        match random.u8(..12) {
            0 => bytes.truncate(start),
            1 => drop(bytes.drain(start..end)),
            2 => drop(bytes.splice(start..start, bytes[start..end].repeat(random.usize(1..20)))),
            3 => bytes.insert(start, random.u8(..)),
            4 => drop(bytes.splice(start..start, awkward)),
            _ => {
                let run = |from: usize, is_in: fn(&u8) -> bool| {
                    from + bytes[from..].iter().take_while(|it| is_in(it)).count()
                };
                let number = run(start, |it| !it.is_ascii_digit());
                bytes.splice(number..run(number, |it| it.is_ascii_digit() || *it == b'.'), awkward);
            }
        }
    }
    bytes
}
