//! What happens when the system refuses memory while there is unsaved work.
//!
//! The editor sets some memory aside. When an allocation fails, that is given back and the editor
//! is asked to write a recovery file. A worker thread waits for that file and then tries again. The
//! UI thread may be in the middle of an edit, so it tries again at once and writes the file at the
//! end of its frame. If the second try fails too, the program ends.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// Enough to write a drawing of some hundred thousand edges. It is never touched, so it takes no RAM.
const RESERVE_BYTES: usize = 64 << 20;
/// How long a worker that has run out waits for the recovery file.
const PATIENCE: Duration = Duration::from_secs(60);

static RESERVE: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static RESCUE_IS_WANTED: AtomicBool = AtomicBool::new(false);
static WAKE: OnceLock<Box<dyn Fn() + Send + Sync>> = OnceLock::new();

thread_local! {
    static IS_RESCUER: Cell<bool> = const { Cell::new(false) };
}

/// Sets memory aside, and makes this the thread that calls [`rescue_if_wanted`] whenever `wake` is called.
pub fn guard(wake: impl Fn() + Send + Sync + 'static) {
    let mut reserve = Vec::new();
    if reserve.try_reserve_exact(RESERVE_BYTES).is_ok() {
        *RESERVE.lock().unwrap_or_else(PoisonError::into_inner) = reserve;
    }
    WAKE.get_or_init(|| Box::new(wake));
    IS_RESCUER.set(true);
}

/// Runs `rescue` if memory has run short since this was last called.
pub fn rescue_if_wanted(rescue: impl FnOnce()) {
    if RESCUE_IS_WANTED.load(Ordering::Acquire) {
        rescue();
        RESCUE_IS_WANTED.store(false, Ordering::Release);
    }
}

/// For the program's allocator, after a failure. Returns what `retry` gives; null if the program must end.
pub fn when_refused(retry: impl Fn() -> *mut u8) -> *mut u8 {
    let Some(wake) = WAKE.get() else { return std::ptr::null_mut() };
    drop(std::mem::take(&mut *RESERVE.lock().unwrap_or_else(PoisonError::into_inner)));
    let is_first = !RESCUE_IS_WANTED.swap(true, Ordering::AcqRel);
    if IS_RESCUER.get() {
        // The frame that is under way comes to the rescue at its end.
        return retry();
    }
    if is_first {
        wake();
    }
    // The reserve is for the rescue first, and only then for this thread.
    let started = Instant::now();
    while RESCUE_IS_WANTED.load(Ordering::Acquire) && started.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(10));
    }
    retry()
}
