//! Disjoint sets.

/// The numbers below a count, in groups that can be joined.
#[derive(Clone, Debug)]
pub struct Groups(Vec<u32>);

impl Groups {
    /// Each number starts alone.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The member that stands for the whole group.
    pub fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    /// The leader of each number.
    pub fn into_leaders(mut self) -> Vec<u32> {
        (0..self.0.len()).for_each(|member| self.0[member] = self.leader(member) as u32);
        self.0
    }

    /// Joins two groups under the leader of the first.
    pub fn join(&mut self, keeper: usize, other: usize) {
        let (keeper, other) = (self.leader(keeper), self.leader(other));
        self.0[other] = keeper as u32;
    }
}
