//! Remembers a value that is worked out on the UI thread, and keeps a slow one out of the user's way.

use std::time::{Duration, Instant};

/// Work that is quicker than this is done as soon as it is wanted.
const QUICK: Duration = Duration::from_millis(6);
/// Slower work waits until what is wanted has stayed the same for this long.
const REST: Duration = Duration::from_millis(200);

/// A value for a key. If the last one was slow to find, as in a huge drawing, the next waits until
/// the key stops changing. So moving the pointer or drawing on never pays for it frame after frame.
pub struct Memo<K, V> {
    known: Option<(K, V)>,
    wanted: Option<(K, Instant)>,
    cost: Duration,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self { known: None, wanted: None, cost: Duration::ZERO }
    }
}

impl<K: Copy + PartialEq, V> Memo<K, V> {
    /// The value for `key`, unless it has to wait.
    pub fn get(&mut self, ctx: &egui::Context, key: K, find: impl FnOnce() -> V) -> Option<&V> {
        if self.known.as_ref().is_none_or(|(known, _)| *known != key) {
            let since = self.wanted.filter(|(wanted, _)| *wanted == key).map_or_else(Instant::now, |(_, since)| since);
            self.wanted = Some((key, since));
            if self.cost > QUICK && since.elapsed() < REST {
                ctx.request_repaint_after(REST);
                return None;
            }
            let started = Instant::now();
            self.known = Some((key, find()));
            self.cost = started.elapsed();
        }
        self.latest()
    }

    /// The last value that was found, whatever its key.
    pub fn latest(&self) -> Option<&V> {
        self.known.as_ref().map(|(_, value)| value)
    }
}
