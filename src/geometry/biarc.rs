//! Béziers as circular arcs, for machines that know no other curve.

use super::{CircularArc, Point, Segment, Vec2};

/// A Bézier is halved at most this many times, which matters only at a cusp.
const MOST_HALVINGS: u32 = 12;
/// The points of a piece at which its error is measured.
const PROBES: u32 = 8;
/// How far the arcs may lie to one side on average, as a share of the tolerance. Slivers keep their area by this.
const BIAS: f64 = 0.1;

/// Lines and arcs within `tolerance` of a segment, which meet smoothly wherever it is smooth.
/// The same curve backwards gives the same pieces backwards, so shared edges stay shared.
pub fn to_arcs(segment: &Segment, tolerance: f64) -> Vec<Segment> {
    let Segment::Bezier(bezier) = segment else { return vec![segment.clone()] };
    let order = || bezier.points().iter().map(|p| (p.x, p.y));
    let mut pieces = Vec::new();
    if order().le(order().rev()) {
        fit(segment, tolerance, 0, &mut pieces);
        return pieces;
    }
    let backwards: Vec<Point> = bezier.points().iter().rev().copied().collect();
    fit(&Segment::from_controls(&backwards), tolerance, 0, &mut pieces);
    pieces.iter().rev().map(Segment::reversed).collect()
}

fn fit(curve: &Segment, tolerance: f64, halvings: u32, pieces: &mut Vec<Segment>) {
    // A little is kept in hand for the error between the probes.
    let is_close = |candidate: &[Segment]| {
        let mut probes = (1..=PROBES).map(|i| curve.eval(f64::from(i) / f64::from(PROBES + 1)));
        let area = candidate.iter().map(|piece| piece.area_about(curve.start())).sum::<f64>();
        let bias = (area - curve.area_about(curve.start())).abs() / curve.hull().size().max_side();
        bias <= BIAS * tolerance && probes.all(|p| candidate.iter().any(|piece| piece.nearest(p).1 <= 0.8 * tolerance))
    };
    let chord = [Segment::Line(curve.start(), curve.end())];
    let follows_chord = |t: f64| (curve.tangent(t) - chord[0].tangent(t)).length() < 1e-6;
    let is_straight = follows_chord(0.0) && follows_chord(1.0) && is_close(&chord);
    if is_straight || halvings == MOST_HALVINGS || curve.hull().size().max_side() < tolerance / 2.0 {
        pieces.extend(chord);
    } else if let Some(pair) = biarc(curve).filter(|pair| is_close(pair)) {
        pieces.extend(pair);
    } else {
        curve.divided(2).iter().for_each(|half| fit(half, tolerance, halvings + 1, pieces));
    }
}

/// Two arcs with equal chords that leave and arrive as the curve does, if it bends gently.
fn biarc(curve: &Segment) -> Option<[Segment; 2]> {
    let (from, to) = (curve.start(), curve.end());
    let chord = to - from;
    let angle = |a: Vec2, b: Vec2| a.cross(b).atan2(a.dot(b));
    let (leaving, arriving) = (angle(curve.tangent(0.0), chord), angle(chord, curve.tangent(1.0)));
    if chord == Vec2::ZERO || leaving.abs().max(arriving.abs()) > 1.2 {
        return None;
    }
    let lean = (leaving + arriving) / 4.0;
    let joint = from.midpoint(to) - chord.turn_90() * (lean.tan() / 2.0);
    let arc = |a, b, sweep| CircularArc::between(a, b, sweep).map_or(Segment::Line(a, b), Segment::from);
    Some([arc(from, joint, 2.0 * (leaving - lean)), arc(joint, to, 2.0 * (arriving - lean))])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Path;

    #[test]
    fn arcs_stay_close_and_are_the_same_both_ways() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..60 {
            let mut point = |_| Point::new(f64::from(random.u8(..5)) * 10.0, f64::from(random.u8(..5)) * 10.0);
            let mut controls: Vec<_> = (0..8).map(&mut point).collect();
            controls.truncate(random.usize(3..=8));
            let curve = Segment::from_controls(&controls);
            let path = Path { segments: to_arcs(&curve, 0.01), closed: false };
            assert_eq!(path.ends(), Some((curve.start(), curve.end())));
            assert!(path.segments.windows(2).all(|pair| pair[0].end() == pair[1].start()));
            for p in (0..=50).map(|i| curve.eval(f64::from(i) / 50.0)) {
                assert!(path.segments.iter().any(|piece| piece.nearest(p).1 <= 0.01), "{controls:?}");
            }
            controls.reverse();
            let back = to_arcs(&Segment::from_controls(&controls), 0.01);
            assert!(back.iter().rev().map(Segment::start).eq(path.segments.iter().map(Segment::end)), "{controls:?}");
        }
    }

    #[test]
    fn a_smooth_curve_gives_few_arcs_without_corners() {
        let wave = Segment::from_controls(&[(0.0, 0.0), (10.0, 20.0), (20.0, -20.0), (40.0, 0.0)].map(Point::from));
        let arcs = to_arcs(&wave, 0.005);
        assert!(arcs.len() < wave.steps_within(0.005) / 2, "{}", arcs.len());
        assert!(arcs.windows(2).all(|pair| (pair[0].tangent(1.0) - pair[1].tangent(0.0)).length() < 1e-5));
    }
}
