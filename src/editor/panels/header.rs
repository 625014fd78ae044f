//! The top strip: presets, the mode, undo, help and bypass.

use super::{Dialog, from_right};
use crate::document::{History, Id, Patch};
use crate::editor::Editor;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{self, Chip, Icon, Item};
use egui::Ui;

const MODES: [(&str, &str); 4] = [
    ("Envelope", "The curve is a volume envelope"),
    ("EQ", "The curve is an EQ"),
    ("Both", "The EQ, and then the envelope"),
    ("Linked", "The envelope plays the EQ: where it dips, the EQ comes in"),
];

impl Editor {
    pub(in crate::editor) fn header(&mut self, ui: &mut Ui) {
        let whole = ui.max_rect();
        ui.label(egui::RichText::new("Knotline").font(theme::title()));
        ui.add_space(3.0 * GAP);
        self.presets(ui, (whole.width() * 0.2).round());

        const MODES_WIDTH: f32 = 57.0 * GAP;
        let centred = whole.center().x - MODES_WIDTH / 2.0 - ui.cursor().left();
        ui.add_space(centred.round().max(3.0 * GAP));
        let (mode, color) = (self.session.values().choice(Id::MODE), theme::accent(self.focus()));
        if let Some(mode) = widgets::segments(ui, &MODES, mode, color) {
            self.session.set(Id::MODE, mode as f32);
        }
        from_right(ui, |ui| {
            let is_bypassed = self.session.values().is_on(Id::BYPASS);
            if Chip::new("Bypass", Id::BYPASS.spec().help)
                .lit(is_bypassed, theme::WARNING)
                .clicked(ui)
            {
                self.session.set(Id::BYPASS, (!is_bypassed).into());
            }
            if Chip::new("Help", "The gestures and keys")
                .text("?")
                .flat()
                .width(7.0 * GAP)
                .clicked(ui)
            {
                self.dialog = Some(Dialog::Help);
            }
            let [can_undo, can_redo] = self.session.can_undo_and_redo();
            if Chip::new("Redo", "Redo (Ctrl+Y)")
                .icon(Icon::Redo)
                .flat()
                .enabled(can_redo)
                .clicked(ui)
            {
                self.session.travel(History::redo);
            }
            if Chip::new("Undo", "Undo (Ctrl+Z)")
                .icon(Icon::Undo)
                .flat()
                .enabled(can_undo)
                .clicked(ui)
            {
                self.session.travel(History::undo);
            }
        });
    }

    fn presets(&mut self, ui: &mut Ui, width: f32) {
        let name = self.session.patch().document.name.clone();
        let arrow = |name, icon| Chip::new(name, name).icon(icon).flat().width(5.0 * GAP);
        let back = arrow("Previous preset", Icon::Left).clicked(ui);
        // In front, where a long name cannot hide it.
        let mark = if self.library.is_changed(self.session.patch()) { "* " } else { "" };
        let text = format!("{mark}{}", if name.is_empty() { "Default" } else { &name });
        let chip = Chip::new("Presets", "Load a preset; a star marks one that has been changed")
            .text(&text);
        if chip.width(width).menu(ui, |ui| self.preset_menu(ui, &name)).clicked() {
            self.library.rescan();
        }
        if arrow("Next preset", Icon::Right).clicked(ui) || back {
            self.library.rescan();
            let count = self.library.entries.len();
            let next = match self.library.position(&name) {
                Some(at) => (at + if back { count - 1 } else { 1 }) % count,
                None if back => count - 1,
                None => 0,
            };
            let preset = self.library.load(next);
            self.load_preset(preset);
        }
        if Chip::new("Save", "Save this sound as a preset of your own").flat().clicked(ui) {
            self.open_save_dialog();
        }
    }

    fn preset_menu(&mut self, ui: &mut Ui, name: &str) {
        const WIDTH: f32 = 58.0 * GAP;
        let (entries, current) = (self.library.entries.clone(), self.library.position(name));
        let factory_count = entries.iter().filter(|entry| entry.path.is_none()).count();
        let half = factory_count.div_ceil(2) + 3;
        let columns = [
            ("Factory", 0..half),
            ("", half..factory_count),
            ("Yours", factory_count..entries.len()),
        ];
        ui.horizontal_top(|ui| {
            for (title, range) in columns.into_iter().filter(|(_, range)| !range.is_empty()) {
                ui.vertical(|ui| {
                    widgets::heading(ui, title);
                    for index in range {
                        if Item::new(&entries[index].name, WIDTH)
                            .ticked(current == Some(index))
                            .chosen(ui)
                        {
                            let preset = self.library.load(index);
                            self.load_preset(preset);
                        }
                    }
                    if title.is_empty() {
                        widgets::rule(ui, WIDTH);
                        if Item::new("Start again", WIDTH)
                            .help("The sound of a new instance")
                            .chosen(ui)
                        {
                            self.load_preset(Ok(Patch::default()));
                        }
                        self.import_item(ui, WIDTH);
                    }
                });
            }
        });
    }
}
