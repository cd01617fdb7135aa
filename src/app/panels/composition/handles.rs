//! The chosen item on the canvas: its outline, its handles, and dragging them.

use std::sync::Arc;

use super::Item;
use crate::app::editor::snap::ANGLE_STEP;
use crate::app::editor::{Editor, Pointer};
use crate::app::widgets::units::rounded;
use crate::app::widgets::view::CLICK_SLACK;
use crate::app::widgets::{Annotator, View, theme};
use crate::compose::{Composition, HalfPlane, Member, Part, Placement, Primitive, Step};
use crate::geometry::{Affine, Path, Point, Vec2, bounds_of, unit};

/// How far the handle that turns a member is from its pivot, in points.
const ARM: f64 = 48.0;

/// What a drag changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grip {
    Move,
    Scale,
    Turn,
    /// One of the [`nodes`] of one of an object's steps.
    Node {
        step: usize,
        index: usize,
    },
}

/// What the canvas shows of an item.
#[derive(Default)]
pub(super) struct Handles {
    /// Of all its copies.
    outlines: Vec<Path>,
    /// On its first copy.
    squares: Vec<(Grip, Point)>,
    /// A member's pivot, and the direction of its x axis.
    arm: Option<(Point, Vec2)>,
}

/// An item as a member, and the places on the page of the coordinates that it is given in.
fn placed(composition: &Composition, item: &Item) -> Option<(Member, Vec<Affine>)> {
    let part = match item {
        Item::Picture => return None,
        Item::Member(group, name) => {
            let member = composition.picture.groups[group].members[name].clone();
            return Some((member, composition.copies(&Part::Group(group.clone()))));
        }
        Item::Group(name) => Part::Group(name.clone()),
        Item::Object(name) => Part::Object(name.clone()),
    };
    let places = composition.copies(&part);
    Some((Member { part: Some(part), ..Member::default() }, places))
}

impl Handles {
    pub fn of(composition: &Composition, item: &Item) -> Self {
        let Some((member, places)) = placed(composition, item) else {
            return Self { outlines: vec![Path::rectangle(composition.window())], ..Self::default() };
        };
        let Some(&first) = places.first() else { return Self::default() };
        // The layer was built from the same outlines, so there is no error left to report.
        let outlines = |places: &[Affine]| composition.outlines(&member, places).unwrap_or_default();
        let mut handles = Self { outlines: outlines(&places), ..Self::default() };
        match item {
            Item::Member(..) => {
                let Placement { pivot, angle, .. } = member.placement;
                let (pivot, ahead) = (first * pivot, first * (pivot + Vec2::from_angle(angle.to_radians())));
                handles.arm = Some((pivot, unit(ahead - pivot)));
                handles.squares.push((Grip::Move, pivot));
                if let Some(bounds) = bounds_of(&outlines(&[first])).map(|b| b.intersect(composition.window())) {
                    handles.squares.push((Grip::Scale, Point::new(bounds.x1, bounds.y1)));
                }
            }
            Item::Object(name) => {
                for (step, content) in composition.objects[name].steps.iter().enumerate() {
                    let Step::Primitive(primitive) = content else { continue };
                    let on_page = nodes(primitive).into_iter().map(|node| first * node);
                    handles.squares.extend(on_page.enumerate().map(|(index, at)| (Grip::Node { step, index }, at)));
                }
            }
            Item::Picture | Item::Group(_) => {}
        }
        handles
    }

    fn knob(&self, view: &View) -> Option<Point> {
        self.arm.map(|(pivot, direction)| pivot + direction * view.millimetres(ARM))
    }

    pub fn show(&self, annotator: &Annotator<'_>) {
        for outline in &self.outlines {
            annotator.path(outline, (3.0, egui::Color32::from_white_alpha(160)));
            annotator.path(outline, (1.3, theme::ACCENT));
        }
        if let Some(((pivot, _), knob)) = self.arm.zip(self.knob(&annotator.view)) {
            annotator.line(pivot, knob, (1.3, theme::ACCENT));
            annotator.dot(knob, theme::ACCENT);
        }
        self.squares.iter().for_each(|&(grip, at)| annotator.handle(at, grip == Grip::Move));
    }

    /// The nearest handle that is within reach of the pointer.
    pub fn grip_at(&self, pointer: Point, editor: &Editor) -> Option<Grip> {
        let all = self.squares.iter().copied().chain(self.knob(&editor.view).map(|knob| (Grip::Turn, knob)));
        let near = all.map(|(grip, at)| (grip, at.distance(pointer))).filter(|&(_, away)| away <= editor.pick_radius());
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(grip, _)| grip)
    }
}

/// The points by which a primitive is dragged.
fn nodes(primitive: &Primitive) -> Vec<Point> {
    match *primitive {
        Primitive::Disc { center, radius } => vec![center, center + (radius, 0.0)],
        Primitive::Ellipse { center, radii } => vec![center, center + (radii.x, 0.0), center + (0.0, radii.y)],
        Primitive::Polygon(ref points) => points.clone(),
        Primitive::Text(ref caption) => vec![Point::new(0.0, caption.size)],
        Primitive::HalfPlane(HalfPlane::Left(x) | HalfPlane::Right(x)) => vec![Point::new(x, 0.0)],
        Primitive::HalfPlane(HalfPlane::Through(from, to)) => vec![from, to],
        Primitive::HalfPlane(HalfPlane::Below { slope, intercept } | HalfPlane::Above { slope, intercept }) => {
            vec![Point::new(0.0, intercept), Point::new(1.0, intercept + slope)]
        }
    }
}

/// Moves one of a primitive's [`nodes`], and lets `tidy` round the numbers that change.
fn move_node(primitive: &mut Primitive, index: usize, by: Vec2, tidy: impl Fn(f64) -> f64) {
    let goal = nodes(primitive)[index] + by;
    let to = Point::new(tidy(goal.x), tidy(goal.y));
    match primitive {
        Primitive::Disc { center, .. } | Primitive::Ellipse { center, .. } if index == 0 => *center = to,
        Primitive::Disc { center, radius } => *radius = tidy(center.distance(goal)),
        Primitive::Ellipse { center, radii } if index == 1 => radii.x = tidy((goal.x - center.x).abs()),
        Primitive::Ellipse { center, radii } => radii.y = tidy((goal.y - center.y).abs()),
        Primitive::Polygon(points) => points[index] = to,
        Primitive::Text(caption) => caption.size = to.y.abs(),
        Primitive::HalfPlane(HalfPlane::Left(x) | HalfPlane::Right(x)) => *x = to.x,
        Primitive::HalfPlane(HalfPlane::Through(first, second)) => *if index == 0 { first } else { second } = to,
        Primitive::HalfPlane(HalfPlane::Below { slope, intercept } | HalfPlane::Above { slope, intercept }) => {
            if index == 0 {
                *intercept = to.y;
            } else if to.x != 0.0 {
                *slope = rounded((goal.y - *intercept) / goal.x, 0.01);
            }
        }
    }
}

/// A drag on the canvas. Each result is made from the composition as it was at the press.
pub(super) struct Drag {
    original: Arc<Composition>,
    item: Item,
    grip: Grip,
    local_from_page: Affine,
    pressed_at: Point,
    /// The size of a point of the screen on the page.
    fineness: f64,
    has_begun: bool,
    /// Where the pointer has got to since the last result.
    aim: Option<Pointer>,
}

impl Drag {
    /// A press that is on no handle chooses the member under it, unless its group is the chosen item.
    pub fn start(
        original: Arc<Composition>,
        chosen: &mut Item,
        grip: Option<Grip>,
        pointer: Pointer,
        view: View,
    ) -> Option<Self> {
        let mut local_from_page = Affine::IDENTITY;
        if grip.is_some() {
            local_from_page = placed(&original, chosen)?.1.first()?.inverse();
        } else {
            *chosen = match original.member_at(pointer.at).ok().flatten() {
                Some((group, _)) if *chosen == Item::Group(group.clone()) && !pointer.double => chosen.clone(),
                Some((group, name)) => Item::Member(group.clone(), name.clone()),
                None => Item::Picture,
            };
        }
        local_from_page.is_finite().then(|| Self {
            original,
            item: chosen.clone(),
            grip: grip.unwrap_or(Grip::Move),
            local_from_page,
            pressed_at: pointer.at,
            fineness: view.millimetres(1.0),
            has_begun: false,
            aim: None,
        })
    }

    pub fn aim(&mut self, pointer: Pointer) {
        self.has_begun |= pointer.at.distance(self.pressed_at) > CLICK_SLACK * self.fineness;
        self.aim = self.has_begun.then_some(pointer);
    }

    /// The composition as the drag now has it, if the pointer has moved.
    pub fn take_result(&mut self) -> Option<Composition> {
        let pointer = self.aim.take()?;
        let (from, to) = (self.local_from_page * self.pressed_at, self.local_from_page * pointer.at);
        let step = self.fineness * self.local_from_page.determinant().abs().sqrt();
        let tidy = |value| rounded(value, step);
        let mut composition = (*self.original).clone();
        match (&self.item, self.grip) {
            (Item::Group(name), _) => {
                composition.picture.groups[name].shift(Vec2::new(tidy(to.x - from.x), tidy(to.y - from.y)));
            }
            (Item::Member(group, name), grip) => {
                let Placement { pivot, scale, angle, .. } =
                    &mut composition.picture.groups[group].members[name].placement;
                let (before, after) = (from - *pivot, to - *pivot);
                match grip {
                    Grip::Scale => {
                        let grown =
                            |factor: f64| rounded(factor * after.length() / before.length(), factor.abs() / 200.0);
                        *scale = Vec2::new(grown(scale.x), grown(scale.y));
                    }
                    Grip::Turn => {
                        let notch = if pointer.modifiers.shift { ANGLE_STEP.to_degrees().round() } else { 1.0 };
                        *angle = (after.angle().to_degrees() / notch).round() * notch + 0.0;
                    }
                    _ => *pivot = Point::new(tidy(to.x - before.x), tidy(to.y - before.y)),
                }
            }
            (Item::Object(name), Grip::Node { step, index }) => {
                let Step::Primitive(primitive) = &mut composition.objects[name].steps[step] else { return None };
                move_node(primitive, index, to - from, tidy);
                primitive.check().ok()?;
            }
            _ => return None,
        }
        Some(composition)
    }
}
