//! The strip under the canvas: tools, grid, edits, and how the curve is shown and joined.

use super::{from_right, names};
use crate::curve::{Limit, Slopes};
use crate::document::{Axis, factory};
use crate::editor::Editor;
use crate::editor::actions::Action;
use crate::editor::theme::{self, GAP};
use crate::editor::view::{EQ_RANGES, GRIDS, STAMPS, TILTS_DB_PER_OCTAVE, Tool};
use crate::editor::widgets::{self, Chip, Item};
use crate::export::Format;
use egui::{Shape, Ui, vec2};

const TOOLS: [(&str, &str); 3] = [
    ("Point", "Add, move and select points"),
    ("Pen", "Draw freely"),
    ("Steps", "Paint steps on the grid, with a choice of stamp"),
];

const SLOPES: [(Slopes, &str, &str); 8] = [
    (Slopes::Quadratic, "Smooth", "Follows the arc through each point's neighbours"),
    (Slopes::Quartic, "Smoother", "Looks two points ahead and behind"),
    (Slopes::Spline, "Smoothest", "One bent strip; a point sways the whole curve"),
    (Slopes::Harmonic, "Gentle", "Leans to the flatter side of each point"),
    (Slopes::Height, "Tight", "Hugs flat stretches and turns late"),
    (Slopes::Mean, "Even", "Halfway between the two sides"),
    (Slopes::CatmullRom, "Flowing", "Aims from the point before to the point after"),
    (Slopes::Linear, "Straight", "Straight lines between the points"),
];

const LIMITS: [(Limit, &str, &str); 3] = [
    (Limit::Box, "Never overshoot", "Stays between its points"),
    (Limit::Circle, "Never overshoot, calmer", "The same, with softer slopes"),
    (Limit::None, "Allow overshoot", "May swing past them; marked in red"),
];

const EXPORTS: [(Format, &str, &str); 3] = [
    (Format::GraphicEq, "Export GraphicEQ…", "Text for Wavelet, JamesDSP and Equalizer APO"),
    (Format::Csv, "Export CSV…", "Frequency and gain, in AutoEq's columns"),
    (Format::Wav, "Export impulse response…", "A WAV file for any convolver, at this sample rate"),
];

impl Editor {
    pub(in crate::editor) fn toolbar(&mut self, ui: &mut Ui) {
        let (axis, tools) = (self.focus(), [Tool::Point, Tool::Pen, Tool::Steps]);
        let color = theme::accent(axis);
        if let Some(index) = widgets::segments(ui, &TOOLS, self.view.tool as usize, color) {
            self.view.tool = tools[index];
        }
        if self.view.tool == Tool::Steps {
            let chip =
                Chip::new("Stamp", "The shape that each step gets").text(STAMPS[self.view.stamp].0);
            self.view.stamp =
                chip.choose(ui, || names(&STAMPS), self.view.stamp).unwrap_or(self.view.stamp);
        } else if axis == Axis::Envelope {
            Chip::new("Shapes", "Replace this pattern with a ready shape")
                .flat()
                .menu(ui, |ui| self.shape_menu(ui));
        }
        Chip::new("Edit", "Copy, paste, flip, reverse and more")
            .flat()
            .menu(ui, |ui| self.edit_menu(ui));
        match axis {
            Axis::Envelope => {
                let text = format!("Grid {}", self.ruler(axis).cell_name());
                let chip =
                    Chip::new("Grid", "The note value for snapping and steps").text(&text).flat();
                self.view.grid =
                    chip.choose(ui, || names(&GRIDS), self.view.grid).unwrap_or(self.view.grid);
            }
            Axis::Eq => {
                Chip::new("File", "Import a curve, or export this one")
                    .flat()
                    .menu(ui, |ui| self.file_menu(ui));
            }
        }
        let help = [
            "Snap to the grid and to dB steps; Alt does the opposite",
            "Snap to notes and to dB steps; Alt does the opposite",
        ];
        self.view.snap ^=
            Chip::new("Snap", help[axis as usize]).lit(self.view.snap, color).clicked(ui);

        from_right(ui, |ui| {
            let rule = SLOPES.iter().find(|it| it.0 == self.drawing().slopes).map_or("", |it| it.1);
            Chip::new("Curve", "How the points are joined")
                .text(rule)
                .flat()
                .menu(ui, |ui| self.rule_menu(ui));
            match axis {
                Axis::Envelope => self.patterns(ui),
                Axis::Eq => self.eq_view(ui),
            }
        });
    }

    fn eq_view(&mut self, ui: &mut Ui) {
        let view = &mut self.view;
        let chip = Chip::new("Range", "The gains in view").text(EQ_RANGES[view.eq_range].0).flat();
        view.eq_range =
            chip.choose(ui, || names(&EQ_RANGES), view.eq_range).unwrap_or(view.eq_range);
        if view.analyzer {
            let text = format!("Tilt {}", TILTS_DB_PER_OCTAVE[view.tilt]);
            let chip = Chip::new("Tilt", "Tilts the spectrum so that music looks level")
                .text(&text)
                .flat();
            let tilts = || TILTS_DB_PER_OCTAVE.map(|db| format!("{db} dB an octave")).into();
            view.tilt = chip.choose(ui, tilts, view.tilt).unwrap_or(view.tilt);
            view.freeze ^= Chip::new("Freeze", "Hold the spectrum still")
                .lit(view.freeze, theme::EQ)
                .clicked(ui);
        }
        let help = "The spectrum before (dim) and after (outlined), and the sidechain's (violet)";
        view.analyzer ^= Chip::new("Analyzer", help).lit(view.analyzer, theme::EQ).clicked(ui);
    }

    pub(in crate::editor) fn edit_menu(&mut self, ui: &mut Ui) {
        const WIDTH: f32 = 42.0 * GAP;
        for (action, name, key, help) in Action::ALL {
            if matches!(action, Action::Flip | Action::Clear) {
                widgets::rule(ui, WIDTH);
            }
            let key =
                if cfg!(target_os = "macos") { key.replace("Ctrl", "Cmd") } else { key.into() };
            let item = Item::new(name, WIDTH).detail(&key).help(help).enabled(self.can(action));
            if (action != Action::Double || self.focus() == Axis::Envelope) && item.chosen(ui) {
                self.act(ui.ctx(), action);
            }
        }
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        const WIDTH: f32 = 50.0 * GAP;
        self.import_item(ui, WIDTH);
        let paste = Item::new("Import from the clipboard", WIDTH)
            .help("Copy the text of a curve file first");
        if paste.enabled(!self.is_busy()).chosen(ui) {
            self.act(ui.ctx(), Action::Paste);
        }
        widgets::rule(ui, WIDTH);
        for (format, name, help) in EXPORTS {
            if Item::new(name, WIDTH).help(help).enabled(!self.is_busy()).chosen(ui) {
                let rate_hz = self.signals.setup.map_or(48_000, |setup| setup.rate_hz as u32);
                self.jobs.export(self.session.patch().clone(), format, rate_hz);
            }
        }
    }

    fn rule_menu(&mut self, ui: &mut Ui) {
        const WIDTH: f32 = 98.0 * GAP;
        let (mut slopes, mut limit) = (self.drawing().slopes, self.drawing().limit);
        for (rule, name, line) in SLOPES {
            slopes = if Item::new(name, WIDTH).detail(line).ticked(slopes == rule).chosen(ui) {
                rule
            } else {
                slopes
            };
        }
        widgets::rule(ui, WIDTH);
        for (rule, name, line) in LIMITS {
            let item = Item::new(name, WIDTH).detail(line).enabled(slopes != Slopes::Linear);
            limit = if item.ticked(limit == rule).chosen(ui) { rule } else { limit };
        }
        if (slopes, limit) != (self.drawing().slopes, self.drawing().limit) {
            self.edit_drawing(|drawing, _| {
                (drawing.slopes, drawing.limit) = (slopes, limit);
                Ok(())
            });
        }
    }

    fn shape_menu(&mut self, ui: &mut Ui) {
        const WIDTH: f32 = 46.0 * GAP;
        let groups: Vec<_> = factory::SHAPES.chunk_by(|a, b| a.group == b.group).collect();
        ui.horizontal_top(|ui| {
            for column in [&groups[..1], &groups[1..2], &groups[2..]] {
                ui.vertical(|ui| {
                    for group in column {
                        widgets::heading(ui, &group[0].group);
                        group.iter().for_each(|shape| self.shape_item(ui, shape, WIDTH));
                    }
                    if column[0][0].group == groups[0][0].group {
                        widgets::rule(ui, WIDTH);
                        self.import_item(ui, WIDTH);
                    }
                });
            }
        });
    }

    fn shape_item(&mut self, ui: &mut Ui, shape: &factory::Shape, width: f32) {
        let (response, drawing) = (Item::new(&shape.name, width).show(ui), shape.drawing());
        let (curve, corner) =
            (drawing.curve(Axis::Envelope), response.rect.right_bottom() - vec2(48.0, 5.0));
        let point =
            |i: u8| corner + vec2(f32::from(i) / 2.0, -12.0 * curve.at(f64::from(i) / 88.0) as f32);
        ui.painter().add(Shape::line((0..88).map(point).collect(), (1.0, theme::ENVELOPE)));
        if response.clicked() {
            self.edit_drawing(|target, _| {
                *target = drawing;
                Ok(())
            });
        }
    }
}
