//! A layer's map in a `.mapsketch` file: curves, vertices, the spans between them, and the paint beside those.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::links::LinkRecord;
use super::notes::{DepartureRecord, NotesRecord, checked_gap};
use super::segments::{PathRecord, Xy, point, xy};
use super::tables::{TableReader, TableWriter, each, named};
use crate::base::{Result, limits};
use crate::document::map::{CurveNotes, Memory, Role};
use crate::document::{LinkData, MapData, PlanarMap};
use crate::geometry::{Path, Segment};
use crate::kernel::{CurveId, Grid};
use crate::picture::{Gradient, Ink};

#[derive(Serialize, Deserialize)]
pub struct MapRecord {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    grid: Option<GridRecord>,
    inks: Vec<Ink>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    gradients: Vec<Gradient>,
    /// A curve's index is its id. One that has gone leaves `None`.
    curves: Vec<Option<PathRecord>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    notes: Vec<(usize, NotesRecord)>,
    points: Vec<Xy>,
    links: Vec<LinkRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    gap: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    departures: Vec<DepartureRecord>,
}

#[derive(Serialize, Deserialize)]
struct GridRecord {
    origin: Xy,
    step: f64,
}

impl MapRecord {
    /// Links come in order along their curves. A curve is kept while a link or a departure names it.
    pub fn of(map: &PlanarMap) -> Self {
        let (MapData { grid, curves, mut links }, Memory { gap, departures }) = (map.data(), map.memory());
        links.iter_mut().filter(|link| !link.spans[0].is_forward()).for_each(LinkData::reverse);
        links.sort_by(|p, q| p.spans[0].order(&q.spans[0]));

        let past = departures.iter().flat_map(|departure| departure.removed.iter().chain(&departure.added));
        let mut used: BTreeSet<CurveId> =
            links.iter().chain(past).flat_map(|link| &link.spans).map(|span| span.curve).collect();
        for departure in departures {
            used.extend(
                departure.paths.iter().map(|(curve, _)| *curve).chain(departure.notes.iter().map(|(curve, _)| *curve)),
            );
            used.extend(departure.faces.iter().flat_map(|link| &link.spans).map(|span| span.curve));
        }
        let mut paths: Vec<Option<PathRecord>> = Vec::new();
        for curve in &used {
            paths.resize_with(curve.index(), || None);
            paths.push(Some(PathRecord::of(&curves[curve.index()])));
        }

        let mut tables = TableWriter::default();
        let links = links.iter().map(|link| LinkRecord::of(link, &mut tables)).collect();
        let noted = map.noted_curves().filter(|curve| used.contains(curve));
        let notes = noted.map(|curve| (curve.index(), NotesRecord::of(map.notes(curve), &mut tables))).collect();
        let departures = departures.iter().map(|departure| DepartureRecord::of(departure, &mut tables)).collect();
        Self {
            grid: grid.map(|grid| GridRecord { origin: xy(grid.origin), step: grid.step }),
            inks: tables.inks,
            gradients: tables.gradients,
            curves: paths,
            notes,
            points: tables.points,
            links,
            gap: Some(*gap).filter(|&gap| gap > 0.0),
            departures,
        }
    }

    pub fn into_map(self, version: u64) -> Result<PlanarMap> {
        limits::POINTS.check(self.points.len().max(self.links.len()).max(self.curves.len()))?;
        let tables = TableReader::new(self.points, self.inks, self.gradients)?;
        let curves = each("curve", self.curves, |curve| curve.map_or(Ok(Path::default()), PathRecord::into_path))?;
        let mut notes: BTreeMap<CurveId, CurveNotes> = BTreeMap::new();
        each("note", self.notes, |(curve, record)| {
            named("segment", &named("curve", &curves, curve)?.segments, 0)?;
            notes.insert(CurveId::at(curve), record.into_notes(&tables)?);
            Ok(())
        })?;
        for (curve, dormant) in self.links.iter().flat_map(LinkRecord::dormant_paint) {
            notes.entry(curve).or_default().add_dormant(dormant);
        }
        let links = each("link", self.links, |link| link.into_data(&tables, &curves, true))?;
        let departures =
            each("departure", self.departures, |record| record.into_departure(&tables, &curves).map(Arc::new))?;
        let memory = Memory { gap: checked_gap(self.gap.unwrap_or(0.0))?, departures };

        let grid = self.grid.map(|GridRecord { origin, step }| Grid { origin: point(origin), step });
        let mut map = PlanarMap::from_data(MapData { grid, curves, links }, 0.0)?;
        for (curve, notes) in notes {
            map.set_notes(curve, notes);
        }
        if version == 1 {
            mark_bridges(&mut map);
        }
        map.weave_all_again();
        map.set_memory(memory);
        Ok(map)
    }
}

/// Version 1 did not say which curves are bridges. They are the lone lines without ink that run from ink to ink.
fn mark_bridges(map: &mut PlanarMap) {
    let is_on_ink = |half| map.leaving(map.origin(half)).any(|other| map.ink(other.link()).is_some());
    let mut bridges = Vec::new();
    for link in map.links().filter(|&link| map.ink(link).is_none() && link.halves().into_iter().all(is_on_ink)) {
        let whole = map.spans(link).filter(|span| (span.t1 - span.t0).abs() == 1.0);
        bridges.extend(
            whole.map(|span| span.curve).filter(|&curve| matches!(map.curve(curve).segments[..], [Segment::Line(..)])),
        );
    }
    for curve in bridges {
        map.edit_notes(curve, |notes| notes.role = Role::Bridge);
    }
}
