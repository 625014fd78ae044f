//! The surface on which a curve is drawn.

mod backdrop;
mod drag;
mod figure;
mod heard;
mod paint;
mod plot;
mod point_menu;
mod pointer;
mod ruler;

pub use plot::Plot;

use super::view::EQ_RANGES;
use super::widgets::Chip;
use super::{Editor, signals, theme};
use crate::document::{Axis, PointId};
use crate::dsp::Setup;
use drag::Drag;
use egui::{Rect, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2};
use figure::Figure;
use ruler::Ruler;
use theme::GAP;

pub struct Canvas {
    pub plot: Plot,
    figure: Figure,
    drag: Option<Drag>,
    /// The point that the open context menu is for.
    menu_point: Option<PointId>,
    /// Where the last click was, as egui takes any two quick clicks for a double one.
    last_click: Option<egui::Pos2>,
    columns: signals::Columns,
    heard: heard::Heard,
}

impl Canvas {
    pub fn new(axis: Axis) -> Self {
        Self {
            plot: Plot { axis, rect: Rect::ZERO, x: axis.curve_range(), y: axis.y_range() },
            figure: Figure::new(axis),
            drag: None,
            menu_point: None,
            last_click: None,
            columns: signals::Columns::default(),
            heard: heard::Heard::default(),
        }
    }

    pub fn id(&self) -> egui::Id {
        egui::Id::unique(("canvas", self.plot.axis))
    }

    pub fn let_go(&mut self) {
        self.drag = None;
    }
}

impl Editor {
    pub(super) fn ruler(&self, axis: Axis) -> Ruler {
        Ruler::new(axis, self.session.values(), self.signals.playhead, &self.view)
    }

    fn refresh_figure(&mut self, axis: Axis) {
        let slot = self.slot(axis);
        let drawing = &self.session.patch().document[slot];
        self.canvases[axis as usize].figure.follow(drawing, (self.session.revision, slot));
    }

    fn refresh_heard(&mut self, axis: Axis) {
        let (values, cycle_ms) = (self.session.values(), self.ruler(axis).cycle_ms);
        let rate_hz = self.signals.setup.map_or(48_000.0, |setup| setup.rate_hz);
        let Canvas { heard, figure, plot, .. } = &mut self.canvases[axis as usize];
        match axis {
            Axis::Envelope => heard.follow_envelope(figure, *plot, cycle_ms, values),
            Axis::Eq => heard.follow_eq(figure, *plot, Setup::new(rate_hz, 1, values), values),
        }
    }

    pub(super) fn canvas(&mut self, ui: &mut Ui, axis: Axis, rect: Rect) {
        let [low, high] = axis.curve_range();
        let canvas = &mut self.canvases[axis as usize];
        canvas.plot = Plot {
            axis,
            rect: Rect::from_min_max(
                rect.min + vec2(14.0, 5.0) * GAP,
                rect.max - vec2(3.0, 7.0) * GAP,
            ),
            x: self.view.spans[axis as usize].map(|share| low + share * (high - low)),
            y: if axis == Axis::Eq { EQ_RANGES[self.view.eq_range].1 } else { axis.y_range() },
        };
        let response = ui.interact(rect, canvas.id(), Sense::click_and_drag());
        let name = ["Envelope curve", "EQ curve"][axis as usize];
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, name));
        self.refresh_figure(axis);
        self.use_pointer(ui, &response, axis);
        self.context_menu(&response, axis);
        self.refresh_figure(axis);
        self.refresh_heard(axis);

        // Wider, for the selection's box round a point at the right edge.
        let painter = ui.painter_at(rect.with_max_x(rect.right() + 2.0 * GAP));
        self.paint_backdrop(&painter, axis);
        self.paint_curve(&painter, axis);
        self.paint_handles(&painter, &response, axis);
        if self.axes().len() > 1 && axis == self.focus() {
            let bar = Rect::from_min_size(
                rect.min + vec2(0.0, GAP),
                vec2(3.0, rect.height() - 2.0 * GAP),
            );
            painter.rect_filled(bar, 1.0, theme::accent(axis));
        }
        if self.view.spans[axis as usize] != [0.0, 1.0] {
            let corner = self.canvases[axis as usize].plot.rect.shrink(2.0 * GAP);
            let layout = egui::Layout::right_to_left(egui::Align::Max);
            let mut ui =
                ui.new_child(UiBuilder::new().id_salt(axis).max_rect(corner).layout(layout));
            if Chip::new("Zoom out", "Show the whole axis again").clicked(&mut ui) {
                self.view.spans[axis as usize] = [0.0, 1.0];
            }
        }
    }
}
