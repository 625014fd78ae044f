//! An import under way. It is heard at once, its options can be changed while listening, and all
//! of it is one undo step.

use super::{card, from_right};
use crate::document::params::Mode;
use crate::document::units::{BareNumber, Unit};
use crate::document::{Axis, Id, Patch};
use crate::editor::Editor;
use crate::editor::theme::{self, CHIP_HEIGHT, GAP};
use crate::editor::widgets::{self, Chip, Item};
use crate::formats::{self, Import, MustChoose, Options};
use anyhow::{Context, Result};
use egui::{Align2, Rect, Sense, Ui, vec2};
use std::sync::Arc;

const WIDTH: f32 = 70.0 * GAP;
const VALUE_WIDTH: f32 = 36.0 * GAP;
const TOLERANCES_DB: [f64; 6] = [0.02, 0.05, 0.1, 0.25, 0.5, 1.0];
const SMOOTHINGS: [(&str, f64); 6] = [
    ("None", 0.0),
    ("1/24 octave", 1.0 / 24.0),
    ("1/12 octave", 1.0 / 12.0),
    ("1/6 octave", 1.0 / 6.0),
    ("1/3 octave", 1.0 / 3.0),
    ("1 octave", 1.0),
];

#[derive(Clone)]
pub struct Source {
    pub name: String,
    pub bytes: Arc<[u8]>,
}

pub struct Importer {
    source: Source,
    /// As they were for the fit that is shown, and as the user has them now.
    fitted: Options,
    options: Options,
    choices: Vec<String>,
    /// `None` until one of the file's curves is chosen.
    pub import: Option<Import>,
    /// The session's count when this import's gesture began.
    gesture: u64,
}

impl Editor {
    pub(super) fn import_item(&mut self, ui: &mut Ui, width: f32) {
        let help = "GraphicEQ, parametric filters, AutoEq, REW, Audacity, a Vital LFO or a Knotline preset";
        if Item::new("Import a file…", width).help(help).enabled(!self.is_busy()).chosen(ui) {
            self.jobs.open_file();
        }
    }

    pub(in crate::editor) fn import(&mut self, source: Source) {
        let is_preset =
            |text: &String| text.trim_start().starts_with('{') && text.contains("\"format\"");
        match formats::decode(&source.bytes).ok().filter(is_preset) {
            Some(text) => {
                self.load_preset(Patch::from_json(&text).context("The preset was not loaded"))
            }
            None if source.bytes.is_empty() => {
                self.session.tell("There is nothing to paste or import.")
            }
            None => self.jobs.fit(source, Options::default()),
        }
    }

    pub(in crate::editor) fn take_fit(
        &mut self,
        source: Source,
        fitted: Options,
        result: Result<Import>,
    ) {
        let previous =
            self.importer.take().filter(|it| Arc::ptr_eq(&it.source.bytes, &source.bytes));
        // The panel was closed while this was being fitted.
        if previous.is_none() && Arc::ptr_eq(&source.bytes, &self.jobs.refitting) {
            return;
        }
        let (import, choices) = match result.map_err(anyhow::Error::downcast::<MustChoose>) {
            Ok(import) => (Some(import.clone()), import.choices),
            Err(Ok(MustChoose(choices))) => (None, choices),
            Err(Err(error)) => {
                self.importer = previous.map(|it| Importer { options: it.fitted.clone(), ..it });
                return self
                    .session
                    .fail(&error.context(format!("\"{}\" was not imported", source.name)));
            }
        };
        if previous.is_none() {
            self.session.begin();
        }
        if let Some(Import { axis, drawing, .. }) = &import {
            let slot = self.slot(*axis);
            self.session.update(|patch| {
                patch.document[slot] = drawing.clone();
                if matches!(Mode::of(&patch.values), Mode::Envelope | Mode::Eq) {
                    patch
                        .values
                        .set(Id::MODE, [Mode::Envelope, Mode::Eq][*axis as usize] as u8 as f32);
                }
                Ok(())
            });
            self.session.pause();
            self.set_focus(*axis);
            self.view.show_all_of(&self.session.patch().document.eq);
        }
        let options = previous.map_or_else(|| fitted.clone(), |it| it.options);
        self.importer = Some(Importer {
            source,
            fitted,
            options,
            choices,
            import,
            gesture: self.session.gestures,
        });
    }

    pub(in crate::editor) fn import_panel(&mut self, ui: &Ui, body: Rect) {
        // Any other edit keeps the import and closes the panel.
        let Some(mut importer) =
            self.importer.take().filter(|it| it.gesture == self.session.gestures)
        else {
            return;
        };
        let area =
            egui::Area::new(egui::Id::unique("import")).pivot(Align2::LEFT_TOP).constrain_to(body);
        let area = area.default_pos(body.left_top() + vec2(16.0, 4.0) * GAP);
        let (mut is_kept, mut is_cancelled) = (false, false);
        area.show(ui.ctx(), |ui| {
            card().show(ui, |ui| {
                ui.set_width(WIDTH);
                if let Err(error) = importer.show(ui) {
                    self.session.fail(&error);
                }
                ui.horizontal(|ui| {
                    from_right(ui, |ui| {
                        let keep =
                            Chip::new("Keep", "Keep this curve").enabled(importer.import.is_some());
                        is_kept = keep
                            .lit(importer.import.is_some(), theme::accent(self.focus()))
                            .clicked(ui);
                        is_cancelled =
                            Chip::new("Cancel", "Go back to the curve from before").clicked(ui);
                    });
                });
            });
        });
        if is_cancelled {
            self.session.update(|_| Ok(()));
        }
        if is_kept || is_cancelled {
            return self.session.finish();
        }
        if importer.options != importer.fitted && !self.is_busy() {
            self.jobs.refitting = importer.source.bytes.clone();
            self.jobs.fit(importer.source.clone(), importer.options.clone());
        }
        self.importer = Some(importer);
    }
}

fn row<T>(ui: &mut Ui, label: &str, content: impl FnOnce(&mut Ui) -> T) -> T {
    let row = ui.horizontal(|ui| {
        ui.set_min_height(CHIP_HEIGHT);
        widgets::caption(ui, label);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), content).inner
    });
    row.inner
}

fn choice(
    ui: &mut Ui,
    [name, help]: [&str; 2],
    names: Vec<String>,
    current: Option<usize>,
) -> Option<usize> {
    let text = current.map_or("Choose", |index| &names[index]).to_owned();
    let chip = Chip::new(name, help).text(&text).width(VALUE_WIDTH);
    row(ui, name, |ui| chip.choose(ui, || names, current.unwrap_or(usize::MAX)))
}

impl Importer {
    fn show(&mut self, ui: &mut Ui) -> Result<()> {
        ui.label(widgets::line(ui, &self.source.name, theme::title(), theme::TEXT, WIDTH));
        ui.label(
            self.import.as_ref().map_or("This file has several curves.".into(), Import::summary),
        );
        self.import
            .iter()
            .flat_map(|import| &import.notes)
            .for_each(|note| widgets::caption(ui, note));
        let options = &mut self.options;
        if self.choices.len() > 1 {
            let names: Vec<_> = self.choices.iter().take(144).cloned().collect();
            let chosen = self.import.as_ref().and_then(|import| import.chosen.as_ref());
            let current = names.iter().position(|name| Some(name) == chosen);
            let index = choice(ui, ["Which curve", "The curve or column to read"], names, current);
            options.choice =
                index.map(|index| self.choices[index].clone()).or(options.choice.take());
        }
        let Some(import) = &self.import else { return Ok(()) };
        let (names, current) = (
            TOLERANCES_DB.map(|db| Unit::Db.text(db)),
            TOLERANCES_DB.iter().position(|it| *it == options.tolerance_db),
        );
        let index = choice(
            ui,
            ["Tolerance", "A wider tolerance needs fewer points"],
            names.into(),
            current,
        );
        options.tolerance_db = index.map_or(options.tolerance_db, |index| TOLERANCES_DB[index]);
        let invert = Chip::new("Invert", "Turn the curve over, to correct what it measures")
            .width(VALUE_WIDTH);
        let invert = invert
            .text(if options.invert { "On" } else { "Off" })
            .lit(options.invert, theme::accent(import.axis));
        options.invert ^= row(ui, "Invert", |ui| invert.clicked(ui));
        if import.axis == Axis::Envelope {
            return Ok(());
        }
        let current = SMOOTHINGS.iter().position(|it| it.1 == options.smoothing_octaves);
        let index = choice(
            ui,
            ["Smoothing", "Averages fine detail away"],
            super::names(&SMOOTHINGS),
            current,
        );
        options.smoothing_octaves =
            index.map_or(options.smoothing_octaves, |index| SMOOTHINGS[index].1);
        row(ui, "Level offset", |ui| {
            let step = |ui: &mut Ui, name, text| {
                Chip::new(name, name).text(text).width(7.0 * GAP).clicked(ui)
            };
            options.offset_db += f64::from(step(ui, "Raise by 1 dB", "+"));
            let (rect, _) =
                ui.allocate_exact_size(vec2(VALUE_WIDTH - 16.0 * GAP, CHIP_HEIGHT), Sense::hover());
            let typed = widgets::field(
                ui,
                rect,
                "Offset",
                &Unit::Db.text(options.offset_db),
                theme::RAISED,
            );
            options.offset_db -= f64::from(step(ui, "Lower by 1 dB", "−"));
            if let Some(typed) = typed {
                options.offset_db = Unit::Db
                    .parse(&typed, BareNumber::Typed)
                    .with_context(|| format!("\"{typed}\" is not a number of dB"))?;
            }
            Ok(())
        })
    }
}
