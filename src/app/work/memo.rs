//! Remembers a value that is worked out on the UI thread, and keeps a slow one out of the user's way.

use std::time::{Duration, Instant};

/// Slow work waits until what is wanted has stayed the same for this long.
const REST: Duration = Duration::from_millis(150);

/// A value for a key. If the last one took over `QUICK_MS` to find, as in a huge drawing, the next waits
/// until the key stops changing. So moving the pointer or drawing on never pays for it frame after frame.
pub struct Memo<K, V, const QUICK_MS: u64 = 1> {
    known: Option<(K, V)>,
    wanted: Option<(K, Instant)>,
    cost: Duration,
}

impl<K, V, const QUICK_MS: u64> Default for Memo<K, V, QUICK_MS> {
    fn default() -> Self {
        Self { known: None, wanted: None, cost: Duration::ZERO }
    }
}

impl<K: Copy + PartialEq, V, const QUICK_MS: u64> Memo<K, V, QUICK_MS> {
    /// The value for `key`, unless it has to wait.
    pub fn get(&mut self, ctx: &egui::Context, key: K, find: impl FnOnce() -> V) -> Option<&V> {
        if self.known.as_ref().is_none_or(|(known, _)| *known != key) {
            let since = self.wanted.filter(|(wanted, _)| *wanted == key).map_or_else(Instant::now, |(_, since)| since);
            self.wanted = Some((key, since));
            if self.cost > Duration::from_millis(QUICK_MS) && since.elapsed() < REST {
                ctx.request_repaint_after(REST);
                return None;
            }
        }
        Some(self.now(key, find))
    }

    /// The value for `key`, however long it takes.
    pub fn now(&mut self, key: K, find: impl FnOnce() -> V) -> &V {
        self.known.take_if(|(known, _)| *known != key);
        let (_, value) = self.known.get_or_insert_with(|| {
            let (started, value) = (Instant::now(), find());
            self.cost = started.elapsed();
            (key, value)
        });
        value
    }

    /// The last value that was found, whatever its key.
    pub fn latest(&self) -> Option<&V> {
        self.known.as_ref().map(|(_, value)| value)
    }
}
