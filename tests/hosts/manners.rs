//! What CLAP hosts expect of a plugin.

use crate::busy;
use serde_json::json;
use testkit::signal::{dc, noise};
use testkit::{Event, Plugin, Song};

#[test]
fn every_parameters_text_parses_back_to_its_value() {
    let mut plugin = Plugin::default();
    for parameter in plugin.parameters() {
        let steps = if parameter.is_stepped { parameter.greatest as u32 } else { 97 };
        let values = (0..=steps).map(|i| parameter.greatest * f64::from(i) / f64::from(steps));
        for value in values.chain([parameter.default]) {
            let text = plugin.text(parameter.id, value);
            let parsed = plugin
                .parse(parameter.id, &text)
                .unwrap_or_else(|| panic!("{}: {text}", parameter.name));
            assert_eq!(plugin.text(parameter.id, parsed), text, "{}", parameter.name);
            assert!(
                (parsed - value).abs() < if value < 0.05 { 0.02 } else { 0.002 },
                "{}: {text}",
                parameter.name
            );
        }
    }
}

#[test]
fn a_state_load_makes_the_host_rescan_the_values() {
    let mut plugin = Plugin::with(&json!({}));
    let (before, mix) = (plugin.requests().rescans, plugin.id("Mix"));
    plugin.load(&testkit::state(&json!({"params": {"mix": 0.25}})));
    assert_eq!((plugin.requests().rescans, plugin.value(mix)), (before + 1, Some(0.25)));
}

#[test]
fn latency_changes_only_through_one_restart_and_the_old_mode_sounds_until_then() {
    let (mut plugin, input) = (Plugin::with(&busy("minimum")), noise(5000, 1));
    let song = Song::new(512).with_events([(100, plugin.setting("EQ Phase", "linear"))]);
    let (output, unchanged) = (
        plugin.render(&song, &input),
        Plugin::with(&busy("minimum")).render(&Song::new(512), &input),
    );
    assert!(testkit::signal::stereo_difference(&output, &unchanged) < 1e-5);
    assert_eq!(
        (plugin.latency(), plugin.requests().restarts, plugin.requests().latency_changes),
        (0, 1, 0)
    );

    plugin.activate(48_000.0, 2);
    plugin.render(&Song::new(512), &input);
    assert_eq!(
        (plugin.latency(), plugin.requests().restarts, plugin.requests().latency_changes),
        (2560, 1, 1)
    );
}

#[test]
fn remote_pages_cover_the_main_controls() {
    let mut plugin = Plugin::default();
    let pages = plugin.remote_pages();
    assert_eq!(pages[0][..4], ["Mode", "Depth", "Rate", "Trigger"].map(|name| plugin.id(name)));
    for name in [
        "Mix",
        "Output",
        "De-click",
        "Threshold",
        "EQ Amount",
        "Env 1 Level",
        "EQ 8 Gain",
        "EQ 1 Freq",
    ] {
        assert!(pages.concat().contains(&plugin.id(name)), "{name}");
    }
}

#[test]
fn modulation_is_heard_but_not_saved_and_hides_no_change_of_the_base() {
    let mut plugin = Plugin::with(
        &json!({"params": {"depth": 0.5, "declick": 0}, "patterns": [{"points": [{"x": 0, "y": 0}]}]}),
    );
    let (depth, unmodulated) = (plugin.id("Depth"), plugin.save());
    let [gains, _] =
        plugin.render(&Song::new(64).with_events([(10, Event::Modulate(depth, 0.25))]), &dc(64));
    assert_eq!((gains[9], gains[10]), (0.5, 0.25));
    assert!(plugin.save() == unmodulated);

    let events = [
        (0, Event::Modulate(depth, 0.9)),
        (10, Event::Set(depth, 0.75)),
        (20, Event::Modulate(depth, 0.0)),
    ];
    let [gains, _] = plugin.render(&Song::new(64).with_events(events), &dc(64));
    assert_eq!((gains[15], gains[25]), (0.0, 0.25));
}

#[test]
fn automation_makes_no_call_to_the_host_from_the_audio_thread() {
    // The framework takes the thread that made the plugin for the main one.
    let mut plugin = Plugin::with(&json!({}));
    let depth = plugin.id("Depth");
    plugin.while_playing(&Song::new(64).with_events([(10, Event::Set(depth, 0.5))]), |_| {});
    assert_eq!((plugin.requests().callbacks, plugin.value(depth)), (0, Some(0.5)));
}
