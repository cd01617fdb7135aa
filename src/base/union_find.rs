//! Union-find: disjoint sets with path halving.

/// The numbers below a count, in groups that can be joined.
#[derive(Clone, Debug)]
pub struct UnionFind(Vec<u32>);

impl UnionFind {
    /// Each number starts alone.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The member that stands for the whole group.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    /// The root of each number.
    pub fn into_roots(mut self) -> Vec<u32> {
        (0..self.0.len()).for_each(|member| self.0[member] = self.find(member) as u32);
        self.0
    }

    /// Joins two groups under the root of the first.
    pub fn join(&mut self, keeper: usize, other: usize) {
        let (keeper, other) = (self.find(keeper), self.find(other));
        self.0[other] = keeper as u32;
    }
}
