//! The strips round the canvas, and what opens over it.

mod controls;
mod dialogs;
mod footer;
mod header;
mod importer;
mod meters;
mod patterns;
mod toolbar;

pub use dialogs::Dialog;
pub use importer::{Importer, Source};

use super::theme::{self, GAP};
use egui::{Align, Layout, Ui};

/// Lays `content` out from the right edge, so its first widget is the rightmost.
fn from_right(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    ui.with_layout(Layout::right_to_left(Align::Center), content);
}

/// The ground of whatever floats over the canvas.
fn card() -> egui::Frame {
    let frame = egui::Frame::new().fill(theme::PANEL).stroke((1.0, theme::TRACK));
    frame.corner_radius(2.0 * GAP).inner_margin(3.0 * GAP)
}

fn names<T>(list: &[(&str, T)]) -> Vec<String> {
    list.iter().map(|(name, _)| (*name).into()).collect()
}
