//! Disjoint sets.

/// The numbers below a count, in groups that can be joined.
#[derive(Clone, Debug)]
pub struct Groups(Vec<usize>);

impl Groups {
    /// Each number starts alone.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The member that stands for the whole group.
    pub fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// Joins two groups under the leader of the first.
    pub fn join(&mut self, keeper: usize, other: usize) {
        let (keeper, other) = (self.leader(keeper), self.leader(other));
        self.0[other] = keeper;
    }
}
