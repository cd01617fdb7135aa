//! A value that other threads may read for a moment, so that the UI thread never has to copy it.

use std::borrow::{Borrow, BorrowMut};
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::time::Duration;

/// Reading is always free. A change waits until every loan has been dropped.
#[derive(Debug, Default)]
pub struct Lendable<T>(Arc<T>);

impl<T> Lendable<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(value))
    }

    /// For another thread, which should drop it soon. To keep it on this one is to wait for ever.
    pub fn lend(&self) -> Arc<T> {
        self.0.clone()
    }
}

impl<T> Deref for Lendable<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Lendable<T> {
    fn deref_mut(&mut self) -> &mut T {
        while Arc::strong_count(&self.0) > 1 {
            std::thread::sleep(Duration::from_micros(200));
        }
        Arc::get_mut(&mut self.0).expect("every loan has been dropped")
    }
}

impl<T> Borrow<T> for Lendable<T> {
    fn borrow(&self) -> &T {
        self
    }
}

impl<T> BorrowMut<T> for Lendable<T> {
    fn borrow_mut(&mut self) -> &mut T {
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_waits_for_the_loan() {
        let mut value = Lendable::new(1);
        let loan = value.lend();
        let reader = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(20));
            *loan
        });
        *value += 1;
        assert_eq!((reader.join().unwrap(), *value), (1, 2));
    }
}
