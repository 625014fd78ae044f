//! What earlier releases saved, with the sound that it gave. These files never change; a new
//! format adds new ones.

use std::path::Path;
use testkit::signal::{Stereo, stereo_difference};
use testkit::{Plugin, Song};

fn frozen(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen").join(name)
}

fn audio(name: &str) -> Stereo {
    let samples: Vec<f32> =
        hound::WavReader::open(frozen(name)).unwrap().samples().map(Result::unwrap).collect();
    [0, 1].map(|channel| samples.iter().skip(channel).step_by(2).copied().collect())
}

#[test]
fn a_frozen_clap_state_sounds_as_it_did() {
    let mut plugin = Plugin::default();
    assert!(plugin.load(&std::fs::read(frozen("format-1.clap-state")).unwrap()));
    plugin.activate(48_000.0, 2);
    assert!(
        stereo_difference(
            &plugin.render(&Song::new(512), &audio("input.wav")),
            &audio("format-1.wav")
        ) < 1e-4
    );
}

/// Hosts store automation by id, as a fraction of the range, so all of this is permanent.
#[test]
fn the_parameters_are_as_they_were_released() {
    let (mut plugin, mut list) = (Plugin::default(), String::new());
    for parameter in plugin.parameters() {
        let steps = if parameter.is_stepped { parameter.greatest as u32 } else { 4 };
        let text = |i: u32| {
            plugin.text(parameter.id, parameter.greatest * f64::from(i) / f64::from(steps))
        };
        let texts = (0..=steps).map(text).collect::<Vec<_>>().join(", ");
        list += &format!(
            "{} | {} | {} | {texts}\n",
            parameter.id,
            parameter.name,
            plugin.text(parameter.id, parameter.default)
        );
    }
    let pinned = std::fs::read_to_string(frozen("parameters.txt")).unwrap();
    assert_eq!(
        list.lines().take(pinned.lines().count()).collect::<Vec<_>>(),
        pinned.lines().collect::<Vec<_>>()
    );
}
