//! The planar map of a layer: an arrangement, with paint on its faces and ink on its spans.
//!
//! Invariant: paint is carried, never guessed. Every change to the arrangement goes through this
//! module, which reads the arrangement's report at once and gives each new face the paint of the
//! face that it came from. The map dereferences to its arrangement for everything that only reads.

mod damage;
mod departure;
mod ink;
mod journal;
mod notes;
mod paint;
mod reshaping;
#[cfg(test)]
mod tests;
mod underpass;
mod visits;
mod weave;

use std::collections::BTreeSet;
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use departure::Departure;
pub use journal::Patch;
pub use notes::{CornerMark, CurveNotes, DormantPaint, Role, Strand, WovenCrossing};
pub use reshaping::Reshaping;
pub use visits::Visit;

use crate::base::journal::Table;
use crate::base::{Error, JaggedVec, Result, limits, progress};
use crate::geometry::{Affine, DEFAULT_TOLERANCE, Path, Rect};
use crate::kernel::{self, Arrangement, CurveId, FaceEvent, FaceId, Grazing, HalfEdgeId, LinkId, Report};
use crate::picture::{Ink, Inking, Paint, Shape};
use crate::region::Compositor;
use damage::{Damage, InkReach};

pub type Span = kernel::Span<Inking>;
pub type LinkData = kernel::LinkData<Inking, Paint>;
pub type MapData = kernel::MapData<Inking, Paint>;

#[derive(Clone, Debug)]
pub struct PlanarMap {
    arrangement: Arrangement<Inking>,
    /// By the slots of the faces. One beyond the end has none.
    paints: Table<Paint>,
    /// By the indices of the curves.
    notes: Table<Option<Arc<CurveNotes>>>,
    /// One row.
    memory: Table<Memory>,
    ink_reach: InkReach,
    damage: Damage,
    /// The part of the next patch that is no longer in the tables' own logs.
    patch: Patch,
    /// The woven curves whose crossings may have changed.
    stale_strands: BTreeSet<CurveId>,
    recording: Option<Recording>,
}

/// What a map remembers for the moves to come.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Memory {
    /// The gap setting of the latest fill.
    pub gap: f64,
    /// Oldest first.
    pub departures: Vec<Arc<Departure>>,
}

/// All that an edit of several steps has done so far.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    pub report: Report<Inking>,
    /// The curves whose notes changed.
    pub noted: BTreeSet<CurveId>,
}

impl Deref for PlanarMap {
    type Target = Arrangement<Inking>;

    fn deref(&self) -> &Self::Target {
        &self.arrangement
    }
}

impl Default for PlanarMap {
    fn default() -> Self {
        let mut map = Self::unlogged(Arrangement::default(), Vec::new());
        map.take_patch();
        map
    }
}

impl PlanarMap {
    /// Builds a map in bulk, from links that meet only at their ends. Unless the data's grid will do, it gets the finest that holds `room` about its middle.
    pub fn from_data(data: MapData, room: f64) -> Result<Self> {
        let (arrangement, paints) = Arrangement::from_data(data, room, Grazing::Part)?;
        let mut map = Self::unlogged(arrangement, paints);
        map.take_patch();
        Ok(map)
    }

    /// What shows of a stack of shapes. Neighbouring shapes of one colour stay apart.
    pub fn of_shapes(shapes: &[Shape]) -> Result<Self> {
        Self::of_stack(&Compositor::of(shapes), DEFAULT_TOLERANCE)
    }

    /// What shows of a stack. Fills go in as they are, and lines are welded within `tolerance`.
    pub fn of_stack(stack: &Compositor<'_>, tolerance: f64) -> Result<Self> {
        let (data, lines) = stack.map_data(tolerance)?;
        let (arrangement, paints) = Arrangement::from_data(data, 0.0, Grazing::Meet)?;
        let mut map = Self::unlogged(arrangement, paints);
        for curve in lines.chunk_by(|p, q| p.curve == q.curve) {
            progress::stage("welding the lines")?;
            map.insert_spans(curve, tolerance)?;
        }
        map.take_patch();
        Ok(map)
    }

    /// A map that records nothing for undo until its first patch is taken.
    fn unlogged(arrangement: Arrangement<Inking>, painted: Vec<(FaceId, Paint)>) -> Self {
        let (mut paints, mut memory, mut ink_reach) = (Table::default(), Table::default(), InkReach::default());
        memory.push(Memory::default());
        for (face, paint) in painted.into_iter().filter(|(_, paint)| paint.is_some()) {
            paints.put(face.slot(), paint);
        }
        for span in arrangement.links().flat_map(|link| arrangement.spans(link)) {
            ink_reach.count(&span.tag, 1);
        }
        Self {
            arrangement,
            paints,
            notes: Table::default(),
            memory,
            ink_reach,
            damage: Damage::default(),
            patch: Patch::default(),
            stale_strands: BTreeSet::new(),
            recording: None,
        }
    }

    pub fn data(&self) -> MapData {
        self.arrangement.data(|face| self.paint(face).clone())
    }

    pub fn memory(&self) -> &Memory {
        &self.memory[0]
    }

    pub fn set_memory(&mut self, memory: Memory) {
        if memory != self.memory[0] {
            self.memory.set(0, memory);
        }
    }

    /// Refuses ids that name nothing, as they do once an edit has replaced what they named.
    pub fn check_ids<'a>(
        &self,
        curves: impl IntoIterator<Item = &'a CurveId>,
        links: impl IntoIterator<Item = &'a LinkId>,
        faces: impl IntoIterator<Item = &'a FaceId>,
    ) -> Result<()> {
        let gone = |what: &str| Err(Error::new(format!("the {what} is no longer in the drawing")));
        if curves.into_iter().any(|curve| curve.index() >= self.curve_limit()) {
            gone("curve")
        } else if links.into_iter().any(|&link| !self.holds_link(link)) {
            gone("edge")
        } else if faces.into_iter().any(|&face| !self.holds_face(face)) {
            gone("face")
        } else {
            Ok(())
        }
    }

    /// Draws a curve, welding it within `tolerance`.
    pub fn insert(&mut self, path: Path, ink: Inking, tolerance: f64) -> Result<CurveId> {
        limits::POINTS.check(path.segments.len())?;
        path.check()?;
        let segments = 0..path.segments.len() as u32;
        let curve = self.add_curve(path);
        let whole = |segment: u32| Span { curve, segment, t0: 0.0, t1: 1.0, tag: ink.clone() };
        self.insert_spans(&segments.map(whole).collect::<Vec<_>>(), tolerance)?;
        Ok(curve)
    }

    /// Adds a curve with no spans yet.
    pub fn add_curve(&mut self, path: Path) -> CurveId {
        self.arrangement.add_curve(path)
    }

    /// Changes a curve that has no spans.
    pub fn set_curve(&mut self, curve: CurveId, path: Path) {
        self.arrangement.set_curve(curve, path);
    }

    /// Inserts spans with `t0 < t1`, welding them within `tolerance`.
    pub fn insert_spans(&mut self, spans: &[Span], tolerance: f64) -> Result<()> {
        self.change(|arrangement| arrangement.insert_spans(spans, tolerance))
    }

    /// Inserts links, without their paint, and returns the half-edges along each. Welds only with a `tolerance`.
    pub fn insert_links<L>(
        &mut self,
        links: &[kernel::LinkData<Inking, L>],
        tolerance: Option<f64>,
    ) -> Result<JaggedVec<HalfEdgeId>> {
        self.change(|arrangement| arrangement.insert_links(links, tolerance))
    }

    /// Where faces merge, the largest of them as they were gives its paint.
    pub fn erase(&mut self, links: &[LinkId]) {
        self.change(|arrangement| arrangement.erase(links));
    }

    /// Takes all of a curve's spans away. A link that another curve shares stays.
    pub fn remove_curve(&mut self, curve: CurveId) {
        self.change(|arrangement| arrangement.remove_curve(curve));
    }

    /// Takes the spans that are `unwanted` off some links, each named once.
    pub fn remove_spans(&mut self, links: &[LinkId], unwanted: impl Fn(&Span) -> bool) {
        self.change(|arrangement| arrangement.remove_spans(links, unwanted));
    }

    /// Removes the nodes that are left in the middle of a segment.
    pub fn heal_all(&mut self) {
        self.change(Arrangement::heal_all);
    }

    /// Makes the spans of a curve that are `taken` on some links into a curve of their own, on the same path.
    pub fn split_curve(&mut self, curve: CurveId, links: &[LinkId], taken: impl Fn(&Span) -> bool) -> CurveId {
        let own = self.add_curve(self.curve(curve).clone());
        self.set_notes(own, self.notes(curve).clone());
        self.change(|arrangement| {
            for &link in links {
                arrangement.retag(link, |span| {
                    if span.curve == curve && taken(span) {
                        span.curve = own;
                    }
                });
            }
        });
        own
    }

    /// Moves to another grid now, if inserting curves within `extent` would.
    pub fn make_room(&mut self, extent: Rect, tolerance: f64) -> Result<()> {
        let area = Arrangement::<Inking>::room_for(extent, tolerance);
        // Another grid changes no link's ends or spans, so the departures still hold.
        let memory = self.memory().clone();
        self.change(|arrangement| arrangement.make_room(area, tolerance))?;
        self.set_memory(memory);
        Ok(())
    }

    /// Moves the whole map, keeping its vertices and paint. Ink scales with it.
    pub fn transform(&mut self, transform: Affine) -> Result<()> {
        let scale = transform.determinant().abs().sqrt();
        if transform == Affine::IDENTITY || (self.link_count() == 0 && scale > 0.0 && transform.is_finite()) {
            return Ok(());
        }
        let carried = |curve| {
            let reshaping = Reshaping::transformed(self.curve(curve), transform);
            (curve, self.notes(curve).carried(&reshaping, Some(transform)).scaled(scale))
        };
        let notes: Vec<(CurveId, CurveNotes)> = self.noted_curves().map(carried).collect();
        let mut inks: FxHashMap<*const Ink, Arc<Ink>> = FxHashMap::default();
        let scaled = |ink: &Inking| {
            let Some(ink) = ink else { return Ok(None) };
            let scaled = || Arc::new(Ink { color: ink.color, pen: ink.pen.scaled(scale) });
            let ink = Arc::clone(inks.entry(Arc::as_ptr(ink)).or_insert_with(scaled));
            ink.pen.check().map(|()| Some(ink))
        };
        let is_painted = |face: FaceId| self.paints.items().get(face.slot() as usize).is_some_and(Paint::is_some);
        self.arrangement.transform(transform, scaled, is_painted)?;
        for (curve, notes) in notes {
            self.set_notes(curve, notes);
        }
        self.change(|_| ());
        for face in self.faces().collect::<Vec<_>>() {
            self.store_paint(face, self.paint(face).transformed(transform));
        }
        Ok(())
    }

    /// Carries out an edit of several steps, and returns all that it did. Until it ends, the weave
    /// keeps its crossings.
    pub fn record<R>(&mut self, edit: impl FnOnce(&mut Self) -> R) -> (R, Recording) {
        self.recording = Some(Recording::default());
        let result = edit(self);
        self.weave_again();
        (result, self.recording.take().unwrap_or_default())
    }

    /// What has happened to the faces since [`Self::record`] began.
    pub fn recorded_faces(&self) -> &[FaceEvent] {
        self.recording.as_ref().map_or(&[], |recording| &recording.report.faces)
    }

    /// The one way to change the arrangement's links.
    fn change<R>(&mut self, edit: impl FnOnce(&mut Arrangement<Inking>) -> R) -> R {
        let result = edit(&mut self.arrangement);
        let mut report = self.arrangement.take_report();
        self.carry_paint(&report.faces);
        for event in &report.links {
            self.note_link(event);
        }
        match &mut self.recording {
            Some(recording) => {
                recording.report.faces.append(&mut report.faces);
                recording.report.links.append(&mut report.links);
            }
            None => self.weave_again(),
        }
        result
    }
}
