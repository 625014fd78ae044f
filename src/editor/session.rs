//! The patch as the editor sees it, and the one way to change it: gestures, each an undo step.

use crate::document::{Axis, Change, Document, History, Id, Patch, Values};
use crate::plugin::{Link, Shared};
use anyhow::Result;
use parking_lot::Mutex;
use std::sync::Arc;

/// The undo steps, which outlive the window, and the count of state loads to which they belong.
#[derive(Clone, Default)]
pub struct Undo(Arc<Mutex<(History, u64)>>);

#[derive(Clone)]
pub struct Notice {
    pub text: String,
    pub is_error: bool,
}

struct Gesture {
    start: Patch,
    latest: Patch,
}

pub struct Session {
    link: Link,
    undo: Undo,
    source: Arc<Document>,
    /// With every point where its lane has it.
    patch: Patch,
    /// Goes up whenever `patch` changes.
    pub revision: u64,
    gesture: Option<Gesture>,
    /// Counts gestures, so that the owner of one can tell if another has taken over.
    pub gestures: u64,
    loads: u64,
    notice: Option<Notice>,
    has_news: bool,
}

impl Session {
    pub fn new(link: Link, undo: Undo) -> Self {
        let loads = link.shared.fields().loads;
        let mut session = Self {
            link,
            undo,
            source: Arc::default(),
            patch: Patch::default(),
            revision: 0,
            gesture: None,
            gestures: 0,
            loads,
            notice: None,
            has_news: false,
        };
        session.refresh();
        session
    }

    pub fn shared(&self) -> &Arc<Shared> {
        &self.link.shared
    }

    pub fn patch(&self) -> &Patch {
        &self.patch
    }

    pub fn values(&self) -> &Values {
        &self.patch.values
    }

    /// Catches up with the host. Returns whether it has loaded a state.
    pub fn refresh(&mut self) -> bool {
        let (source, loads) = {
            let fields = self.link.shared.fields();
            (fields.document.clone(), fields.loads)
        };
        let was_loaded = std::mem::replace(&mut self.loads, loads) != loads;
        if was_loaded {
            (self.gesture, self.notice, self.gestures) = (None, None, self.gestures + 1);
            self.link.abandon();
        }
        let mut undo = self.undo.0.lock();
        if undo.1 != loads {
            *undo = (History::default(), loads);
        }
        let values = self.link.shared.values();
        if values != self.patch.values || !Arc::ptr_eq(&source, &self.source) {
            self.patch = Patch { document: (*source).clone(), values };
            self.patch.follow_lanes();
            (self.source, self.revision) = (source, self.revision + 1);
        }
        was_loaded
    }

    /// Whether anything changed during this frame, so that what was drawn before it is stale.
    pub fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.has_news)
    }

    pub fn begin(&mut self) {
        self.finish();
        let mut start = self.patch.clone();
        // Or rounding would make every lane look moved, and overwrite its automation.
        start.lead_lanes();
        self.gesture = Some(Gesture { latest: start.clone(), start });
        (self.gestures, self.notice) = (self.gestures + 1, None);
    }

    /// Makes the patch what `edit` makes of it as it was when the gesture began. On an error the
    /// patch stays, and the user is told.
    pub fn update(&mut self, edit: impl FnOnce(&mut Patch) -> Result<()>) {
        let Some(gesture) = &mut self.gesture else { return };
        let mut edited = gesture.start.clone();
        if let Err(error) = edit(&mut edited) {
            return self.fail(&error);
        }
        edited.lead_lanes();
        let change = Change::between(&gesture.latest, &edited);
        gesture.latest = edited;
        self.apply(&change);
    }

    fn apply(&mut self, change: &Change) {
        if !change.is_empty() {
            self.link.apply(change);
            self.refresh();
            self.has_news = true;
        }
    }

    /// Ends the host's gestures, but leaves the undo step open.
    pub fn pause(&mut self) {
        self.link.finish();
    }

    pub fn finish(&mut self) {
        if let Some(Gesture { start, latest }) = self.gesture.take() {
            self.undo.0.lock().0.record(&start, &latest);
            self.link.finish();
            (self.has_news, self.gestures) = (true, self.gestures + 1);
        }
    }

    /// A whole gesture at once.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Patch) -> Result<()>) {
        self.begin();
        self.update(edit);
        self.finish();
    }

    /// Sets a parameter in real units, within the open gesture.
    pub fn turn(&mut self, id: Id, real: f32) {
        self.update(|patch| {
            patch.values.set(id, real);
            Ok(())
        });
    }

    pub fn set(&mut self, id: Id, real: f32) {
        self.begin();
        self.turn(id, real);
        self.finish();
    }

    pub fn can_undo_and_redo(&self) -> [bool; 2] {
        let history = &self.undo.0.lock().0;
        [history.can_undo() || self.gesture.is_some(), history.can_redo()]
    }

    /// Takes a step that `History::undo` or `History::redo` gives.
    pub fn travel(&mut self, step: fn(&mut History) -> Option<Change>) {
        self.finish();
        let change = step(&mut self.undo.0.lock().0);
        self.notice = None;
        self.apply(&change.unwrap_or_default());
        self.link.finish();
    }

    pub fn free_lane(&self, axis: Axis) -> Option<u8> {
        self.shared().fields().lanes.next_free(&self.patch.document, axis)
    }

    pub fn notice(&self) -> Option<Notice> {
        let complaint =
            || Some(Notice { text: self.shared().fields().complaint.clone()?, is_error: true });
        self.notice.clone().or_else(complaint)
    }

    pub fn dismiss_notice(&mut self) {
        if self.notice.take().is_none() {
            self.shared().fields().complaint = None;
        }
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        (self.notice, self.has_news) = (Some(Notice { text: text.into(), is_error: false }), true);
    }

    pub fn fail(&mut self, error: &anyhow::Error) {
        self.notice = Some(Notice { text: format!("{error:#}."), is_error: true });
        self.has_news = true;
    }
}
