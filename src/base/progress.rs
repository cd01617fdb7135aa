//! Lets whoever started long work see how far it is, and cancel it.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Error, Result};

/// A handle on one piece of long work. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct ProgressHandle(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    stage: Mutex<&'static str>,
}

thread_local! {
    static CURRENT: RefCell<Option<ProgressHandle>> = const { RefCell::new(None) };
}

impl ProgressHandle {
    /// Runs `work` on this thread, with its calls of [`stage`] reporting here.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer = CURRENT.replace(Some(self.clone()));
        let result = work();
        CURRENT.set(outer);
        result
    }

    /// Makes the work fail at the start of its next stage.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Relaxed);
    }

    /// What the work is doing now; empty before its first stage.
    pub fn stage(&self) -> &'static str {
        *self.0.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Announces the next stage of the work on this thread. Fails if the work was cancelled.
pub fn stage(name: &'static str) -> Result<()> {
    CURRENT.with_borrow(|current| match current {
        Some(watch) if watch.0.cancelled.load(Ordering::Relaxed) => Err(Error::new("cancelled")),
        Some(watch) => {
            *watch.0.stage.lock().unwrap_or_else(PoisonError::into_inner) = name;
            Ok(())
        }
        None => Ok(()),
    })
}
