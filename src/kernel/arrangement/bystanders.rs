//! Tells the links that are near a new curve, and yet cannot be touched by it. Leaving them out of an
//! insertion is what keeps a thousand rings, or a thousand spokes, from each costing as much as all before.

use super::pending::PendingLinks;
use super::{Arrangement, LinkId, Tag};
use crate::geometry::{Capsule, CircularArc, Point, Rect, Segment, Vec2, unit};
use crate::kernel::grid::Cell;

/// A node with no more links than this is not worth treating as a hub.
const FEW_SPOKES: usize = 16;

impl<T: Tag> Arrangement<T> {
    /// Tells whether a box, in steps of the grid, comes within `margin` of an arc's circle. With a `chord`
    /// of the arc, it tells whether the box comes so near to the lens instead.
    pub(super) fn box_test(
        &self,
        arc: &CircularArc,
        chord: Option<[Point; 2]>,
        margin: f64,
    ) -> impl Fn(Rect) -> bool + use<T> {
        let (center, radius, margin) =
            (self.grid.local(arc.center), arc.radius / self.grid.step, margin / self.grid.step);
        let beyond = chord
            .map(|ends| ends.map(|end| self.grid.local(end)))
            .map(|[a, b]| (a, unit(b - a).turn_90() * -(b - a).cross(center - a).signum()));
        move |area| {
            let (offset, half) = (area.center() - center, area.size().to_vec2() / 2.0);
            let (dx, dy) = (offset.x.abs(), offset.y.abs());
            let reaches_disc =
                (dx - half.x).max(0.0).powi(2) + (dy - half.y).max(0.0).powi(2) <= (radius + margin).powi(2);
            reaches_disc
                && match beyond {
                    Some((a, out)) => {
                        out.dot(area.center() - a) + out.x.abs() * half.x + out.y.abs() * half.y >= -margin
                    }
                    None => (dx + half.x).powi(2) + (dy + half.y).powi(2) >= (radius - margin).max(0.0).powi(2),
                }
        }
    }

    /// Whether a link is on a circle that stays clear of an arc's. With a `chord` of the arc, also
    /// whether the link's chords and their lenses stay clear of that chord and its lens.
    ///
    /// ```text
    ///      .─────────.        A lens lies within its circle and beyond its chord. So of nested circles,
    ///    ●─────────────●      it is enough that the knots of the inner are behind the chords of the outer.
    ///       ○───────○
    /// ```
    pub(super) fn is_clear_of_arc(
        &self,
        link: LinkId,
        arc: &CircularArc,
        chord: Option<[Point; 2]>,
        margin: f64,
    ) -> bool {
        let Segment::Arc(own) = self.source(&self.links[link.0].span) else { return false };
        let (margin, distance) = (margin + self.max_weld_shift, (own.center - arc.center).length());
        if distance > own.radius + arc.radius + margin {
            return true;
        }
        if distance + margin >= (own.radius - arc.radius).abs() {
            return false;
        }
        let Some(chord) = chord else { return true };
        // The line of a chord, as a point on it and the unit normal towards the centre.
        let line = |[a, b]: [Point; 2], center: Point| (a, unit(b - a).turn_90() * (b - a).cross(center - a).signum());
        let is_behind = |knot: Point, (a, inwards): (Point, Vec2)| inwards.dot(knot - a) > margin;
        let [from, to] = self.ends(link.forward());
        let bends = self.links[link.0].bends().iter().map(|bend| self.grid.center(bend.1));
        if own.radius < arc.radius {
            let line = line(chord, arc.center);
            bends.chain([from, to]).all(|knot| is_behind(knot, line))
        } else {
            let mut last = from;
            let mut lines = bends.chain([to]).map(|knot| line([std::mem::replace(&mut last, knot), knot], own.center));
            lines.all(|line| is_behind(chord[0], line) && is_behind(chord[1], line))
        }
    }

    /// Visits the links near a new line, but for most spokes of a hub on it, which are returned.
    pub(super) fn links_near_line(&self, line: &Segment, margin: f64, mut found: impl FnMut(LinkId)) -> Option<Spokes> {
        let (a, b) = (self.grid.local(line.start()), self.grid.local(line.end()));
        let around = Capsule { a, b, radius: margin / self.grid.step };
        let mut spokes: Option<Spokes> = None;
        self.entries_near(
            line,
            margin,
            |_| true,
            |entry| {
                let Some(chord) = entry.chord() else { return found(entry.link) };
                let ways = [(chord.a, chord.b), (chord.b, chord.a)];
                if let Some(Spokes { hub, tips, .. }) = &mut spokes {
                    if let Some(&(_, tip)) = ways.iter().find(|(end, tip)| end == hub && !around.contains(tip.point()))
                    {
                        return tips.push(tip);
                    }
                } else {
                    // The spoke that reveals the hub takes part, so that the line is welded to it.
                    for (half, (hub, _)) in entry.link.halves().into_iter().zip(ways) {
                        if around.contains(hub.point()) && self.leaving(self.origin(half)).nth(FEW_SPOKES).is_some() {
                            spokes = Some(Spokes { hub, tips: Vec::new(), margin: around.radius });
                        }
                    }
                }
                found(entry.link);
            },
        );
        spokes
    }
}

/// Straight links from one node that have been left out of an insertion, in the hope that the new line
/// meets them only there.
pub(super) struct Spokes {
    hub: Cell,
    tips: Vec<Cell>,
    /// In steps of the grid.
    margin: f64,
}

impl Spokes {
    /// Whether that has come true, now that the line, which is `source`, is welded and rounded.
    pub fn are_clear_of(&self, pending: &PendingLinks, source: usize) -> bool {
        let chain = &pending.chains[source];
        let is_clear = |link: usize| {
            let link = &pending.all[link];
            let [first, last] = link.ends.map(|node| pending.noded.cells[node as usize]);
            let cells: Vec<Cell> =
                [first].into_iter().chain(link.bends.iter().map(|bend| bend.1)).chain([last]).collect();
            cells.windows(2).all(|pair| self.are_clear_of_chord(pair[0], pair[1]))
        };
        !chain.is_empty() && chain.iter().all(|directed| is_clear(directed.link))
    }

    fn are_clear_of_chord(&self, a: Cell, b: Cell) -> bool {
        let (a, b) = if b == self.hub { (b, a) } else { (a, b) };
        let chord = Capsule { a: a.point(), b: b.point(), radius: self.margin };
        let spoke = |tip: &Cell, radius: f64| Capsule { a: self.hub.point(), b: tip.point(), radius };
        if a == self.hub {
            self.tips.iter().all(|tip| !chord.contains(tip.point()) && !spoke(tip, self.margin).contains(chord.b))
        } else {
            self.tips
                .iter()
                .map(|tip| spoke(tip, 0.0))
                .all(|spoke| chord.is_beside(&spoke) || chord.gap_to(&spoke) > 0.0)
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;
    use std::fmt::Write;

    use crate::script;

    /// How many faces a script makes. Each of its maps is checked by brute force.
    fn faces(count: u32, line: impl Fn(f64) -> String, last: &str) -> usize {
        let mut text = String::new();
        (0..count).for_each(|i| writeln!(text, "{}", line(f64::from(i))).unwrap());
        let document = script::run(&(text + last)).unwrap();
        document.layer().map.validate().unwrap();
        document.layer().map.faces().count()
    }

    #[test]
    fn rings_that_never_touch_keep_their_faces_in_any_order_and_off_centre() {
        let ring = |i: f64| {
            let rank = i * 17.0 % 40.0;
            format!("circle {} {} {}", rank * 0.05, rank * -0.03, 20.0 + rank * 0.1)
        };
        assert_eq!(faces(40, ring, ""), 40);
        assert_eq!(faces(40, ring, "line -50 7 50 9"), 80);
    }

    #[test]
    fn a_line_by_a_hub_still_meets_the_spokes_that_it_crosses_or_runs_along() {
        let spoke = |i: f64| format!("line 0 0 {} {}", 60.0 * (i * TAU / 40.0).cos(), 60.0 * (i * TAU / 40.0).sin());
        let rim = "circle 0 0 50\n";
        assert_eq!(faces(40, spoke, rim), 40);
        assert_eq!(faces(40, spoke, &format!("{rim}line -60 -1 60 1")), 42);
        assert_eq!(faces(40, spoke, &format!("{rim}line 0 0 30 0.002")), 40);
        // This one is near enough for the spokes to be set aside, but too far to be welded to the hub.
        assert!(faces(40, spoke, &format!("{rim}line -60 -0.988 60 1.012")) > 42);
    }
}
