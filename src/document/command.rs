//! The commands that tools, panels and scripts send.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::edit::Edit;
use super::{
    Backdrop, Guide, Header, Layer, Measure, Move, Pattern, Reshaping, Selection, Selections, Settings, Simplification,
    Spill, TextCommand, TextId, areas, arrange, copies, corners, gaps, joins, layering, reshape, simplify, text,
};
use crate::base::{Error, Result, limits};
use crate::compose::Composition;
use crate::document::PlanarMap;
use crate::geometry::corner::Cut;
use crate::geometry::{Affine, Path, Point, Rect};
use crate::kernel::{CurveId, FaceId, LinkId};
use crate::picture::{Color, Ink, Join, Paint, TintShift};
use crate::region::Region;
use crate::toolpath::MakeSettings;

/// A change to a document. It acts on the current layer unless it names one by index.
#[derive(Clone, Debug)]
pub enum Command {
    /// Several commands as one. One that names a link or a face which an earlier one has replaced is refused.
    Batch(Vec<Command>),

    /// Each path becomes a curve.
    Draw {
        paths: Vec<Path>,
        ink: Option<Ink>,
    },
    /// Exactly these links; `PlanarMap::edge` gives those of a whole edge.
    Erase {
        links: Vec<LinkId>,
    },
    /// Paints the face that holds a point, after bridging openings up to `gap` wide.
    Fill {
        at: Point,
        paint: Paint,
        gap: f64,
    },
    PaintFaces {
        faces: Vec<FaceId>,
        paint: Paint,
    },
    /// Every face of one colour.
    Recolor {
        from: Color,
        to: Paint,
    },
    SetInk {
        links: Vec<LinkId>,
        ink: Option<Ink>,
    },
    /// Removes the dangling edges of the face that holds a point, or of the layer.
    Clean {
        at: Option<Point>,
    },
    /// Removes the overhangs shorter than a length.
    Trim {
        shorter_than: f64,
    },

    /// Makes one face of several, with the paint of the first.
    MergeFaces {
        faces: Vec<FaceId>,
    },
    /// Bridges the openings through which a move emptied a face, and paints it again.
    CloseAndFill(Spill),
    /// Joins the ink of the curves' ends that lie together, or else connects the two nearest.
    Join {
        curves: Vec<CurveId>,
    },
    /// Breaks the ink, and the curves, at the nearest vertex or corner.
    Break {
        at: Point,
    },
    /// Makes the curves' crossings alternate over and under with a gap, or with none undoes that.
    Weave {
        curves: Vec<CurveId>,
        gap: Option<f64>,
    },
    /// Puts the other strand on top at the nearest woven crossing.
    Flip {
        at: Point,
    },
    /// Puts the two sides of the ink on these links in their place, as curves.
    StrokeSides {
        links: Vec<LinkId>,
    },

    /// Draws a region's boundary with `ink`, and gives all inside it `paint`. With `clear`, the
    /// edges inside it go.
    Stamp {
        region: Region,
        paint: Paint,
        ink: Option<Ink>,
        clear: bool,
    },
    /// Turns the ink on these links into faces.
    OutlineStroke {
        links: Vec<LinkId>,
    },

    TransformCurves {
        curves: Vec<CurveId>,
        transform: Affine,
    },
    /// Gives curves new paths. As when they are transformed, paint follows.
    ReshapeCurves(BTreeMap<CurveId, Reshaping>),
    /// Makes what lies on these links into curves of their own, which the outcome lists.
    Detach {
        links: Vec<LinkId>,
    },
    /// Removes curves and edges, and of faces their paint and the edges that bound no other face.
    Remove(Selection),
    /// Draws a map's curves, and paints its faces over what is there.
    Paste(Box<PlanarMap>),
    /// Moves what is selected on any layers. The outcome says what it has become.
    Place {
        moves: Vec<Move>,
        scales_ink: bool,
    },
    TransformLayer {
        transform: Affine,
    },
    /// Moves what lies inside a closed curve to a new layer, which becomes current.
    CookieCut {
        cutter: Path,
    },

    Text(TextCommand),
    /// Rounds or chamfers the corner nearest to each point.
    CutCorners {
        near: Vec<Point>,
        cut: Cut,
    },
    /// Draws curves beside the selection. Those of faces and texts get `ink`.
    Offset {
        selection: Selection,
        distance: f64,
        join: Join,
        ink: Option<Ink>,
    },
    Repeat {
        selection: Selection,
        pattern: Pattern,
    },
    /// The edges on these links, or all of the layer's.
    Simplify {
        links: Option<Vec<LinkId>>,
        how: Simplification,
    },

    /// Puts a layer on top and makes it current.
    AddLayer(Box<Layer>),
    SelectLayer(usize),
    RemoveLayer(usize),
    ReorderLayer {
        from: usize,
        to: usize,
    },
    RenameLayer {
        index: usize,
        name: String,
    },
    ShowLayer {
        index: usize,
        visible: bool,
    },
    LockLayer {
        index: usize,
        locked: bool,
    },
    FadeLayer {
        index: usize,
        opacity: f64,
    },
    DuplicateLayer(usize),
    MergeDown(usize),
    /// Replaces a layer's picture with that of a composition.
    SetComposition {
        index: usize,
        composition: Arc<Composition>,
    },
    ConvertToMap(usize),

    SetPage(Option<Rect>),
    SetBackdrop(Option<Backdrop>),
    SetSwatches(Vec<Color>),
    /// On every layer that can be edited.
    ShiftTints(TintShift),
    SetMeasure(Measure),
    SetGuides(Vec<Guide>),
    /// Stands for a bug.
    #[cfg(test)]
    Panic,
    SetMake(Arc<MakeSettings>),
}

/// What a command did.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// If not, there is no new undo step either.
    pub changed: bool,
    /// The curves that it added.
    pub curves: Vec<CurveId>,
    /// The texts that it added.
    pub texts: Vec<TextId>,
    /// The painted faces that it opened and emptied.
    pub spills: Vec<Spill>,
    /// What it placed, on each layer.
    pub placed: Selections,
    pub warnings: Vec<String>,
}

impl Command {
    pub(super) fn run(self, edit: &mut Edit<'_>) -> Result<()> {
        match self {
            Self::Batch(commands) => commands.into_iter().try_for_each(|command| command.run(edit)),
            Self::Draw { paths, ink } => draw(edit, paths, ink),
            Self::Erase { links } => with_links(edit, &links).map(|map| map.erase(&links)),
            Self::Fill { at, paint, gap } => gaps::fill(edit, at, paint, gap),
            Self::PaintFaces { faces, paint } => {
                let map = edit.map()?;
                map.check_ids([], [], &faces)?;
                for face in faces {
                    reshape::repaint(map, face, paint.clone());
                }
                Ok(())
            }
            Self::Recolor { from, to } => {
                let map = edit.map()?;
                let faces = map.faces().filter(|&face| *map.paint(face) == from.into()).collect();
                Self::PaintFaces { faces, paint: to }.run(edit)
            }
            Self::SetInk { links, ink } => {
                let ink = shared(ink)?;
                with_links(edit, &links).map(|map| map.set_inks(&links, &ink))
            }
            Self::Clean { at } => {
                let map = edit.map()?;
                map.erase(&map.dangling(at.map(|p| map.face_at(p))));
                Ok(())
            }
            Self::Trim { shorter_than } => gaps::trim(edit, shorter_than),
            Self::MergeFaces { faces } => areas::merge_faces(edit, &faces),
            Self::CloseAndFill(spill) => gaps::close_and_fill(edit, spill),
            Self::Join { curves } => joins::join(edit, &curves),
            Self::Break { at } => joins::break_at(edit, at),
            Self::Weave { curves, gap } => weave(edit, &curves, gap),
            Self::Flip { at } => {
                if !edit.map()?.flip(at) {
                    edit.warn("the layer has no woven crossing, so nothing changed");
                }
                Ok(())
            }
            Self::StrokeSides { links } => areas::stroke_sides(edit, &links),
            Self::Stamp { region, paint, ink, clear } => areas::stamp(edit, &region, &paint, shared(ink)?, clear),
            Self::OutlineStroke { links } => areas::outline_stroke(edit, &links),
            Self::TransformCurves { curves, transform } => reshape::transform_curves(edit, &curves, transform),
            Self::ReshapeCurves(moves) => reshape::reshape_curves(edit, moves, None),
            Self::Detach { links } => reshape::detach(edit, &links),
            Self::Remove(selection) => {
                selection.remove_from(edit.map()?)?;
                TextCommand::Remove(selection.texts).run(edit)
            }
            Self::Paste(source) => layering::paste(edit, &source),
            Self::Place { moves, scales_ink } => arrange::place(edit, &moves, scales_ink),
            Self::TransformLayer { transform } => {
                edit.map()?.transform(transform).and_then(|()| text::transform_all(edit, transform))
            }
            Self::CookieCut { cutter } => layering::cookie_cut(edit, &cutter),
            Self::Text(command) => command.run(edit),
            Self::CutCorners { near, cut } => corners::cut_corners(edit, &near, cut),
            Self::Offset { selection, distance, join, ink } => copies::offset(edit, &selection, distance, join, ink),
            Self::Repeat { selection, pattern } => copies::repeat(edit, &selection, pattern),
            Self::Simplify { links, how } => simplify::simplify(edit, links.as_deref(), how),
            Self::AddLayer(layer) => {
                edit.insert_layer(usize::MAX, *layer);
                Ok(())
            }
            Self::SelectLayer(index) => edit.set_current(index),
            Self::RemoveLayer(index) => edit.remove_layer(index),
            Self::ReorderLayer { from, to } => edit.reorder_layer(from, to),
            Self::RenameLayer { index, name } => change_header(edit, index, |header| header.name = name),
            Self::ShowLayer { index, visible } => change_header(edit, index, |header| header.visible = visible),
            Self::LockLayer { index, locked } => change_header(edit, index, |header| header.locked = locked),
            Self::FadeLayer { opacity, .. } if !(0.0..=1.0).contains(&opacity) => {
                Err(Error::new(format!("the opacity must be from 0 to 1, not {opacity}")))
            }
            Self::FadeLayer { index, opacity } => change_header(edit, index, |header| header.opacity = opacity),
            Self::DuplicateLayer(index) => {
                let Layer { header, map, .. } = edit.layer(index)?;
                let header = Header { name: format!("{} copy", header.name), ..header.clone() };
                edit.insert_layer(index + 1, Layer::with_header(header, map.clone()));
                Ok(())
            }
            Self::MergeDown(index) => layering::merge_down(edit, index),
            Self::SetComposition { index, composition } => set_composition(edit, index, composition),
            Self::ConvertToMap(index) => change_header(edit, index, |header| header.composition = None),
            Self::SetPage(page) => {
                page.map(|page| check_box(page, "a page")).transpose()?;
                edit.set_settings(Settings { page, ..edit.document().settings().clone() });
                Ok(())
            }
            Self::SetMeasure(measure) => {
                edit.set_settings(Settings { measure: measure.check()?, ..edit.document().settings().clone() });
                Ok(())
            }
            Self::ShiftTints(shift) => super::tints::shift(edit, shift),
            Self::SetMake(make) => {
                edit.set_settings(Settings { make, ..edit.document().settings().clone() });
                Ok(())
            }
            Self::SetSwatches(swatches) => {
                edit.set_settings(Settings { swatches, ..edit.document().settings().clone() });
                Ok(())
            }
            #[cfg(test)]
            Self::Panic => panic!("a bug"),
            Self::SetGuides(guides) => {
                limits::GUIDES.check(guides.len())?;
                guides.iter().try_for_each(|guide| limits::check_coordinate(guide.at))?;
                edit.set_settings(Settings { guides, ..edit.document().settings().clone() });
                Ok(())
            }
            Self::SetBackdrop(backdrop) => {
                backdrop.as_ref().map(|backdrop| check_box(backdrop.place, "a picture")).transpose()?;
                edit.set_settings(Settings { backdrop, ..edit.document().settings().clone() });
                Ok(())
            }
        }
    }
}

fn shared(ink: Option<Ink>) -> Result<Option<Arc<Ink>>> {
    ink.map(|ink| ink.pen.check().map(|()| Arc::new(ink))).transpose()
}

fn draw(edit: &mut Edit<'_>, paths: Vec<Path>, ink: Option<Ink>) -> Result<()> {
    let (ink, tolerance) = (shared(ink)?, edit.tolerance());
    for path in paths {
        let curve = edit.map()?.insert(path, ink.clone(), tolerance)?;
        edit.outcome.curves.push(curve);
    }
    Ok(())
}

/// The current layer's map, if it has these links.
fn with_links<'a>(edit: &'a mut Edit<'_>, links: &[LinkId]) -> Result<&'a mut PlanarMap> {
    let map = edit.map()?;
    map.check_ids([], links, [])?;
    Ok(map)
}

fn weave(edit: &mut Edit<'_>, curves: &[CurveId], gap: Option<f64>) -> Result<()> {
    gap.map(|gap| gaps::check_length(gap, "a gap")).transpose()?;
    let map = edit.map()?;
    map.check_ids(curves, [], [])?;
    map.weave(curves, gap);
    let is_crossed =
        |&curve: &CurveId| map.notes(curve).strand.as_ref().is_some_and(|strand| !strand.crossings.is_empty());
    if gap.is_some() && !curves.iter().any(is_crossed) {
        edit.warn("no inked curves cross here, so there is nothing to weave yet");
    }
    Ok(())
}

fn change_header(edit: &mut Edit<'_>, index: usize, change: impl FnOnce(&mut Header)) -> Result<()> {
    let mut header = edit.layer(index)?.header.clone();
    change(&mut header);
    edit.set_header(index, header)
}

fn set_composition(edit: &mut Edit<'_>, index: usize, composition: Arc<Composition>) -> Result<()> {
    let old = &edit.layer(index)?.header;
    old.check_unlocked()?;
    let mut layer = Layer::composed(old.name.clone(), composition.clone())?;
    // Drawing checks only what is plotted, but one fault anywhere would keep the saved file from opening.
    Composition::parse(&composition.to_source()).map_err(|error| error.at("the composition could not be saved"))?;
    (layer.header.visible, layer.header.opacity) = (old.visible, old.opacity);
    edit.replace_layer(index, layer)
}

/// Refuses a box that has no area or is beyond the limit for coordinates.
pub fn check_box(area: Rect, what: &str) -> Result<()> {
    [area.x0, area.y0, area.x1, area.y1].into_iter().try_for_each(limits::check_coordinate)?;
    if area.width() > 0.0 && area.height() > 0.0 {
        Ok(())
    } else {
        Err(Error::new(format!("{what} needs a width and a height above zero")))
    }
}
