//! The saved format of documents, presets and copied points.

use super::params::Domain;
use super::{Axis, Document, Drawing, Id, LANES, PATTERNS, Patch, Point, Slot, Values};
use crate::curve::{Limit, MAX_POINTS, Slopes};
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

const FORMAT: u64 = 1;

/// Several times what thirteen full drawings need.
const MAX_BYTES: usize = 16 << 20;

const MAX_NAME_CHARS: usize = 200;

#[derive(Serialize, Deserialize)]
struct SavedPoint {
    x: f64,
    y: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lane: Option<i64>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct SavedDrawing {
    points: Option<Vec<SavedPoint>>,
    slopes: Slopes,
    limit: Limit,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Saved {
    format: u64,
    name: String,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    params: BTreeMap<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    patterns: Option<Vec<SavedDrawing>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    eq: Option<SavedDrawing>,
}

impl SavedDrawing {
    fn of(drawing: &Drawing) -> Self {
        let saved = |p: &Point| SavedPoint { x: p.x, y: p.y, lane: p.lane.map(i64::from) };
        let points = Some(drawing.points.iter().map(saved).collect());
        Self { points, slopes: drawing.slopes, limit: drawing.limit }
    }

    fn read_into(self, drawing: &mut Drawing, axis: Axis) -> Result<()> {
        (drawing.slopes, drawing.limit) = (self.slopes, self.limit);
        let Some(points) = self.points else { return Ok(()) };
        let count = points.len();
        ensure!(count <= MAX_POINTS, "it has {count} points, and {MAX_POINTS} is the most");
        drawing.points.clear();
        for (SavedPoint { x, y, lane }, number) in points.into_iter().zip(1..) {
            for (name, value, [low, high]) in [("x", x, axis.x_range()), ("y", y, axis.y_range())] {
                let inside = (low..=high).contains(&value);
                ensure!(inside, "point {number} has {name} = {value:?}, outside {low} to {high}");
            }
            if let Some(lane) = lane.filter(|lane| !(1..=LANES as i64).contains(lane)) {
                bail!("point {number} is on lane {lane}, and lanes go from 1 to {LANES}");
            }
            drawing.points.push(Point { lane: lane.map(|lane| lane as u8), ..Point::new(x, y) });
        }
        drawing.sort();
        Ok(())
    }
}

impl Saved {
    fn of(document: &Document) -> Self {
        let used = document.patterns.iter().rposition(|pattern| *pattern != Drawing::default());
        let patterns = &document.patterns[..=used.unwrap_or(0)];
        Self {
            format: FORMAT,
            name: document.name.clone(),
            params: BTreeMap::new(),
            patterns: Some(patterns.iter().map(SavedDrawing::of).collect()),
            eq: Some(SavedDrawing::of(&document.eq)),
        }
    }

    /// The version is read by itself first, as a newer format may differ in any other way.
    fn parse(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            format: Option<u64>,
        }
        ensure!(text.len() <= MAX_BYTES, "it is larger than 16 MB");
        let version: Version = serde_json::from_str(text).context("it is not a Knotline file")?;
        match version.format {
            None | Some(0) => bail!("it has no `format` number, so it is not a Knotline file"),
            Some(FORMAT) => Ok(serde_json::from_str(text)?),
            Some(newer) => bail!(
                "it is in format {newer}, from a newer Knotline; this one reads format {FORMAT}"
            ),
        }
    }

    fn into_document(self) -> Result<Document> {
        let name = self.name.chars().filter(|c| !c.is_control()).take(MAX_NAME_CHARS).collect();
        let mut document = Document { name, ..Document::default() };
        let patterns = self.patterns.unwrap_or_default();
        let count = patterns.len();
        ensure!(count <= PATTERNS, "it has {count} patterns, and {PATTERNS} is the most");
        for (index, saved) in patterns.into_iter().enumerate() {
            let read = saved.read_into(&mut document.patterns[index], Axis::Envelope);
            read.with_context(|| format!("pattern {}", index + 1))?;
        }
        if let Some(saved) = self.eq {
            saved.read_into(&mut document.eq, Axis::Eq).context("the EQ curve")?;
        }
        check_lanes(&mut document)?;
        Ok(document)
    }
}

/// A lane is one point's position, so two points cannot hold it; the halves of a corner are one.
fn check_lanes(document: &mut Document) -> Result<()> {
    let mut holders = BTreeMap::new();
    for slot in Slot::all() {
        for point in &mut document[slot].points {
            let Some(lane) = point.lane else { continue };
            let place = (slot, point.x, point.y);
            match holders.insert((slot == Slot::Eq, lane), place) {
                None => {}
                Some(other) if other == place => point.lane = None,
                Some(_) if slot == Slot::Eq => bail!("two EQ points are on lane {lane}"),
                Some(_) => {
                    bail!("two envelope points are on lane {lane}; patterns share the lanes")
                }
            }
        }
    }
    Ok(())
}

fn json_text(value: &impl Serialize) -> String {
    // Plain structs with string keys always serialise.
    serde_json::to_string(value).unwrap_or_default()
}

impl Document {
    pub fn from_json(text: &str) -> Result<Self> {
        Saved::parse(text)?.into_document()
    }

    pub fn to_json(&self) -> String {
        json_text(&Saved::of(self))
    }
}

impl Patch {
    pub fn from_json(text: &str) -> Result<Self> {
        let mut saved = Saved::parse(text)?;
        let params = std::mem::take(&mut saved.params);
        let mut patch = Patch { document: saved.into_document()?, values: Values::default() };
        patch.lead_lanes();
        for (key, value) in params {
            let text = match value {
                Value::String(text) => text,
                other => other.to_string(),
            };
            patch.values.assign(&key, &text)?;
        }
        Ok(patch)
    }

    /// Lanes are saved as the positions of their points, and defaults are left out.
    pub fn to_json(&self) -> String {
        let mut patch = self.clone();
        patch.follow_lanes();
        let mut saved = Saved::of(&patch.document);
        for id in Id::all().filter(|id| id.is_preset_control()) {
            let (spec, real) = (id.spec(), self.values.get(id));
            let value = match spec.domain {
                _ if real == spec.default => continue,
                Domain::Switch => Value::from(real > 0.0),
                // Through text, or 0.7 would be written as 0.699999988079071.
                Domain::Range { .. } => real.to_string().parse().unwrap_or_default(),
                _ => spec.text(real).into(),
            };
            saved.params.insert(id.key(), value);
        }
        // One point a line. A quote inside a string is escaped, so these match only the structure.
        let breaks = [("{\"x\"", 4), ("\"params\":", 2), ("\"patterns\":", 2), ("\"eq\":", 2)];
        let break_before = |text: String, (mark, indent): (&str, usize)| {
            text.replace(&format!(",{mark}"), &format!(",\n{:indent$}{mark}", ""))
        };
        breaks.into_iter().fold(json_text(&saved), break_before).replace("[{\"x\"", "[\n    {\"x\"")
            + "\n"
    }
}

impl Id {
    /// Whether a preset lists it: not a lane, and not the state of the session.
    pub fn is_preset_control(self) -> bool {
        self.lane_part().is_none() && self != Id::BYPASS && self != Id::EDITED
    }
}

/// Points on the clipboard, by which they travel between patterns and instances.
pub struct Copied {
    pub axis: Axis,
    /// A whole drawing replaces the one that it is pasted into; a part is laid over it.
    pub is_whole: bool,
    pub drawing: Drawing,
}

#[derive(Serialize, Deserialize)]
struct SavedCopy {
    knotline: Axis,
    whole: bool,
    drawing: SavedDrawing,
}

impl Copied {
    pub fn to_text(&self) -> String {
        let drawing = SavedDrawing::of(&self.drawing);
        json_text(&SavedCopy { knotline: self.axis, whole: self.is_whole, drawing })
    }

    /// `None` if the text is not copied points. The copies hold no lanes.
    pub fn from_text(text: &str) -> Option<Self> {
        let saved: SavedCopy = serde_json::from_str(text).ok()?;
        let mut drawing = Drawing::default();
        saved.drawing.read_into(&mut drawing, saved.knotline).ok()?;
        drawing.points.iter_mut().for_each(|point| point.lane = None);
        Some(Self { axis: saved.knotline, is_whole: saved.whole, drawing })
    }
}
