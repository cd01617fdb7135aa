//! Casts many rays at once.

use crate::base::{JaggedVec, in_batches};
use crate::kernel::grid::{Cell, Chord};

/// For each start, the name of the first wall that a ray going left from just above it meets.
/// `walls` visits those of one of `count` groups, each with its name.
///
/// The plane is cut into upright strips, taken from right to left. A strip's walls are tried
/// against the rays that start in it or have come through the strips before.
pub fn nearest_leftwards(
    starts: &[Cell],
    count: usize,
    walls: impl Fn(usize, &mut dyn FnMut(Chord, u32)) + Sync,
) -> Vec<Option<u32>> {
    let mut order: Vec<u32> = (0..starts.len() as u32).collect();
    order.sort_unstable_by_key(|&ray| starts[ray as usize].x);
    let groups: Vec<&[u32]> = order.chunks((8 * order.len().isqrt()).max(256)).collect();
    // OverlayEdge `i` reaches from `sides[i - 1]` to `sides[i]`.
    let sides: Vec<i32> = groups[1..].iter().map(|rays| starts[rays[0] as usize].x).collect();
    // Most walls are too short to be at the height of any ray, and a count of rays by bands tells so.
    let shift = 31_u32.saturating_sub(starts.len().ilog2() + 5).max(11);
    let band = |y: i32| ((y + (1 << 30)) >> shift) as usize;
    let mut below = vec![0_u32; (1 << (31 - shift)) + 1];
    starts.iter().for_each(|start| below[band(start.y) + 1] += 1);
    (1..below.len()).for_each(|band| below[band] += below[band - 1]);
    let entries = in_batches(count, |batch| {
        let mut entries = Vec::new();
        let mut add = |wall @ Chord { a, b }, name| {
            if a.y != b.y && below[band(a.y.min(b.y))] != below[band(a.y.max(b.y)) + 1] {
                let first = sides.partition_point(|&side| side < a.x.min(b.x));
                let more = sides[first..].iter().take_while(|&&side| side <= a.x.max(b.x)).count();
                entries.extend((first..first + more + 1).map(|strip| (strip as u32, (wall, name))));
            }
        };
        batch.for_each(|group| walls(group, &mut add));
        entries
    });
    let strips = JaggedVec::new(groups.len(), entries.iter().flatten().copied());
    let mut hits: Vec<Option<(Chord, u32)>> = vec![None; starts.len()];
    let mut flying: Vec<(i32, u32)> = Vec::new();
    for (strip, rays) in groups.iter().enumerate().rev() {
        flying.extend(rays.iter().map(|&ray| (starts[ray as usize].y, ray)));
        flying.sort_unstable();
        for &(wall, name) in &strips[strip] {
            let first = flying.partition_point(|ray| ray.0 < wall.a.y.min(wall.b.y));
            for &(_, ray) in flying[first..].iter().take_while(|ray| ray.0 < wall.a.y.max(wall.b.y)) {
                let hit = &mut hits[ray as usize];
                if wall.winding_number(starts[ray as usize]) != 0
                    && hit.is_none_or(|(nearest, _)| wall.is_right_of(nearest))
                {
                    *hit = Some((wall, name));
                }
            }
        }
        let Some(&side) = strip.checked_sub(1).map(|before| &sides[before]) else { break };
        flying.retain(|&(y, ray)| {
            hits[ray as usize].is_none_or(|(wall, _)| wall.winding_number(Cell { x: side + 1, y }) != 0)
        });
    }
    hits.into_iter().map(|hit| Some(hit?.1)).collect()
}
