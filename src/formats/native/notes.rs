//! The notes on a curve, and the departures of a map, in a `.mapsketch` file.

use serde::{Deserialize, Serialize};

use super::links::LinkRecord;
use super::segments::PathRecord;
use super::tables::{PaintRecord, TableReader, TableWriter, check_parameters, each, named};
use crate::base::{Error, Result, limits};
use crate::document::LinkData;
use crate::document::map::{CornerMark, CurveNotes, Departure, DormantPaint, Role, Strand, WovenCrossing};
use crate::geometry::{Path, Rect};
use crate::kernel::CurveId;

#[derive(Default, Serialize, Deserialize)]
pub struct NotesRecord {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bridge: Option<BridgeRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    dormant: Vec<DormantRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    corners: Vec<CornerRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    weave: Option<StrandRecord>,
}

/// What made a bridge.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum BridgeRecord {
    Fill,
    Move,
}

#[derive(Serialize, Deserialize)]
struct DormantRecord {
    left: bool,
    segment: u32,
    t: [f64; 2],
    paint: PaintRecord,
}

#[derive(Serialize, Deserialize)]
struct CornerRecord {
    at: f64,
    joined: bool,
}

#[derive(Serialize, Deserialize)]
struct StrandRecord {
    gap: f64,
    crossings: Vec<CrossingRecord>,
}

#[derive(Serialize, Deserialize)]
struct CrossingRecord {
    at: f64,
    over: bool,
    flipped: bool,
}

#[derive(Serialize, Deserialize)]
pub struct DepartureRecord {
    moved: Vec<usize>,
    paths: Vec<(usize, PathRecord)>,
    notes: Vec<(usize, NotesRecord)>,
    removed: Vec<LinkRecord>,
    added: Vec<LinkRecord>,
    faces: Vec<LinkRecord>,
    bounds: [f64; 4],
}

impl NotesRecord {
    pub fn of(notes: &CurveNotes, tables: &mut TableWriter) -> Self {
        let dormant = |old: &DormantPaint| DormantRecord {
            left: old.is_left,
            segment: old.segment,
            t: [old.t0, old.t1],
            paint: tables.paint(&old.paint),
        };
        let crossing = |old: &WovenCrossing| CrossingRecord { at: old.at, over: old.is_over, flipped: old.is_flipped };
        let strand =
            |old: &Strand| StrandRecord { gap: old.gap, crossings: old.crossings.iter().map(crossing).collect() };
        Self {
            bridge: match notes.role {
                Role::Drawn => None,
                Role::Bridge => Some(BridgeRecord::Fill),
                Role::MoveBridge => Some(BridgeRecord::Move),
            },
            dormant: notes.dormant.iter().map(dormant).collect(),
            corners: notes.corners.iter().map(|old| CornerRecord { at: old.at, joined: old.is_joined }).collect(),
            weave: notes.strand.as_ref().map(strand),
        }
    }

    pub fn into_notes(self, tables: &TableReader) -> Result<CurveNotes> {
        let role = match self.bridge {
            None => Role::Drawn,
            Some(BridgeRecord::Fill) => Role::Bridge,
            Some(BridgeRecord::Move) => Role::MoveBridge,
        };
        let corners = self.corners.into_iter().map(|CornerRecord { at, joined }| CornerMark { at, is_joined: joined });
        let mut notes = CurveNotes { role, corners: corners.collect(), ..CurveNotes::default() };
        each("dormant paint", self.dormant, |DormantRecord { left, segment, t: [t0, t1], paint }| {
            check_parameters([t0, t1])?;
            notes.add_dormant(DormantPaint { is_left: left, segment, t0, t1, paint: tables.paint(paint)? });
            Ok(())
        })?;
        if let Some(StrandRecord { gap, crossings }) = self.weave {
            let crossing =
                |CrossingRecord { at, over, flipped }| WovenCrossing { at, is_over: over, is_flipped: flipped };
            let mut crossings: Vec<WovenCrossing> = crossings.into_iter().map(crossing).collect();
            crossings.sort_by(|p, q| p.at.total_cmp(&q.at));
            notes.strand = Some(Strand { gap: checked_gap(gap)?, crossings, ..Strand::default() });
        }
        Ok(notes)
    }
}

pub fn checked_gap(gap: f64) -> Result<f64> {
    limits::check_coordinate(gap)?;
    if gap < 0.0 { Err(Error::new(format!("a gap cannot be negative, but it is {gap}"))) } else { Ok(gap) }
}

impl DepartureRecord {
    pub fn of(departure: &Departure, tables: &mut TableWriter) -> Self {
        let Departure { moved, paths, notes, removed, added, faces, bounds } = departure;
        let [removed, added, faces] =
            [removed, added, faces].map(|links| links.iter().map(|link| LinkRecord::of(link, tables)).collect());
        Self {
            moved: moved.iter().map(|curve| curve.index()).collect(),
            paths: paths.iter().map(|(curve, path)| (curve.index(), PathRecord::of(path))).collect(),
            notes: notes.iter().map(|(curve, notes)| (curve.index(), NotesRecord::of(notes, tables))).collect(),
            removed,
            added,
            faces,
            bounds: [bounds.x0, bounds.y0, bounds.x1, bounds.y1],
        }
    }

    pub fn into_departure(self, tables: &TableReader, curves: &[Path]) -> Result<Departure> {
        let curve = |index: usize| named("curve", curves, index).map(|_| CurveId::at(index));
        let links = |records| -> Result<Vec<LinkData>> {
            each("link", records, |link: LinkRecord| link.into_data(tables, curves, false))
        };
        let [x0, y0, x1, y1] = self.bounds;
        Ok(Departure {
            moved: each("moved curve", self.moved, curve)?,
            paths: each("path", self.paths, |(index, path)| Ok((curve(index)?, path.into_path()?)))?,
            notes: each("note", self.notes, |(index, notes)| Ok((curve(index)?, notes.into_notes(tables)?)))?,
            removed: links(self.removed)?,
            added: links(self.added)?,
            faces: links(self.faces)?,
            bounds: Rect::new(x0, y0, x1, y1),
        })
    }
}
