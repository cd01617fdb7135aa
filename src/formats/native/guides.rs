//! The record of a guide.

use serde::{Deserialize, Serialize};

use crate::base::{Result, limits};
use crate::document::{Axis, Guide};

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum GuideRecord {
    X(f64),
    Y(f64),
}

pub(super) fn records(guides: &[Guide]) -> Vec<GuideRecord> {
    let record = |&Guide { axis, at }| if axis == Axis::X { GuideRecord::X(at) } else { GuideRecord::Y(at) };
    guides.iter().map(record).collect()
}

pub(super) fn read(records: &[GuideRecord]) -> Result<Vec<Guide>> {
    limits::GUIDES.check(records.len())?;
    let guide = |&record| {
        let guide = match record {
            GuideRecord::X(at) => Guide { axis: Axis::X, at },
            GuideRecord::Y(at) => Guide { axis: Axis::Y, at },
        };
        limits::check_coordinate(guide.at).map(|()| guide).map_err(|error| error.at("a guide"))
    };
    records.iter().map(guide).collect()
}
