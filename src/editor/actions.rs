//! What the menus and the keys do to the drawing that has the focus.

use super::Editor;
use super::panels::Source;
use crate::document::{Axis, Copied, Drawing, History, Id, Patch, Point, Selection};
use anyhow::Result;
use egui::{Event, Key, Modifiers, Ui};
use parking_lot::Mutex;

/// On X11 the clipboard empties when the window that filled it closes; this copy does not.
static LAST_COPIED: Mutex<String> = Mutex::new(String::new());

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    SelectAll,
    Copy,
    Cut,
    Paste,
    Delete,
    Flip,
    Reverse,
    Double,
    ShiftLeft,
    ShiftRight,
    Simplify,
    Clear,
}

impl Action {
    /// Each with its name, its key and its help.
    pub const ALL: [(Self, &str, &str, &str); 12] = [
        (Self::SelectAll, "Select all", "Ctrl+A", "Select every point"),
        (
            Self::Copy,
            "Copy",
            "Ctrl+C",
            "Copy the selection, or the whole curve, for any pattern or instance",
        ),
        (Self::Cut, "Cut", "Ctrl+X", "Copy the selection and delete it"),
        (Self::Paste, "Paste", "Ctrl+V", "Paste points, or import the text of a curve file"),
        (Self::Delete, "Delete", "Del", "Delete the selection"),
        (Self::Flip, "Flip", "", "Turn the selection, or the whole curve, upside down"),
        (
            Self::Reverse,
            "Reverse",
            "",
            "Mirror the selection, or the whole curve, from left to right",
        ),
        (Self::Double, "Double", "", "Play the curve twice in each cycle"),
        (
            Self::ShiftLeft,
            "Shift left",
            "",
            "Move the selection, or the whole curve, one grid step",
        ),
        (
            Self::ShiftRight,
            "Shift right",
            "",
            "Move the selection, or the whole curve, one grid step",
        ),
        (
            Self::Simplify,
            "Simplify",
            "",
            "Drop the points that the curve can do without; those on lanes stay",
        ),
        (Self::Clear, "Clear", "", "Start again from a flat line"),
    ];
}

impl Editor {
    pub(super) fn drawing(&self) -> &Drawing {
        &self.session.patch().document[self.slot(self.focus())]
    }

    pub(super) fn edit_drawing(
        &mut self,
        edit: impl FnOnce(&mut Drawing, &Selection) -> Result<()>,
    ) {
        let slot = self.slot(self.focus());
        self.session.edit(|patch| edit(&mut patch.document[slot], &self.selection));
    }

    pub(super) fn can(&self, action: Action) -> bool {
        match action {
            Action::Cut | Action::Delete => {
                self.drawing().bounds(&self.selection, self.focus()).is_some()
            }
            Action::Paste => !self.is_busy(),
            _ => !self.drawing().points.is_empty(),
        }
    }

    pub(super) fn act(&mut self, context: &egui::Context, action: Action) {
        let axis = self.focus();
        let (step, count) = (self.ruler(axis).shift_step(), self.drawing().points.len());
        if matches!(action, Action::Copy | Action::Cut) {
            let drawing = self.drawing().excerpt(&self.selection);
            let text = Copied { axis, is_whole: drawing.points.len() == count, drawing }.to_text();
            LAST_COPIED.lock().clone_from(&text);
            context.copy_text(text);
        }
        match action {
            Action::Copy => {}
            Action::SelectAll => {
                self.selection = self.drawing().points.iter().map(|it| it.id).collect()
            }
            Action::Paste => self.jobs.read_clipboard(),
            _ => self.edit_drawing(|drawing, selection| {
                match action {
                    Action::Flip => drawing.flip(selection, axis),
                    Action::Reverse => drawing.reverse(selection, axis),
                    Action::Double => drawing.double()?,
                    Action::ShiftLeft => drawing.shift(selection, axis, -step),
                    Action::ShiftRight => drawing.shift(selection, axis, step),
                    Action::Simplify => {
                        drawing.simplify(selection, axis, [0.015, 0.25][axis as usize])
                    }
                    Action::Clear => drawing.points = flat(axis),
                    _ => drawing.delete(selection),
                }
                Ok(())
            }),
        }
        if action == Action::Simplify {
            let left = self.drawing().points.len();
            self.session.tell(format!("Simplified from {count} points to {left}."));
        }
    }

    /// `at_x` is where a copied part goes, in the curve's coordinates; without it, where it was.
    pub(super) fn paste(&mut self, text: &str, at_x: Option<f64>) {
        let text = if text.trim().is_empty() { LAST_COPIED.lock().clone() } else { text.into() };
        let Some(Copied { axis, is_whole, mut drawing }) = Copied::from_text(&text) else {
            return self
                .import(Source { name: "Pasted text".into(), bytes: text.into_bytes().into() });
        };
        if !self.axes().contains(&axis) {
            let what = ["envelope", "EQ"][axis as usize];
            return self
                .session
                .tell(format!("Those are {what} points; switch to that mode to paste them."));
        }
        let at_x = at_x.filter(|_| axis == self.focus() && !is_whole);
        self.set_focus(axis);
        let pasted: Selection = drawing.points.iter().map(|point| point.id).collect();
        if let (Some(x), Some([[first, _], _])) = (at_x, drawing.bounds(&pasted, axis)) {
            drawing.translate(&pasted, axis, [x - first, 0.0]);
        }
        self.edit_drawing(|target, _| {
            if !is_whole {
                return target.overwrite(&drawing.points);
            }
            *target = drawing;
            Ok(())
        });
        self.selection = if is_whole { Selection::new() } else { pasted };
    }

    /// Bypass, and the lanes that the preset does not use, stay as they are.
    pub(super) fn load_preset(&mut self, preset: Result<Patch>) {
        self.session.edit(|patch| {
            let mut preset = preset?;
            preset.follow_lanes();
            for id in Id::all().filter(|id| id.is_preset_control()) {
                patch.values.set_stored(id, preset.values.stored(id));
            }
            patch.document = preset.document;
            Ok(())
        });
        self.view.spans = [[0.0, 1.0]; 2];
        self.view.show_all_of(&self.session.patch().document.eq);
    }

    pub(super) fn keyboard(&mut self, ui: &Ui) {
        let is_dragging = ui.input(|input| input.pointer.any_down());
        if ui.ctx().text_edit_focused() || self.dialog.is_some() || is_dragging {
            return;
        }
        let (events, pointer) = ui.input(|input| (input.events.clone(), input.pointer.hover_pos()));
        let canvas = &self.canvases[self.focus() as usize];
        let has_keys = ui.memory(|memory| memory.focused()).is_none_or(|id| id == canvas.id());
        let pointer =
            pointer.filter(|&at| canvas.plot.rect.contains(at)).map(|at| canvas.plot.to_curve(at));
        let at_x = pointer
            .map(|at| if self.view.snap { self.ruler(self.focus()).snap(at)[0] } else { at[0] });
        let mut pasted = None;
        for event in events {
            match event {
                Event::Copy => self.act(ui.ctx(), Action::Copy),
                Event::Cut if self.can(Action::Cut) => self.act(ui.ctx(), Action::Cut),
                // The window's adapter sends a paste as if it were typed.
                Event::Paste(text) | Event::Text(text) if text.chars().nth(2).is_some() => {
                    pasted = Some(text)
                }
                Event::Key { key, pressed: true, modifiers, .. } if modifiers.command => {
                    match key {
                        Key::Z if !modifiers.shift => self.session.travel(History::undo),
                        Key::Z | Key::Y => self.session.travel(History::redo),
                        Key::A => self.act(ui.ctx(), Action::SelectAll),
                        Key::V => pasted = pasted.or(Some(String::new())),
                        _ => {}
                    }
                }
                Event::Key { key, pressed: true, modifiers, .. } if has_keys => {
                    self.press(ui, key, modifiers)
                }
                _ => {}
            }
        }
        if let Some(text) = pasted {
            self.paste(&text, at_x);
        }
    }

    fn press(&mut self, ui: &Ui, key: Key, modifiers: Modifiers) {
        let direction = match key {
            Key::Delete | Key::Backspace => return self.act(ui.ctx(), Action::Delete),
            Key::Escape => return self.selection.clear(),
            Key::Tab => return self.select_next(modifiers.shift),
            Key::ArrowLeft => [-1.0, 0.0],
            Key::ArrowRight => [1.0, 0.0],
            Key::ArrowUp => [0.0, 1.0],
            Key::ArrowDown => [0.0, -1.0],
            _ => return,
        };
        let (axis, size) = (self.focus(), if modifiers.shift { 0.1 } else { 1.0 });
        let steps = match axis {
            Axis::Envelope if self.view.snap => [self.ruler(axis).cell, 0.01],
            Axis::Envelope => [0.005, 0.01],
            Axis::Eq => [1.0 / 12.0, 0.5],
        };
        self.edit_drawing(|drawing, selection| {
            drawing.translate(selection, axis, [0, 1].map(|i| direction[i] * size * steps[i]));
            Ok(())
        });
    }

    fn select_next(&mut self, backwards: bool) {
        let handles = self.drawing().points.chunk_by(|a, b| (a.x, a.y) == (b.x, b.y));
        let mut handles: Vec<Selection> =
            handles.map(|it| it.iter().map(|point| point.id).collect()).collect();
        if backwards {
            handles.reverse();
        }
        let last = handles.iter().rposition(|halves| !halves.is_disjoint(&self.selection));
        let next = last.and_then(|last| handles.get(last + 1)).or(handles.first());
        self.selection = next.cloned().unwrap_or_default();
    }
}

/// A line with a point at each end, so that the next point bends it and does not lift it whole.
pub fn flat(axis: Axis) -> Vec<Point> {
    let ends = if axis == Axis::Eq { [20.0, 20_000.0] } else { [0.0, 1.0] };
    ends.map(|x| Point::new(x, axis.neutral_y())).into()
}
