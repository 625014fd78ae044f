//! What the user drew and set: patterns, the EQ curve, lanes, edits, undo and the saved format.

mod drawing;
mod edit;
pub mod factory;
mod history;
mod json;
mod lanes;
pub mod params;
mod rates;
mod tools;
pub mod units;
mod values;

pub use drawing::{Axis, Drawing, Point, PointId};
pub use edit::{Kind, Selection};
pub use history::{Change, History};
pub use json::Copied;
pub use lanes::{LANES, LaneHistory, Placed};
pub use params::Id;
pub use rates::{Length, RATES};
pub use values::Values;

pub const PATTERNS: usize = 12;

/// Which drawing of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Pattern(usize),
    Eq,
}

impl Slot {
    pub fn all() -> impl Iterator<Item = Slot> {
        (0..PATTERNS).map(Slot::Pattern).chain([Slot::Eq])
    }

    pub fn axis(self) -> Axis {
        match self {
            Slot::Pattern(_) => Axis::Envelope,
            Slot::Eq => Axis::Eq,
        }
    }
}

/// The drawings. A point on a lane is stored where it was drawn; the lane says where it is now.
#[derive(Clone, Debug, PartialEq)]
pub struct Document {
    pub name: String,
    pub patterns: [Drawing; PATTERNS],
    pub eq: Drawing,
}

impl Document {
    /// Leaves the sound as it is in every mode.
    pub fn neutral() -> Self {
        Self { name: String::new(), patterns: Default::default(), eq: Drawing::default() }
    }
}

impl Default for Document {
    fn default() -> Self {
        let mut document = Self::neutral();
        document.patterns[0] = Drawing::initial(Axis::Envelope);
        document.eq = Drawing::initial(Axis::Eq);
        document
    }
}

impl std::ops::Index<Slot> for Document {
    type Output = Drawing;

    fn index(&self, slot: Slot) -> &Drawing {
        match slot {
            Slot::Pattern(index) => &self.patterns[index],
            Slot::Eq => &self.eq,
        }
    }
}

impl std::ops::IndexMut<Slot> for Document {
    fn index_mut(&mut self, slot: Slot) -> &mut Drawing {
        match slot {
            Slot::Pattern(index) => &mut self.patterns[index],
            Slot::Eq => &mut self.eq,
        }
    }
}

/// A whole sound: the drawings and every parameter. A preset is a patch.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub document: Document,
    pub values: Values,
}
