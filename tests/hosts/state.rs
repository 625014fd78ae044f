use crate::{BEAT, busy};
use serde_json::{Value, json};
use testkit::signal::{noise, peak, stereo_difference};
use testkit::{Event, Plugin, Song};

fn sound(plugin: &mut Plugin) -> testkit::signal::Stereo {
    plugin.activate(48_000.0, 2);
    plugin.render(&Song::new(512), &noise(BEAT, 1))
}

fn framed(state: &Value) -> Vec<u8> {
    testkit::framed(state.to_string().as_bytes())
}

/// With every parameter somewhere else, and a pattern chosen by key.
fn well_used() -> Plugin {
    let (mut plugin, mut random) = (Plugin::with(&busy("minimum")), fastrand::Rng::with_seed(2));
    let mut events: Vec<_> = plugin
        .parameters()
        .iter()
        .map(|it| (0, Event::Set(it.id, it.greatest * random.f64())))
        .collect();
    events.extend([(1, plugin.setting("Pattern Keys", "C4")), (2, Event::Note(61, 1.0))]);
    plugin.render(&Song::new(512).with_events(events), &noise(2000, 3));
    plugin
}

#[test]
fn a_state_sounds_the_same_whatever_the_instance_held_and_saves_byte_for_byte() {
    for mut source in [Plugin::with(&busy("linear")), Plugin::with(&json!({})), well_used()] {
        let (saved, expected) = (source.save(), sound(&mut source));
        for mut plugin in [Plugin::default(), well_used()] {
            assert!(plugin.load(&saved));
            assert!(plugin.save() == saved);
            assert!(sound(&mut plugin) == expected);
        }
    }
}

#[test]
fn a_state_loaded_while_playing_takes_over_without_a_restart() {
    let (mut plugin, mut fresh) = (well_used(), Plugin::with(&busy("minimum")));
    plugin.load(&fresh.save());
    let (song, input) = (Song::new(512), noise(8 * BEAT, 4));
    let [late, expected] = [&mut plugin, &mut fresh]
        .map(|it| it.render(&song, &input).map(|it| it[7 * BEAT..].to_vec()));
    assert!(stereo_difference(&late, &expected) < 1e-5);
}

#[test]
fn what_a_state_leaves_out_takes_its_default_and_not_the_old_value() {
    let (mut plugin, state) = (well_used(), json!({"params": {}, "fields": {}}));
    assert!(plugin.load(&framed(&state)));
    assert!(sound(&mut plugin) == sound(&mut Plugin::default()));
}

#[test]
fn a_truncated_or_non_finite_state_is_refused_whole() {
    let (other, mut plugin) = (well_used().save(), Plugin::with(&busy("minimum")));
    let before = plugin.save();
    for length in (0..other.len()).step_by(97) {
        assert!(!plugin.load(&other[..length]));
    }
    assert!(!plugin.load(&[0xff; 64]));
    for output in [json!(1e39), Value::Null] {
        let params = json!({"mix": {"f32": 0.1}, "output": {"f32": output}});
        assert!(!plugin.load(&framed(&json!({"params": params, "fields": {}}))));
    }
    assert!(plugin.save() == before);
}

#[test]
fn values_out_of_range_fall_back_to_their_defaults() {
    let params = json!({"output": {"f32": 1000}, "depth": {"f32": 3e38}, "mode": {"i32": -7}, "rate": {"i32": 9999},
        "eq_y_1": {"f32": -3e38}, "env_x_2": {"string": "nan"}, "mix": {"f32": -3}, "unknown": {"bool": true}});
    let mut plugin = well_used();
    assert!(
        plugin.load(&framed(&json!({"params": params, "fields": {"document": "{\"format\":1}"}})))
    );
    assert!(sound(&mut plugin) == sound(&mut Plugin::default()));
}

#[test]
fn a_document_that_cannot_be_read_is_kept_and_the_sound_passes_dry() {
    let many: Value = (0..2000).map(|i| json!({"x": f64::from(i) / 2000.0, "y": 1})).collect();
    let documents = [
        json!({"format": 2, "patterns": {"all": "new"}}).to_string(),
        json!({"format": 1, "patterns": [{"points": many}]}).to_string(),
        r#"{"format":1,"eq":{"points":[{"x":100,"y":1e999}]}}"#.into(),
        r#"{"format":1,"eq":{"points":[{"x":100,"y":300}]}}"#.into(),
        r#"{"format":1,"patterns":[{"poi"#.into(),
        " ".repeat(17 << 20),
    ];
    for document in documents {
        let mut plugin = well_used();
        plugin.load(&framed(
            &json!({"params": {"output": {"f32": 24}}, "fields": {"document": document}}),
        ));
        assert!(sound(&mut plugin) == noise(BEAT, 1));
        let saved: Value = serde_json::from_slice(&plugin.save()[8..]).unwrap();
        assert!(
            saved["fields"]["document"] == document && saved["params"]["output"]["f32"] == 24.0
        );
    }
}

#[test]
fn fuzzed_states_never_crash_or_blare_and_are_taken_whole_or_not_at_all() {
    let (mut random, mut plugin) = (fastrand::Rng::with_seed(5), Plugin::with(&busy("minimum")));
    let (seed, mut accepted) = (plugin.save(), 0);
    for _ in 0..testkit::fuzz_rounds(1500) {
        let text = testkit::mutate(&seed[8..], &mut random);
        let (state, before) = (testkit::framed(&text), plugin.save());
        if !plugin.load(&state) {
            assert!(plugin.save() == before);
            continue;
        }
        accepted += 1;
        let mut fresh = Plugin::default();
        assert!(fresh.load(&state) && fresh.save() == plugin.save());
        assert!(peak(plugin.render(&Song::new(512), &noise(1024, 6)).concat()) < 50.0);
    }
    assert!(accepted > 100);
}
