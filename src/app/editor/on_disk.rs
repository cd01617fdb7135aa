//! Noticing that another program has written the drawing's file.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

/// A file as it was at one moment.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OnDisk {
    file: PathBuf,
    /// `None` if it was not there.
    stamp: Option<Stamp>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Stamp {
    modified: Option<SystemTime>,
    bytes: u64,
}

impl OnDisk {
    pub fn of(file: &Path) -> Self {
        let stamp =
            std::fs::metadata(file).ok().map(|data| Stamp { modified: data.modified().ok(), bytes: data.len() });
        Self { file: std::path::absolute(file).unwrap_or_else(|_| file.to_owned()), stamp }
    }

    /// Whether `file` is this one, and now holds something else. One that has gone holds nothing to lose.
    pub fn has_changed(&self, file: &Path) -> bool {
        let now = Self::of(file);
        now.file == self.file && now.stamp.is_some() && now.stamp != self.stamp
    }
}
