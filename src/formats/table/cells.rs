//! Cuts a row into cells and reads their numbers, whatever the separator and the decimal mark.

use crate::formats::text::number;

/// More than any real table has, and few enough to keep a row's cost bounded.
const MAX_CELLS: usize = 64;

pub struct Row<'a> {
    pub cells: Vec<&'a str>,
    /// Only bare commas part the cells, so some of them could be decimal commas.
    pub has_bare_commas: bool,
}

fn is_unit(cell: &str) -> bool {
    ["hz", "db"].iter().any(|unit| cell.eq_ignore_ascii_case(unit))
}

/// `columns` is how many the table is known to have, or 0.
pub fn split(line: &str, columns: usize) -> Row<'_> {
    let mut in_quotes = false;
    let outside_quotes = |c: char| {
        in_quotes ^= c == '"';
        c == ',' && !in_quotes
    };
    let has_gaps = line
        .split_whitespace()
        .filter(|word| !is_unit(word.trim_end_matches(',')))
        .nth(1)
        .is_some();
    let has_numbers_apart =
        has_gaps && line.split_whitespace().take(2).all(|it| cell_number(it).is_some());
    let mut has_bare_commas = false;
    let cells: Box<dyn Iterator<Item = &str>> = match line.chars().find(|c| ";\t|".contains(*c)) {
        Some(separator) => {
            Box::new(line.split(separator).map(|cell| cell.trim().trim_end_matches(',')))
        }
        None if line.contains('"') && line.contains(',') && !line.contains("\" ") => {
            Box::new(line.split(outside_quotes))
        }
        None if line.contains(", ") => Box::new(line.split(", ")),
        None if has_numbers_apart || !line.contains(',') => Box::new(line.split_whitespace()),
        None => {
            has_bare_commas = true;
            Box::new(line.split(','))
        }
    };
    let cells = cells.map(|cell| cell.trim().trim_matches('"').trim());
    let is_row = crate::formats::text::starts_with_number(line);
    let is_kept = |cell: &&str| !(is_row && is_unit(cell));
    let mut cells: Vec<_> = cells.filter(is_kept).take(MAX_CELLS).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    // Tabs are also doubled to line columns up.
    if cells.len() > columns && line.contains('\t') {
        cells.retain(|cell| !cell.is_empty());
    }
    Row { cells, has_bare_commas }
}

/// A cell's number, with a unit such as `Hz`, `k` or `dB`, and with grouped thousands where both
/// marks show which is which.
pub fn cell_number(cell: &str) -> Option<f64> {
    if let Some(plain) = number(cell) {
        return Some(plain);
    }
    let digits = cell.trim_end_matches(|c: char| c.is_alphabetic());
    let factor = match cell[digits.len()..].to_lowercase().as_str() {
        "" | "hz" | "db" => 1.0,
        "k" | "khz" => 1000.0,
        _ => return None,
    };
    let mut digits = digits.trim().replace(['\u{a0}', '\''], "");
    if let (Some(period), Some(comma)) = (digits.rfind('.'), digits.rfind(',')) {
        let (group, decimal) = (period.min(comma), period.max(comma));
        (decimal == group + 4).then(|| digits.remove(group))?;
    }
    Some(number(&digits)? * factor).filter(|value| value.is_finite())
}

/// The mark in a cell such as `1,000` or `12.500`, which could be either a decimal mark or a
/// thousands separator.
pub fn doubtful_mark(cell: &str) -> Option<char> {
    let at = cell.find(['.', ','])?;
    let all_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, rest) = (&cell[..at], &cell[at + 1..]);
    let fits = (1..=2).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3;
    (fits && all_digits(whole) && all_digits(rest)).then(|| char::from(cell.as_bytes()[at]))
}
