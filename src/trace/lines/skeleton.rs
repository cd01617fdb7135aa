//! Thins the ink to a graph of its middles, without the spurs and split junctions that thinning leaves.

use rustc_hash::FxHashMap;

use super::ink::Depths;
use crate::base::UnionFind;
use crate::geometry::{Point, Vec2, unit};
use crate::trace::raster::{AROUND, Pixel, Raster};

/// A junction or a free end.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub at: Point,
    /// How far the ink reaches around it.
    pub radius: f64,
}

/// A run of pixel centres from node to node.
#[derive(Clone, Debug)]
pub struct Branch {
    pub nodes: [usize; 2],
    pub points: Vec<Point>,
}

/// The start (0) or the end (1) of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tip {
    pub branch: usize,
    pub end: usize,
}

impl Tip {
    pub fn opposite(self) -> Self {
        Self { end: 1 - self.end, ..self }
    }
}

#[derive(Debug, Default)]
pub struct Skeleton {
    pub nodes: Vec<Node>,
    pub branches: Vec<Branch>,
}

impl Branch {
    pub fn length(&self) -> f64 {
        self.points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
    }

    /// The direction out of one end, over so many points.
    pub fn heading_out(&self, end: usize, reach: usize) -> Vec2 {
        let last = self.points.len() - 1;
        let (outer, inner) = if end == 0 { (0, reach.min(last)) } else { (last, last.saturating_sub(reach)) };
        unit(self.points[outer] - self.points[inner])
    }
}

impl Skeleton {
    pub fn of(ink: &Raster<bool>) -> Self {
        /// Removing a spur can leave another.
        const PRUNINGS: usize = 3;
        let mut skeleton = Self::follow(&thinned(ink), &Depths::of(ink));
        for _ in 0..PRUNINGS {
            skeleton.remove_spurs();
            skeleton.join_through();
        }
        let tips = skeleton.tips();
        let is_within_junction = |branch: &Branch| {
            let [a, b] = branch.nodes.map(|node| skeleton.nodes[node].radius);
            branch.nodes.iter().all(|&node| tips[node].len() > 2) && branch.length() <= a + b
        };
        let short: Vec<bool> = skeleton.branches.iter().map(is_within_junction).collect();
        skeleton.contract(&short);
        skeleton.join_through();
        skeleton
    }

    /// The tips at each node.
    pub fn tips(&self) -> Vec<Vec<Tip>> {
        let mut tips = vec![Vec::new(); self.nodes.len()];
        for (branch, own) in self.branches.iter().enumerate() {
            for end in 0..2 {
                tips[own.nodes[end]].push(Tip { branch, end });
            }
        }
        tips
    }

    pub fn node_of(&self, tip: Tip) -> usize {
        self.branches[tip.branch].nodes[tip.end]
    }

    /// Removes the chosen branches, and makes one node of the ends of each.
    pub fn contract(&mut self, is_chosen: &[bool]) {
        let mut sets = UnionFind::new(self.nodes.len());
        for (branch, _) in self.branches.iter().zip(is_chosen).filter(|(_, is_chosen)| **is_chosen) {
            let [keeper, other] = branch.nodes.map(|node| sets.find(node));
            let (a, b) = (self.nodes[keeper], self.nodes[other]);
            self.nodes[keeper] = Node { at: a.at.midpoint(b.at), radius: a.radius.max(b.radius) };
            sets.join(keeper, other);
        }
        let mut is_chosen = is_chosen.iter();
        self.branches.retain_mut(|branch| {
            branch.nodes = branch.nodes.map(|node| sets.find(node));
            is_chosen.next() == Some(&false)
        });
    }

    fn follow(thin: &Raster<bool>, depths: &Depths) -> Self {
        // For each pixel, a bit for each neighbour that it is linked to. A link across a corner
        // counts only if there is no way round by a side.
        let mut links = Raster::from_fn(thin.width, thin.height, |pixel| {
            if !thin[pixel] {
                return 0;
            }
            let is_set = AROUND.map(|step| thin.get(pixel + step) == Some(true));
            let is_linked = |i: usize| is_set[i] && (i.is_multiple_of(2) || !(is_set[i - 1] || is_set[(i + 1) % 8]));
            (0..8).map(|i| u8::from(is_linked(i)) << i).sum::<u8>()
        });
        let is_node = links.map(|bits| bits.count_ones() != 2);
        let mut skeleton = Self::default();
        let mut numbers: FxHashMap<Pixel, usize> = FxHashMap::default();
        let mut node_at = |pixel: Pixel| {
            *numbers.entry(pixel).or_insert_with(|| {
                skeleton.nodes.push(Node { at: pixel.center(), radius: depths.at(pixel) });
                skeleton.nodes.len() - 1
            })
        };
        for from_nodes in [true, false] {
            for start in thin.pixels() {
                while links[start] != 0 && is_node[start] == from_nodes {
                    let (mut pixel, mut points) = (start, vec![start.center()]);
                    // Each turn uses up a link.
                    loop {
                        let direction = links[pixel].trailing_zeros() as usize;
                        links[pixel] &= !(1 << direction);
                        pixel = pixel + AROUND[direction];
                        links[pixel] &= !(1 << ((direction + 4) % 8));
                        points.push(pixel.center());
                        if pixel == start || is_node[pixel] {
                            break;
                        }
                    }
                    skeleton.branches.push(Branch { nodes: [node_at(start), node_at(pixel)], points });
                }
            }
        }
        // A dot thins to a single pixel.
        for dot in
            thin.pixels().filter(|&pixel| thin[pixel] && AROUND.iter().all(|&s| thin.get(pixel + s) != Some(true)))
        {
            let nodes = [skeleton.nodes.len(), skeleton.nodes.len() + 1];
            skeleton.nodes.extend([Node { at: dot.center(), radius: depths.at(dot) }; 2]);
            skeleton.branches.push(Branch { nodes, points: vec![dot.center(); 2] });
        }
        skeleton
    }

    /// A spur is a free branch that hardly leaves the ink of its junction. A loop that small encloses nothing.
    fn remove_spurs(&mut self) {
        let tips = self.tips();
        let is_spur = |branch: &Branch, root: usize| {
            let (junction, free) = (branch.nodes[root], branch.nodes[1 - root]);
            let is_loose = tips[free].len() == 1 || free == junction;
            is_loose && tips[junction].len() > 2 && branch.length() < 1.5 * self.nodes[junction].radius + 1.5
        };
        self.branches.retain(|branch| !is_spur(branch, 0) && !is_spur(branch, 1));
    }

    /// Makes one branch of any two that are alone at a node.
    fn join_through(&mut self) {
        let tips = self.tips();
        let partner = |tip: Tip| match tips[self.node_of(tip)][..] {
            [a, b] => Some(if a == tip { b } else { a }),
            _ => None,
        };
        let joined = |run: Run| {
            let mut points = Vec::new();
            for tip in &run.entries {
                let start = points.len();
                points.extend(&self.branches[tip.branch].points);
                if tip.end == 1 {
                    points[start..].reverse();
                }
            }
            points.dedup();
            Branch { nodes: run.outer_tips().map(|tip| self.node_of(tip)), points }
        };
        self.branches = runs(self.branches.len(), partner).into_iter().map(joined).collect();
    }
}

/// Branches that follow each other.
pub struct Run {
    /// The tip by which each is entered.
    pub entries: Vec<Tip>,
    pub is_closed: bool,
}

impl Run {
    pub fn outer_tips(&self) -> [Tip; 2] {
        [self.entries[0], self.entries[self.entries.len() - 1].opposite()]
    }
}

/// All branches in runs, given which tip goes on into which.
pub fn runs(branch_count: usize, partner: impl Fn(Tip) -> Option<Tip>) -> Vec<Run> {
    let mut is_taken = vec![false; branch_count];
    let mut runs = Vec::new();
    for is_closed in [false, true] {
        for start in (0..branch_count).flat_map(|branch| [0, 1].map(|end| Tip { branch, end })) {
            if is_taken[start.branch] || partner(start).is_some() != is_closed {
                continue;
            }
            let (mut entries, mut next) = (Vec::new(), Some(start));
            while let Some(tip) = next.filter(|tip| !is_taken[tip.branch]) {
                is_taken[tip.branch] = true;
                entries.push(tip);
                next = partner(tip.opposite());
            }
            runs.push(Run { entries, is_closed });
        }
    }
    runs
}

/// Peels the ink from alternate sides until it is one pixel wide (Guo and Hall's parallel thinning).
fn thinned(ink: &Raster<bool>) -> Raster<bool> {
    let mut thin = ink.clone();
    let mut left: Vec<Pixel> = ink.pixels().filter(|&pixel| ink[pixel]).collect();
    // Each round but the last removes a pixel.
    loop {
        let count = left.len();
        for side in [0, 4] {
            let is_removable = |&pixel: &Pixel| {
                let around = AROUND.map(|step| thin.get(pixel + step) == Some(true));
                let is_set = |index: usize| around[(index + side) % 8];
                let count_sides = |test: &dyn Fn(usize) -> bool| [0, 2, 4, 6].into_iter().filter(|&i| test(i)).count();
                let groups = count_sides(&|i| !is_set(i) && (is_set(i + 1) || is_set(i + 2)));
                let pairs =
                    count_sides(&|i| is_set(i) || is_set(i + 1)).min(count_sides(&|i| is_set(i + 1) || is_set(i + 2)));
                groups == 1 && (2..=3).contains(&pairs) && !((is_set(1) || is_set(2) || !is_set(7)) && is_set(0))
            };
            let (removed, kept): (Vec<Pixel>, Vec<Pixel>) = left.into_iter().partition(is_removable);
            for pixel in removed {
                thin[pixel] = false;
            }
            left = kept;
        }
        if left.len() == count {
            return thin;
        }
    }
}
