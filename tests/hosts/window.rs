//! The editor in a real window. These need an X display and xdotool, so they run only with
//! `--ignored`, one at a time, as `.ci/run` does.

use crate::BEAT;
use serde_json::json;
use std::time::Duration;
use testkit::signal::dc;
use testkit::{Plugin, Screen, Sent, Song, Window, process_status};

/// Where the default envelope's second point is, in a window of the default size.
const POINT: [i32; 2] = [295, 331];

/// The canvas's height from silence to full gain.
const HEIGHT: f32 = 478.0;

struct Session {
    screen: Screen,
    plugin: Plugin,
    window: Window,
}

impl Session {
    fn open(mut plugin: Plugin) -> Self {
        let screen = Screen::connect();
        let window = screen.open(&mut plugin).unwrap();
        let mut session = Self { screen, plugin, window };
        session.wait(1500);
        session
    }

    fn wait(&mut self, ms: u64) {
        for _ in 0..ms / 10 {
            self.screen.serve(&mut self.plugin, &mut self.window);
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn input(&mut self, commands: &str) {
        self.screen.input(commands);
        self.wait(250);
    }

    fn drag_point_up(&mut self, by: i32) {
        let [x, y] = POINT;
        self.input(&format!("mousemove {x} {y}"));
        self.input("mousedown 1");
        (1..=3).for_each(|step| self.input(&format!("mousemove {x} {}", y - by * step / 3)));
        self.input("mouseup 1");
    }

    fn gain_at_the_point(&mut self) -> f32 {
        self.plugin.render(&Song::new(512), &dc(BEAT))[0][BEAT / 4]
    }

    fn close(mut self) -> Plugin {
        self.screen.close(&mut self.plugin, self.window);
        self.plugin
    }
}

#[test]
#[ignore = "needs an X display"]
fn a_drag_with_the_engine_off_is_heard_and_sent_as_one_gesture() {
    let mut session = Session::open(Plugin::with(&json!({})));
    session.drag_point_up(120);
    assert!((session.gain_at_the_point() - (0.4375 + 120.0 / HEIGHT)).abs() < 1e-3);
    let mut plugin = session.close();
    let id = plugin.id("Env 2 Level");
    let [Sent::Begin(first), sets @ .., Sent::End(last)] = &plugin.sent[..] else {
        panic!("{:?}", plugin.sent)
    };
    assert!(
        (*first, *last) == (id, id)
            && sets.iter().all(|it| matches!(it, Sent::Set(set, _) if *set == id))
    );
}

#[test]
#[ignore = "needs an X display"]
fn edits_that_the_host_never_collected_do_not_overwrite_a_state_loaded_later() {
    let mut session = Session::open(Plugin::with(&json!({})));
    session.drag_point_up(120);
    session.plugin.load(&testkit::state(&json!({})));
    assert_eq!(session.gain_at_the_point(), 0.4375);
    session.close();
}

#[test]
#[ignore = "needs an X display"]
fn an_editor_that_has_news_before_it_is_shown_still_works() {
    let (screen, mut plugin) = (Screen::connect(), Plugin::with(&json!({})));
    let window = screen.open_after(&mut plugin, |plugin| {
        plugin.load(&testkit::state(&json!({"params": {"declick": 1}})));
        std::thread::sleep(Duration::from_millis(300));
    });
    let mut session = Session { screen, plugin, window: window.unwrap() };
    session.wait(1500);
    session.drag_point_up(120);
    assert!(session.gain_at_the_point() > 0.6);
    session.close();
}

#[test]
#[ignore = "needs an X display"]
fn the_size_and_scale_come_back_with_the_project() {
    let mut session = Session::open(Plugin::with(&json!({})));
    session.input("mousemove 1040 688 click 1");
    session.input("mousemove 1040 631 click 1");
    session.wait(1000);
    assert_eq!(session.window.size, [1620, 1050]);
    let mut reopened = Plugin::default();
    reopened.load(&session.close().save());
    let session = Session::open(reopened);
    assert_eq!(session.window.size, [1620, 1050]);
    assert_eq!(session.close().saved_field("editor")["size"], json!([1080.0, 700.0]));
}

#[test]
#[ignore = "needs an X display"]
fn a_state_that_is_not_json_gets_a_message() {
    let mut session = Session::open(Plugin::with(&json!({})));
    session.input("mousemove 2000 1200");
    let folder = tempfile::tempdir().unwrap();
    let [before, still, after] = [None, None, Some(b"\x05\0\0\0\0\0\0\0{\"par")].map(|state| {
        assert!(state.is_none_or(|state| !session.plugin.load(state)));
        session.wait(700);
        session.screen.capture(&session.window, &folder.path().join("editor.ppm"));
        std::fs::read(folder.path().join("editor.ppm")).unwrap()
    });
    assert!(before == still && still != after);
    session.close();
}

#[test]
#[ignore = "needs an X display"]
fn two_hundred_opens_with_audio_running_leave_no_threads_or_memory_behind() {
    let (screen, mut plugin) =
        (Screen::connect(), Plugin::with(&json!({"params": {"mode": "both"}})));
    let mut usage = Vec::new();
    let blocks = plugin.while_playing(&Song::new(256), |plugin| {
        for round in 0..210 {
            let window = screen.open(plugin).unwrap();
            std::thread::sleep(Duration::from_millis(round % 5 * 15));
            screen.close(plugin, window);
            let threads = process_status("self", "Threads");
            usage.push([
                threads.unwrap(),
                process_status("self", "VmRSS").unwrap(),
                std::fs::read_dir("/proc/self/fd").unwrap().count() as u64,
            ]);
        }
    });
    assert!(blocks > 1000);
    // The first ten let the graphics driver and the allocator settle.
    let [first, last] = [10..20, 200..210].map(|rounds| {
        [0, 1, 2].map(|i| usage[rounds.clone()].iter().map(|it| it[i]).min().unwrap())
    });
    println!("threads, kB and open files went from {first:?} to {last:?}");
    assert!(last[0] <= first[0] && last[1] < first[1] + 3_000 && last[2] <= first[2]);
}

/// `.ci/run` runs this one on a display that has no OpenGL.
#[test]
#[ignore = "needs an X display without EGL and GLX"]
fn without_opengl_the_audio_carries_on() {
    let (screen, mut plugin) = (Screen::connect(), Plugin::with(&json!({})));
    assert!(screen.open(&mut plugin).is_none());
    assert_eq!(plugin.render(&Song::new(512), &dc(BEAT))[0][BEAT / 4], 0.4375);
}
