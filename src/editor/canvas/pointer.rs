//! Turns what the pointer does on a canvas into clicks, drags, zooms and pans.

use super::drag::{Drag, Setting};
use super::figure::Handle;
use crate::document::{Axis, Kind, LANES, Point, Selection};
use crate::editor::view::{STAMPS, Tool};
use crate::editor::{Editor, actions, widgets};
use egui::{CursorIcon, Event, PointerButton, Pos2, Rect, Response, Ui};
use std::collections::BTreeMap;

/// The selection's box stands this far out from its points.
const BOX_MARGIN_POINTS: f32 = 14.0;
const GRIP_REACH_POINTS: f32 = 7.0;
const DOUBLE_CLICK_POINTS: f32 = 6.0;

/// The middle of one side of the selection's box, by which it scales.
#[derive(Clone, Copy)]
pub struct Grip {
    pub at: Pos2,
    pub coordinate: usize,
    sides: [f64; 2],
    margin: f32,
}

pub enum Target {
    Handle(Handle),
    Grip(Grip),
    Line([f64; 2]),
    Ground,
}

impl Editor {
    /// The box round a selection of several points, and its grips.
    pub(super) fn selection_box(&self, axis: Axis) -> Option<(Rect, Vec<Grip>)> {
        let canvas = &self.canvases[axis as usize];
        let drawing = &self.session.patch().document[self.slot(axis)];
        let [low, high] =
            drawing.bounds(&self.selection, axis).filter(|[low, high]| low != high)?;
        let rect = Rect::from_two_pos(canvas.plot.handle_at(low), canvas.plot.handle_at(high));
        let (rect, margin) = (rect.expand(BOX_MARGIN_POINTS), BOX_MARGIN_POINTS);
        let grips = [
            Grip {
                at: rect.left_center(),
                coordinate: 0,
                sides: [low[0], high[0]],
                margin: -margin,
            },
            Grip { at: rect.right_center(), coordinate: 0, sides: [high[0], low[0]], margin },
            Grip {
                at: rect.center_top(),
                coordinate: 1,
                sides: [high[1], low[1]],
                margin: -margin,
            },
            Grip { at: rect.center_bottom(), coordinate: 1, sides: [low[1], high[1]], margin },
        ];
        Some((rect, grips.into_iter().filter(|grip| grip.sides[0] != grip.sides[1]).collect()))
    }

    pub(super) fn target(&self, axis: Axis, pointer: Pos2) -> Target {
        let canvas = &self.canvases[axis as usize];
        let grips = self.selection_box(axis).map_or(Vec::new(), |(_, grips)| grips);
        let grip = grips.into_iter().find(|grip| grip.at.distance(pointer) <= GRIP_REACH_POINTS);
        (grip.map(Target::Grip))
            .or_else(|| canvas.figure.handle_near(&canvas.plot, pointer).map(Target::Handle))
            .or_else(|| canvas.figure.line_near(&canvas.plot, pointer).map(Target::Line))
            .unwrap_or(Target::Ground)
    }

    pub(super) fn use_pointer(&mut self, ui: &Ui, response: &Response, axis: Axis) {
        if response.is_pointer_button_down_on()
            || response.clicked()
            || response.secondary_clicked()
        {
            self.set_focus(axis);
            response.request_focus();
        }
        let keys = egui::EventFilter {
            tab: true,
            horizontal_arrows: true,
            vertical_arrows: true,
            escape: false,
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, keys));
        self.zoom_and_pan(ui, response, axis);

        let (origin, latest) =
            ui.input(|input| (input.pointer.press_origin(), input.pointer.latest_pos()));
        // The pointer may have moved on since the button came up, within the same frame.
        let release = |event: &Event| match *event {
            Event::PointerButton { pos, pressed: false, .. } => Some(pos),
            _ => None,
        };
        let released = ui.input(|input| input.events.iter().find_map(release));
        let pointer = released.or(response.interact_pointer_pos()).or(latest);
        if let (true, Some(origin)) = (response.drag_started_by(PointerButton::Primary), origin) {
            self.start_drag(ui, axis, origin);
        }
        if let (true, Some(pointer)) = (response.clicked_by(PointerButton::Primary), pointer) {
            self.click(ui, response, axis, pointer);
        }
        if let Some(pointer) = pointer.filter(|_| self.canvases[axis as usize].drag.is_some()) {
            self.continue_drag(ui, axis, pointer);
        }
        if !response.dragged() && self.canvases[axis as usize].drag.take().is_some() {
            self.session.finish();
        }
        if let Some(pointer) = response.hover_pos() {
            self.advise(ui, axis, pointer);
        }
    }

    fn zoom_and_pan(&mut self, ui: &Ui, response: &Response, axis: Axis) {
        let rect = self.canvases[axis as usize].plot.rect;
        if response.dragged_by(PointerButton::Middle) {
            self.view.zoom(axis, 1.0, 0.0, f64::from(-response.drag_delta().x / rect.width()));
        }
        let Some(pointer) = response.hover_pos().filter(|_| !response.dragged()) else { return };
        let pivot = ((pointer.x - rect.left()) / rect.width()).clamp(0.0, 1.0).into();
        for event in ui.input(|input| input.events.clone()) {
            let Event::MouseWheel { delta, unit, modifiers, .. } = event else { continue };
            let notches = delta / if unit == egui::MouseWheelUnit::Point { 40.0 } else { 1.0 };
            let (zoom, slide) =
                if modifiers.shift { (0.0, notches.x + notches.y) } else { (notches.y, notches.x) };
            self.view.zoom(axis, 0.8f64.powf(zoom.into()), pivot, f64::from(-0.1 * slide));
        }
    }

    /// The lane for a point that is added, or dragged by itself.
    pub(super) fn take_lane(&mut self, axis: Axis) -> Option<u8> {
        let lane = self.session.free_lane(axis);
        if lane.is_none() {
            self.session.tell(format!(
                "All {LANES} lanes are taken, so this point cannot be automated. Free one from another point's menu."
            ));
        }
        lane
    }

    fn start_drag(&mut self, ui: &Ui, axis: Axis, pointer: Pos2) {
        self.session.begin();
        let adds = ui.input(|input| input.modifiers.shift);
        let moving = |grabbed, from, added, new_lane| Drag::Move {
            grabbed,
            from,
            travel: egui::Vec2::ZERO,
            pointer,
            added,
            new_lane,
        };
        let drag = match (self.view.tool, self.target(axis, pointer)) {
            (Tool::Pen, _) => Drag::Pen { columns: BTreeMap::new(), pointer },
            (Tool::Steps, _) => Drag::Steps { levels: BTreeMap::new(), pointer },
            (_, Target::Handle(handle)) => {
                if !handle.is_in(&self.selection) {
                    self.selection = handle.ids.into();
                }
                let handles = &self.canvases[axis as usize].figure.handles;
                let is_alone = handles.iter().filter(|it| it.is_in(&self.selection)).count() == 1;
                let new_lane =
                    (is_alone && handle.lane.is_none()).then(|| self.take_lane(axis)).flatten();
                moving(handle.ids[0], handle.at, None, new_lane)
            }
            (_, Target::Line([x, y])) => {
                let point = Point::new(axis.point_x(x), y);
                self.selection = [point.id].into();
                moving(point.id, [axis.curve_x(point.x), y], Some(point), self.take_lane(axis))
            }
            (_, Target::Grip(Grip { coordinate, sides, margin, .. })) => {
                Drag::Scale { coordinate, sides, grip: margin.into(), to: sides[0] }
            }
            (_, Target::Ground) => Drag::Select {
                from: pointer,
                kept: if adds { self.selection.clone() } else { Selection::new() },
            },
        };
        self.canvases[axis as usize].drag = Some(drag);
        if self.view.tool != Tool::Point {
            self.selection.clear();
            self.continue_drag(ui, axis, pointer);
        }
    }

    fn continue_drag(&mut self, ui: &Ui, axis: Axis, pointer: Pos2) {
        let (ruler, slot, modifiers) =
            (self.ruler(axis), self.slot(axis), ui.input(|input| input.modifiers));
        let canvas = &mut self.canvases[axis as usize];
        let (Some(drag), plot) = (&mut canvas.drag, canvas.plot) else { return };
        if let Drag::Select { from, kept } = drag {
            let rect = Rect::from_two_pos(*from, pointer);
            let inside =
                canvas.figure.handles.iter().filter(|it| rect.contains(plot.handle_at(it.at)));
            self.selection =
                inside.flat_map(|handle| handle.ids).chain(kept.iter().copied()).collect();
            return;
        }
        let (snaps, stamp) = (self.view.snap != modifiers.alt, STAMPS[self.view.stamp].1);
        let setting = Setting { plot, ruler, selection: &self.selection, snaps, stamp, modifiers };
        drag.follow(pointer, &setting);
        self.session.update(|patch| drag.apply(&mut patch.document[slot], &setting));
    }

    fn click(&mut self, ui: &Ui, response: &Response, axis: Axis, pointer: Pos2) {
        let modifiers = ui.input(|input| input.modifiers);
        let canvas = &mut self.canvases[axis as usize];
        let is_near =
            canvas.last_click.is_some_and(|last| last.distance(pointer) <= DOUBLE_CLICK_POINTS);
        let is_double =
            is_near && (response.double_clicked() || response.triple_clicked()) && !modifiers.alt;
        canvas.last_click = (!is_double).then_some(pointer);
        let at = canvas.plot.to_curve(pointer);
        match (self.view.tool, self.target(axis, pointer)) {
            (Tool::Steps, _) => self.start_drag(ui, axis, pointer),
            (Tool::Pen, _) | (_, Target::Grip(_)) => {}
            (_, Target::Handle(handle)) if modifiers.alt => {
                let kind = if handle.kind == Kind::Smooth { Kind::Corner } else { Kind::Smooth };
                self.edit_drawing(|drawing, _| drawing.set_kind(handle.ids[0], kind, axis));
            }
            (_, Target::Handle(handle)) if is_double => self.delete_point(handle),
            (_, Target::Handle(handle)) if modifiers.shift || modifiers.command => {
                self.selection = &self.selection ^ &Selection::from(handle.ids);
            }
            (_, Target::Handle(handle)) => self.selection = handle.ids.into(),
            _ if is_double => {
                self.add_point(axis, if self.view.snap { self.ruler(axis).snap(at) } else { at })
            }
            _ => self.selection.clear(),
        }
    }

    pub(super) fn delete_point(&mut self, handle: Handle) {
        self.selection = handle.ids.into();
        self.edit_drawing(|drawing, selection| {
            drawing.delete(selection);
            Ok(())
        });
    }

    fn add_point(&mut self, axis: Axis, [x, y]: [f64; 2]) {
        self.session.begin();
        let (slot, point) = (
            self.slot(axis),
            Point { lane: self.take_lane(axis), ..Point::new(axis.point_x(x), y) },
        );
        self.session.update(|patch| {
            let drawing = &mut patch.document[slot];
            if drawing.points.is_empty() {
                drawing.points = actions::flat(axis);
            }
            drawing.insert(point)
        });
        self.session.finish();
        self.selection = [point.id].into();
    }

    fn advise(&self, ui: &Ui, axis: Axis, pointer: Pos2) {
        let (cursor, help) = match (self.view.tool, self.target(axis, pointer)) {
            (Tool::Pen, _) => {
                (CursorIcon::Crosshair, "Draw freely; the stroke is fitted with few points".into())
            }
            (Tool::Steps, _) => (
                CursorIcon::Crosshair,
                "Click or drag to paint steps at the pointer's height".into(),
            ),
            (_, Target::Handle(Handle { lane, .. })) => {
                let ids =
                    lane.map(|lane| crate::document::Id::of_lane(axis, lane).map(|id| id.name()));
                let lane =
                    ids.map_or("Not on a lane".into(), |[x, y]| format!("Automate as {x} and {y}"));
                let help =
                    "Shift: finely  ·  Ctrl: one axis  ·  Alt-click: corner  ·  Right-click: more";
                (CursorIcon::PointingHand, format!("{lane}  ·  {help}"))
            }
            (_, Target::Grip(grip)) => {
                let cursor =
                    [CursorIcon::ResizeHorizontal, CursorIcon::ResizeVertical][grip.coordinate];
                (cursor, "Drag to scale the selection".into())
            }
            (_, Target::Line(_)) => {
                (CursorIcon::PointingHand, "Drag the line to add a point".into())
            }
            (_, Target::Ground) => {
                let help = "Double-click: add a point  ·  Drag: select  ·  Wheel: zoom  ·  Right-click: edit";
                (CursorIcon::Default, help.into())
            }
        };
        ui.ctx().set_cursor_icon(cursor);
        let plot = self.canvases[axis as usize].plot;
        let place = self.ruler(axis).read_out(plot.to_curve(pointer));
        let is_bare = cursor == CursorIcon::Default || cursor == CursorIcon::Crosshair;
        widgets::show_help(ui.ctx(), &if is_bare { format!("{help}      {place}") } else { help });
    }
}
