//! Casts many rays at once.

use super::graph::NONE;
use crate::base::Lists;
use crate::map::grid::{Cell, Chord};

/// For each start, the first edge that a ray going left from just above it meets, if any.
///
/// The plane is cut into upright strips, taken from right to left. A strip's edges are tried
/// against the rays that start in it or have come through the strips before.
pub fn nearest_leftwards(
    starts: &[Cell],
    edges: impl Iterator<Item = u32> + Clone,
    chord: impl Fn(u32) -> Chord,
) -> Vec<u32> {
    let mut order: Vec<u32> = (0..starts.len() as u32).collect();
    order.sort_unstable_by_key(|&ray| starts[ray as usize].x);
    let groups: Vec<&[u32]> = order.chunks((8 * order.len().isqrt()).max(256)).collect();
    // Strip `i` reaches from `sides[i - 1]` to `sides[i]`.
    let sides: Vec<i32> = groups[1..].iter().map(|rays| starts[rays[0] as usize].x).collect();
    let entries = edges.flat_map(|edge| {
        let Chord { a, b } = chord(edge);
        let first = sides.partition_point(|&side| side < a.x.min(b.x));
        let count = sides[first..].iter().take_while(|&&side| side <= a.x.max(b.x)).count();
        (first..first + count + usize::from(a.y != b.y)).map(move |strip| (strip as u32, edge))
    });
    let strips = Lists::new(groups.len(), entries);
    let mut hits = vec![NONE; starts.len()];
    let mut flying: Vec<(i32, u32)> = Vec::new();
    for (strip, rays) in groups.iter().enumerate().rev() {
        flying.extend(rays.iter().map(|&ray| (starts[ray as usize].y, ray)));
        flying.sort_unstable();
        for &edge in &strips[strip] {
            let wall = chord(edge);
            let first = flying.partition_point(|ray| ray.0 < wall.a.y.min(wall.b.y));
            for &(_, ray) in flying[first..].iter().take_while(|ray| ray.0 < wall.a.y.max(wall.b.y)) {
                let hit = &mut hits[ray as usize];
                if wall.wraps(starts[ray as usize]) != 0 && (*hit == NONE || wall.is_right_of(chord(*hit))) {
                    *hit = edge;
                }
            }
        }
        let Some(&side) = strip.checked_sub(1).map(|before| &sides[before]) else { break };
        flying.retain(|&(y, ray)| {
            let hit = hits[ray as usize];
            hit == NONE || chord(hit).wraps(Cell { x: side + 1, y }) != 0
        });
    }
    hits
}
