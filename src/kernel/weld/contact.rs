//! Where two segments meet: one point for each *zone*, a stretch over which they stay within the tolerance.
//!
//! A line that grazes a circle may cross it twice in one zone. That is one contact, at the tangent point.

use smallvec::SmallVec;

use super::{circles, subdivision};
use crate::geometry::{Point, Segment};

/// A zone goes on while the gap is under so many tolerances. The excess keeps rounding from parting it.
const ZONE_GAP: f64 = 1.01;

/// The kinds of contact, best first: the best in a zone stands for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    End,
    Tangent,
    Crossing,
    Near,
}

/// A point that two segments share, by its parameter on each.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    pub t: [f64; 2],
    pub kind: Kind,
}

pub type Contacts = SmallVec<[Contact; 4]>;

/// The parameters at which two segments cross or touch within `tolerance`, their ends included.
pub fn meetings(a: &Segment, b: &Segment, tolerance: f64) -> Vec<(f64, f64)> {
    let mut all = end_contacts(a, b, tolerance);
    all.extend(inner_contacts(a, b, tolerance));
    all.sort_by(|p, q| p.t[0].total_cmp(&q.t[0]));
    all.dedup_by(|p, q| p.t == q.t);
    all.into_iter().map(|contact| contact.t.into()).collect()
}

/// The contacts in those zones that hold no end of either segment.
pub fn inner_contacts(a: &Segment, b: &Segment, tolerance: f64) -> Contacts {
    let mut found = Contacts::new();
    match (a, b) {
        (Segment::Bezier(p), Segment::Bezier(q))
            if p.points() == q.points() || p.points().iter().eq(q.points().iter().rev()) => {}
        (Segment::Bezier(_), _) | (_, Segment::Bezier(_)) => subdivision::contacts(a, b, tolerance, &mut found),
        _ => circles::contacts(a, b, tolerance, &mut found),
    }
    if !found.is_empty() {
        found.extend(end_contacts(a, b, tolerance));
        keep_one_a_zone(a, b, tolerance, &mut found);
    }
    found
}

/// Where a Bézier closes a loop with some room in it.
pub fn self_contacts(segment: &Segment, tolerance: f64) -> Contacts {
    let mut found = Contacts::new();
    if matches!(segment, Segment::Bezier(_)) {
        subdivision::self_contacts(segment, tolerance, &mut found);
    }
    found.retain(|contact| {
        // A thin loop's area is its mean width times half its length.
        let between = segment.part(contact.t[0], contact.t[1]);
        between.area_about(between.start()).abs() > tolerance * between.length() / 4.0
    });
    keep_one_a_zone(segment, segment, tolerance, &mut found);
    found
}

/// The parameters that cut a segment, from 0 to 1, into parts that do not double back within
/// `tolerance`. Empty if it needs no cut.
pub fn hairpins(segment: &Segment, tolerance: f64) -> Vec<f64> {
    let Segment::Bezier(bezier) = segment else { return Vec::new() };
    let chord = segment.end() - segment.start();
    if bezier.points().windows(2).all(|leg| leg[0] == leg[1] || (leg[1] - leg[0]).dot(chord) > 0.0) {
        return Vec::new();
    }
    let is_short = |t0: f64, t1: f64| segment.stretch(t0, t1).is_within(tolerance);
    let mut cuts = vec![0.0];
    for t in bezier.hairpins(tolerance) {
        if !is_short(cuts[cuts.len() - 1], t) && !is_short(t, 1.0) {
            cuts.push(t);
        }
    }
    if cuts.len() == 1 { Vec::new() } else { [cuts, vec![1.0]].concat() }
}

/// The parameter of the point of `segment` nearest to `p`, if that is within `tolerance`.
pub fn reach(segment: &Segment, p: Point, tolerance: f64) -> Option<f64> {
    let is_far = match segment {
        _ if p == segment.start() => return Some(0.0),
        _ if p == segment.end() => return Some(1.0),
        Segment::Line(..) => false,
        Segment::Arc(arc) => ((p - arc.center).length() - arc.radius).abs() > tolerance,
        Segment::Bezier(bezier) => !bezier.hull().inflate(tolerance, tolerance).contains(p),
    };
    (!is_far).then(|| segment.nearest(p)).filter(|near| near.1 <= tolerance).map(|near| near.0)
}

fn end_contacts(a: &Segment, b: &Segment, tolerance: f64) -> Contacts {
    let mut found = Contacts::new();
    for end in [0.0, 1.0] {
        if let Some(t) = reach(b, a.eval(end), tolerance) {
            found.push(Contact { t: [end, t], kind: Kind::End });
        }
        if let Some(t) = reach(a, b.eval(end), tolerance) {
            found.push(Contact { t: [t, end], kind: Kind::End });
        }
    }
    found
}

/// Leaves the best contact of each zone, unless that is an end.
fn keep_one_a_zone(a: &Segment, b: &Segment, tolerance: f64, contacts: &mut Contacts) {
    if contacts.len() < 2 {
        return;
    }
    contacts.sort_by(|p, q| p.t[0].total_cmp(&q.t[0]));
    let together = |p: &Contact, q: &Contact| {
        [0.5, 0.2, 0.8].into_iter().all(|share| {
            let [ta, tb] = [0, 1].map(|side| p.t[side] + (q.t[side] - p.t[side]) * share);
            let at = a.unwelded(ta);
            (b.unwelded(b.nearest_from(at, tb)) - at).length() <= ZONE_GAP * tolerance
        })
    };
    let gap = |contact: &Contact| a.eval(contact.t[0]).distance_squared(b.eval(contact.t[1]));
    let best = |zone: &[Contact]| {
        zone.iter().copied().min_by(|p, q| p.kind.cmp(&q.kind).then_with(|| gap(p).total_cmp(&gap(q))))
    };
    *contacts = contacts.chunk_by(together).filter_map(best).filter(|contact| contact.kind != Kind::End).collect();
}
