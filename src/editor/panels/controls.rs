//! The row of parameters. It shows only those that act, and moves the lesser ones into a menu when
//! the window is narrow.

use super::from_right;
use crate::document::params::{Domain, EqPhase, Trigger};
use crate::document::{Axis, Id, Values};
use crate::dsp::Setup;
use crate::editor::Editor;
use crate::editor::theme::{self, CHIP_HEIGHT, GAP};
use crate::editor::widgets::{self, Chip, Icon, KNOB_WIDTH};
use egui::{Align2, Color32, Rect, Sense, Ui, UiBuilder, vec2};

const HEIGHT: f32 = 17.0 * GAP;
const GROUP_GAP: f32 = 3.0 * GAP;
const FOCUS_WIDTH: f32 = 19.0 * GAP;
const MORE_WIDTH: f32 = 8.0 * GAP;

/// The first to go into the menu comes first.
const LESSER: [Id; 10] = [
    Id::ENV_TARGET,
    Id::FALL,
    Id::RISE,
    Id::STEREO,
    Id::PHASE,
    Id::DETECT_LOW,
    Id::SWING_GRID,
    Id::HOLD_OFF,
    Id::LOOP,
    Id::DETECT_HIGH,
];

fn width(id: Id) -> f32 {
    match id.spec().domain {
        Domain::Range { .. } => KNOB_WIDTH,
        _ if id == Id::EQ_QUALITY => 34.0 * GAP,
        _ if id == Id::TRIGGER || id == Id::EQ_PHASE => 23.0 * GAP,
        Domain::Switch => KNOB_WIDTH,
        _ => 19.0 * GAP,
    }
}

/// The parameters that act on a drawing, in groups. Those that add latency are shown wherever they
/// do, as that is the same in every mode.
fn groups(axis: Axis, values: &Values, is_alone: bool, is_stereo: bool) -> Vec<Vec<Id>> {
    let (trigger, is_linear) = (Trigger::of(values), EqPhase::of(values) == EqPhase::Linear);
    let (is_sync, is_free, is_midi) =
        (trigger == Trigger::Sync, trigger == Trigger::Free, trigger == Trigger::Midi);
    let looks_ahead = values.get(Id::LOOKAHEAD) > 0.0;
    let groups: &[&[(Id, bool)]] = match axis {
        Axis::Envelope => &[
            &[
                (Id::TRIGGER, true),
                (Id::RATE, !is_free),
                (Id::FREE_RATE, is_free),
                (Id::LOOP, trigger.is_shot()),
            ],
            &[(Id::NOTE, is_midi), (Id::VELOCITY, is_midi)],
            &[Id::THRESHOLD, Id::HOLD_OFF, Id::DETECT_LOW, Id::DETECT_HIGH]
                .map(|id| (id, trigger.is_detected())),
            &[
                (Id::DEPTH, true),
                (Id::PHASE, true),
                (Id::SWING, is_sync),
                (Id::SWING_GRID, is_sync && values.get(Id::SWING) > 0.0),
                (Id::LOOKAHEAD, trigger.is_shot() || looks_ahead),
            ],
            &[(Id::DECLICK, true), (Id::RISE, true), (Id::FALL, true)],
            &[
                (Id::STEREO, is_stereo),
                (Id::ENV_TARGET, is_stereo || values.choice(Id::ENV_TARGET) > 0),
            ],
            &[(Id::EQ_PHASE, is_alone && is_linear)],
        ],
        Axis::Eq => &[
            &[(Id::EQ_PHASE, true), (Id::EQ_QUALITY, is_linear)],
            &[(Id::EQ_AMOUNT, true), (Id::EQ_SHIFT, true), (Id::EQ_COMPENSATE, true)],
            &[(Id::EQ_TARGET, is_stereo || values.choice(Id::EQ_TARGET) > 0)],
            &[(Id::LOOKAHEAD, is_alone && looks_ahead)],
        ],
    };
    groups.iter().map(|group| group.iter().filter(|it| it.1).map(|it| it.0).collect()).collect()
}

impl Editor {
    pub(in crate::editor) fn controls(&mut self, ui: &mut Ui) {
        let (axis, is_alone) = (self.focus(), self.axes().len() == 1);
        ui.painter().hline(
            ui.clip_rect().x_range(),
            ui.max_rect().top(),
            (1.0, theme::STRONG_GRID),
        );
        ui.spacing_mut().item_spacing.x = 0.0;
        if !is_alone {
            self.focus_switch(ui);
        }
        let is_stereo = self.signals.setup.is_none_or(|setup| setup.channels == 2);
        let (mut groups, mut more) =
            (groups(axis, self.session.values(), is_alone, is_stereo), Vec::new());
        for lesser in LESSER {
            groups.retain(|group| !group.is_empty());
            let needed: f32 = groups
                .iter()
                .map(|it| it.iter().copied().map(width).sum::<f32>() + GROUP_GAP)
                .sum();
            let reserved = 2.0 * KNOB_WIDTH + if more.is_empty() { 0.0 } else { MORE_WIDTH };
            if needed + reserved > ui.available_width() {
                more.splice(
                    ..0,
                    groups.iter_mut().flat_map(|group| group.extract_if(.., |id| *id == lesser)),
                );
            }
        }
        let color = theme::accent(axis);
        for group in groups {
            group.into_iter().for_each(|id| self.control(ui, id, color));
            ui.add_space(GROUP_GAP);
        }
        if !more.is_empty() {
            let names: Vec<_> = more.iter().map(|id| id.name()).collect();
            let is_set = |id: &Id| self.session.values().get(*id) != id.spec().default;
            let (help, any_set) = (format!("More: {}", names.join(", ")), more.iter().any(is_set));
            Chip::new("More controls", &help).icon(Icon::Dots).lit(any_set, color).menu(ui, |ui| {
                ui.horizontal(|ui| more.iter().for_each(|&id| self.inline_control(ui, id, color)));
            });
        }
        from_right(ui, |ui| {
            [Id::OUTPUT, Id::MIX].into_iter().for_each(|id| self.control(ui, id, theme::SIGNAL))
        });
    }

    fn focus_switch(&mut self, ui: &mut Ui) {
        ui.allocate_ui_with_layout(
            vec2(FOCUS_WIDTH, 2.0 * CHIP_HEIGHT + GAP),
            Default::default(),
            |ui| {
                for (axis, name, text) in [
                    (Axis::Envelope, "Envelope controls", "Envelope"),
                    (Axis::Eq, "EQ controls", "EQ"),
                ] {
                    let chip =
                        Chip::new(name, "The curve that the tools and controls are for").text(text);
                    if chip
                        .width(FOCUS_WIDTH)
                        .lit(self.focus() == axis, theme::accent(axis))
                        .clicked(ui)
                    {
                        self.set_focus(axis);
                    }
                }
            },
        );
        ui.add_space(GROUP_GAP);
    }

    /// Makes room for a control, with its name on top. Returns what is left for the control.
    fn cell(ui: &mut Ui, id: Id) -> Rect {
        let (rect, _) = ui.allocate_exact_size(vec2(width(id), HEIGHT), Sense::hover());
        let name = id.name();
        let name = name.trim_start_matches("EQ ").trim_start_matches("Env ");
        ui.painter().text(
            rect.center_top() + vec2(0.0, 2.0),
            Align2::CENTER_TOP,
            name,
            theme::SMALL,
            theme::DIM_TEXT,
        );
        rect.with_min_y(rect.top() + 4.0 * GAP)
    }

    fn control(&mut self, ui: &mut Ui, id: Id, color: Color32) {
        if id.spec().scale().is_some() {
            let rect = Self::cell(ui, id);
            return widgets::knob(ui, rect, &mut self.session, id, color);
        }
        let (spec, name, current) = (id.spec(), id.name(), self.session.values().choice(id));
        let (ui, width) = (&mut Self::chip_cell(ui, id), width(id) - GAP);
        let text = self.choice_text(id, current);
        let chip = Chip::new(&name, spec.help).text(&text).width(width);
        let chosen = match spec.domain {
            Domain::Switch => chip.lit(current == 1, color).clicked(ui).then_some(1 - current),
            _ => {
                let names = || {
                    (0..=spec.real_range()[1] as usize).map(|i| self.choice_text(id, i)).collect()
                };
                chip.choose(ui, names, current)
            }
        };
        if let Some(index) = chosen {
            self.session.set(id, index as f32);
        }
    }

    /// In the menu, a choice steps on at each click, as a second menu would close the first.
    fn inline_control(&mut self, ui: &mut Ui, id: Id, color: Color32) {
        let (spec, current) = (id.spec(), self.session.values().choice(id));
        let Domain::Choice(names) = spec.domain else { return self.control(ui, id, color) };
        let (name, text) = (id.name(), self.choice_text(id, current));
        if Chip::new(&name, spec.help)
            .text(&text)
            .width(width(id) - GAP)
            .clicked(&mut Self::chip_cell(ui, id))
        {
            self.session.set(id, ((current + 1) % names.len()) as f32);
        }
    }

    fn chip_cell(ui: &mut Ui, id: Id) -> Ui {
        let rect = Self::cell(ui, id).shrink2(vec2(GAP / 2.0, 1.5 * GAP));
        ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect).layout(Default::default()))
    }

    fn choice_text(&self, id: Id, index: usize) -> String {
        let mut text = id.spec().text(index as f32).replace("midi", "MIDI");
        text.get_mut(..1).map(str::make_ascii_uppercase);
        if id == Id::EQ_QUALITY {
            let mut values = self.session.values().clone();
            values.set(id, index as f32);
            values.set(Id::LOOKAHEAD, 0.0);
            let setup =
                Setup::new(self.signals.setup.map_or(48_000.0, |it| it.rate_hz), 2, &values);
            text += &format!(", {:.0} ms", setup.latency_ms());
        }
        text
    }
}
