//! The editor, in egui. It draws from the shared state each frame, and changes it only through
//! the session, so every edit is heard at once, recorded by the host and can be undone.

mod actions;
mod canvas;
mod jobs;
mod library;
mod panels;
mod session;
pub mod signals;
pub mod theme;
mod view;
mod widgets;
mod window;

pub use library::Library;
pub use session::Undo;
pub use view::View;
pub use window::Window;

use crate::document::params::Mode;
use crate::document::{Axis, Id, Selection, Slot};
use crate::plugin::Link;
use canvas::Canvas;
use egui::{Rect, Ui, UiBuilder};
use panels::{Dialog, Importer};
use session::Session;
use signals::Signals;
use theme::GAP;

const HEADER_HEIGHT: f32 = 42.0;
const TOOLBAR_HEIGHT: f32 = 34.0;
const CONTROLS_HEIGHT: f32 = 74.0;
const FOOTER_HEIGHT: f32 = 24.0;

pub struct Editor {
    session: Session,
    view: View,
    /// The view as it was last saved.
    saved_view: View,
    /// The size of the window in the last frame.
    pixels: egui::Vec2,
    library: Library,
    signals: Signals,
    /// For the envelope and the EQ.
    canvases: [Canvas; 2],
    /// In the drawing that has the focus.
    selection: Selection,
    selection_slot: Slot,
    dialog: Option<Dialog>,
    importer: Option<Importer>,
    jobs: jobs::Jobs,
}

impl Editor {
    pub fn new(context: &egui::Context, link: Link, undo: Undo, mut library: Library) -> Self {
        library.rescan();
        theme::install(context);
        link.shared.tap.set_open(true);
        let view = View::read(&link.shared.fields().view);
        Self {
            session: Session::new(link, undo),
            saved_view: view.clone(),
            pixels: egui::Vec2::ZERO,
            view,
            library,
            signals: Signals::default(),
            canvases: [Axis::Envelope, Axis::Eq].map(Canvas::new),
            selection: Selection::new(),
            selection_slot: Slot::Eq,
            dialog: None,
            importer: None,
            jobs: jobs::Jobs::new(context),
        }
    }

    /// The drawings that act in this mode.
    fn axes(&self) -> &'static [Axis] {
        match Mode::of(self.session.values()) {
            Mode::Envelope => &[Axis::Envelope],
            Mode::Eq => &[Axis::Eq],
            Mode::Both | Mode::Linked => &[Axis::Envelope, Axis::Eq],
        }
    }

    /// The drawing that the tools, keys and controls act on.
    fn focus(&self) -> Axis {
        if let [only] = self.axes() { *only } else { self.view.focus }
    }

    fn slot(&self, axis: Axis) -> Slot {
        match axis {
            Axis::Envelope => Slot::Pattern(self.session.values().choice(Id::PATTERN)),
            Axis::Eq => Slot::Eq,
        }
    }

    fn set_focus(&mut self, axis: Axis) {
        self.view.focus = axis;
        let slot = self.slot(self.focus());
        if std::mem::replace(&mut self.selection_slot, slot) != slot {
            self.selection.clear();
        }
    }

    /// Where a drawing's x and y lie on the screen.
    #[cfg(feature = "internals")]
    pub fn position_of(&self, axis: Axis, [x, y]: [f64; 2]) -> egui::Pos2 {
        self.canvases[axis as usize].plot.to_screen([axis.curve_x(x), y])
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        let mut rest = ui.max_rect();
        // A host that refuses a size gives it at the next opening, if it is not overwritten here.
        let pixels = (rest.size() * ui.pixels_per_point()).round();
        if std::mem::replace(&mut self.pixels, pixels) != pixels {
            self.view.size = rest.size().round().into();
        }
        if self.session.refresh() {
            self.take_up_loaded_state(ui.ctx());
        }
        self.set_focus(self.view.focus);
        let shared = self.session.shared().clone();
        let shows_spectrum = self.axes().contains(&Axis::Eq) && self.view.analyzer;
        self.signals.update(ui.ctx(), &shared, shows_spectrum && !self.view.freeze);
        self.collect_jobs();

        ui.painter().rect_filled(rest, 0.0, theme::PANEL);
        let header = cut(&mut rest, HEADER_HEIGHT);
        let body_height = rest.height() - TOOLBAR_HEIGHT - CONTROLS_HEIGHT - FOOTER_HEIGHT;
        let body = cut(&mut rest, body_height.max(80.0));
        let (toolbar, controls) = (cut(&mut rest, TOOLBAR_HEIGHT), cut(&mut rest, CONTROLS_HEIGHT));
        self.keyboard(ui);
        self.header(&mut row(ui, "header", header));
        self.body(ui, body);
        self.toolbar(&mut row(ui, "toolbar", toolbar));
        self.controls(&mut row(ui, "controls", controls));
        self.notice(ui, body);
        self.import_panel(ui, body);
        self.dialog(ui);
        self.footer(&mut row(ui, "footer", rest));

        // A widget that vanishes in mid-drag, as the host changes the mode, cannot end its gesture.
        if self.importer.is_none() && !ui.input(|input| input.pointer.any_down()) {
            self.session.finish();
        }
        if self.session.take_news() {
            ui.ctx().request_repaint();
        }
        if self.view != self.saved_view {
            self.saved_view = self.view.clone();
            shared.fields().view = self.view.write();
            ui.ctx().request_repaint();
        }
    }

    fn take_up_loaded_state(&mut self, context: &egui::Context) {
        let saved = self.session.shared().fields().view.clone();
        if !saved.is_empty() {
            self.view = View::read(&saved);
            self.saved_view = self.view.clone();
            self.view.apply(context);
        }
        self.canvases.iter_mut().for_each(Canvas::let_go);
        self.importer = None;
    }

    fn body(&mut self, ui: &mut Ui, rect: Rect) {
        ui.painter().rect_filled(rect, 0.0, theme::GROUND);
        let (mut rest, meters) = rect.split_left_right_at_x(rect.right() - self.meters_width());
        let axes = self.axes();
        let height = rest.height() / axes.len() as f32;
        for &axis in axes {
            self.canvas(ui, axis, cut(&mut rest, height));
        }
        self.meters(ui, meters);
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.session.finish();
        self.session.shared().tap.set_open(false);
    }
}

/// Takes a strip off the top.
fn cut(rest: &mut Rect, height: f32) -> Rect {
    let strip;
    (strip, *rest) = rest.split_top_bottom_at_y(rest.top() + height);
    strip
}

fn row(ui: &mut Ui, name: &str, rect: Rect) -> Ui {
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    let rect = rect.shrink2(egui::vec2(3.0 * GAP, 0.0));
    ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(layout))
}
