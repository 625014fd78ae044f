//! Which columns hold the frequency and the level, by a table's titles.

use super::cells::split;
use crate::formats::text::find_choice;
use anyhow::{Result, ensure};

/// The column to read, by how its name starts, best first.
const LEVEL_NAMES: [&str; 8] = ["equalization", "spl", "gain", "ampl", "raw", "db", "mag", "level"];

pub struct Columns {
    pub names: Vec<String>,
    pub frequency: usize,
    pub level: usize,
    pub hz_per_unit: f64,
}

fn cells(title: &str) -> Vec<String> {
    let title = title.trim_start_matches(['*', '#', ';', '%', '/', ' ']).to_lowercase();
    let title = title.replace(" (", "(").replace(" [", "[");
    // "Frequency Step: 1/48 octave" names no columns.
    let cells = if title.contains(':') { Vec::new() } else { split(&title, 0).cells };
    cells.iter().map(|it| it.replace(char::is_control, "")).collect()
}

fn is_frequency(name: &str) -> bool {
    name.starts_with("freq") || ["hz", "khz", "f"].contains(&name)
}

/// The columns' names, and the row that lies between them and the data, if one does: their units,
/// or a broken first row.
fn names_and_units(titles: &[&str]) -> [Vec<String>; 2] {
    let mut upwards = titles.iter().rev().map(|title| cells(title));
    let [last, above] = [0; 2].map(|_| upwards.next().unwrap_or_default());
    let has = |names: &[String], start: &str| names.iter().any(|name| name.starts_with(start));
    let is_header = has(&above, "freq") && LEVEL_NAMES.iter().any(|it| has(&above, it));
    if is_header && above.len() == last.len() && !has(&last, "freq") {
        return [above, last];
    }
    let is_header = last.len() > 1 && last.iter().any(|name| is_frequency(name));
    [if is_header { last } else { Vec::new() }, Vec::new()]
}

impl Columns {
    /// With no names, they are the first two.
    pub fn find(titles: &[&str], choice: Option<&str>) -> Result<Self> {
        let [names, units] = names_and_units(titles);
        let frequency = names.iter().position(|name| is_frequency(name)).unwrap_or(0);
        let named = |prefix: &&str| names.iter().position(|name| name.starts_with(prefix));
        let level = match choice.filter(|_| names.len() > 2) {
            Some(choice) => find_choice(&names, choice)?,
            None => LEVEL_NAMES.iter().find_map(named).unwrap_or(usize::from(frequency == 0)),
        };
        let says = |column: usize, word: &str| {
            [&names, &units].iter().any(|row| row.get(column).is_some_and(|it| it.contains(word)))
        };
        let is_impedance = says(level, "ohm") || says(level, "imped");
        ensure!(!is_impedance, "it holds impedance, not a frequency response");
        ensure!(level != frequency, "the frequency column cannot be the level too");
        let hz_per_unit = if says(frequency, "khz") { 1000.0 } else { 1.0 };
        Ok(Self { names, frequency, level, hz_per_unit })
    }
}
