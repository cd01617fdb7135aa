//! Which old faces each face can have come from, by the arrangement's reports.
//!
//! A move first takes links away, which merges old faces into *pools*, and then adds links, which
//! splits those. A face that is in no pool was cut from one old face, and has its paint already.

use rustc_hash::FxHashMap;

use crate::base::UnionFind;
use crate::kernel::{FaceEvent, FaceId};

pub struct Lineage {
    /// The pool that each face is, or was cut from.
    pub pools: FxHashMap<FaceId, usize>,
    /// The old faces in each pool, by their place in the list. The outside comes after them all.
    pub members: Vec<Vec<usize>>,
    /// Whether anything has been cut from each pool.
    pub is_split: Vec<bool>,
}

impl Lineage {
    /// `old` has all the bounded faces that the events merge.
    pub fn new(old: impl Iterator<Item = FaceId>, events: &[FaceEvent]) -> Self {
        let mut pools: FxHashMap<FaceId, usize> = old.chain([FaceId::OUTSIDE]).zip(0..).collect();
        let count = pools.len();
        let (mut merged, mut split) = (UnionFind::new(count), Vec::new());
        for event in events {
            match event {
                FaceEvent::Merged { faces, into, .. } => {
                    let known: Vec<usize> = faces.iter().filter_map(|face| pools.remove(face)).collect();
                    if let [one, other] = known[..] {
                        merged.join(one, other);
                    }
                    pools.extend(known.first().map(|&pool| (*into, pool)));
                }
                FaceEvent::Split { face, new } => {
                    if let Some(&pool) = pools.get(face) {
                        pools.insert(*new, pool);
                        split.push(pool);
                    }
                }
                FaceEvent::Redrawn(origins) => {
                    let heirs: Vec<Option<usize>> = origins.iter().map(|(_, old)| pools.get(old).copied()).collect();
                    for (&(face, _), pool) in origins.iter().zip(heirs) {
                        pools.remove(&face);
                        pools.extend(pool.map(|pool| (face, pool)));
                        split.extend(pool);
                    }
                }
            }
        }
        let (mut members, mut is_split) = (vec![Vec::new(); count], vec![false; count]);
        for old in 0..count {
            members[merged.find(old)].push(old);
        }
        for pool in split {
            is_split[merged.find(pool)] = true;
        }
        pools.values_mut().for_each(|pool| *pool = merged.find(*pool));
        Self { pools, members, is_split }
    }
}
