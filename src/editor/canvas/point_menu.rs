//! The menu on a right click: a point's own, or else the Edit menu.

use super::figure::Handle;
use crate::document::units::BareNumber;
use crate::document::{Axis, Kind, LANES};
use crate::editor::Editor;
use crate::editor::theme::{self, CHIP_HEIGHT, GAP};
use crate::editor::widgets::{self, Item};
use anyhow::Context;
use egui::{Popup, Response, Sense, Ui, vec2};

const WIDTH: f32 = 50.0 * GAP;

const KINDS: [(Kind, &str, &str); 3] = [
    (Kind::Smooth, "Smooth", "The curve flows through the point"),
    (Kind::Corner, "Corner", "The curve may turn sharply here"),
    (Kind::Step, "Step", "The curve jumps here, between two levels"),
];

impl Editor {
    pub(super) fn context_menu(&mut self, response: &Response, axis: Axis) {
        let canvas = &mut self.canvases[axis as usize];
        if let (true, Some(pointer)) =
            (response.secondary_clicked(), response.interact_pointer_pos())
        {
            let handle = canvas.figure.handle_near(&canvas.plot, pointer);
            canvas.menu_point = handle.map(|handle| handle.ids[0]);
            if let Some(handle) = handle {
                self.selection = handle.ids.into();
            }
        }
        let point = canvas.menu_point.map(|id| canvas.figure.handle(id));
        widgets::show_menu(Popup::context_menu(response).accessible_name("Context menu"), |ui| {
            match point {
                Some(Some(handle)) => self.point_menu(ui, axis, handle),
                Some(None) => ui.close(),
                None => self.edit_menu(ui),
            }
        });
    }

    fn point_menu(&mut self, ui: &mut Ui, axis: Axis, handle: Handle) {
        let id = handle.ids[0];
        for (kind, name, help) in KINDS {
            if Item::new(name, WIDTH).help(help).ticked(handle.kind == kind).chosen(ui) {
                self.edit_drawing(|drawing, _| drawing.set_kind(id, kind, axis));
            }
        }
        widgets::rule(ui, WIDTH);
        (0..2).for_each(|coordinate| self.value_row(ui, axis, handle, coordinate));
        widgets::rule(ui, WIDTH);

        let (name, lane, help) = match (handle.lane, self.session.free_lane(axis)) {
            (Some(lane), _) => (
                format!("Free lane {lane}"),
                Some(None),
                "The point stays, and the host no longer moves it".into(),
            ),
            (None, Some(lane)) => (
                format!("Assign lane {lane}"),
                Some(Some(lane)),
                "Let the host automate this point".into(),
            ),
            (None, None) => (
                "No lane is left".into(),
                None,
                format!("All {LANES} are taken; free one from another point's menu"),
            ),
        };
        if let (true, Some(lane)) =
            (Item::new(&name, WIDTH).help(&help).enabled(lane.is_some()).chosen(ui), lane)
        {
            self.edit_drawing(|drawing, _| {
                drawing.set_lane(id, lane);
                Ok(())
            });
        }
        if Item::new("Delete point", WIDTH).chosen(ui) {
            self.delete_point(handle);
        }
    }

    fn value_row(&mut self, ui: &mut Ui, axis: Axis, handle: Handle, coordinate: usize) {
        let ruler = self.ruler(axis);
        let name = [["Time", "Level"], ["Frequency", "Gain"]][axis as usize][coordinate];
        let text = if coordinate == 0 {
            ruler.x_text(handle.at[0])
        } else {
            ruler.y_unit().text(handle.at[1])
        };
        let (row, _) = ui.allocate_exact_size(vec2(WIDTH, CHIP_HEIGHT + 2.0), Sense::hover());
        let label_at = row.left_center() + vec2(5.0 * GAP, 0.0);
        ui.painter().text(label_at, egui::Align2::LEFT_CENTER, name, theme::SMALL, theme::DIM_TEXT);
        let rect = row.with_min_x(row.left() + 21.0 * GAP).shrink(2.0);
        let Some(typed) = widgets::field(ui, rect, name, &text, theme::RAISED) else { return };
        let value = match coordinate {
            0 => ruler.parse_x(&typed),
            _ => ruler.y_unit().parse(&typed, BareNumber::Typed),
        };
        self.edit_drawing(|drawing, _| {
            let value = value.with_context(|| {
                format!("\"{typed}\" is not a {} on this canvas", name.to_lowercase())
            })?;
            drawing.move_points(&handle.ids.into(), axis, |mut at| {
                at[coordinate] = value;
                at
            });
            Ok(())
        });
        self.view.show_all_of(&self.session.patch().document.eq);
    }
}
