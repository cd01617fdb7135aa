//! Normal equations whose rows each begin at some column, solved by Cholesky's method.
//!
//! The factor has the same outline (skyline), so a band with a few full rows takes linear time.

/// The lower triangle of a symmetric, positive definite matrix, and the right-hand side.
pub struct Skyline {
    /// The first column of each row.
    firsts: Vec<usize>,
    /// Where each row's diagonal entry is in `entries`.
    diagonals: Vec<usize>,
    entries: Vec<f64>,
    right: Vec<f64>,
}

impl Skyline {
    pub fn new(firsts: Vec<usize>) -> Self {
        let mut count = 0;
        let mut diagonals = Vec::with_capacity(firsts.len());
        for (row, first) in firsts.iter().enumerate() {
            count += row - first + 1;
            diagonals.push(count - 1);
        }
        Self { right: vec![0.0; firsts.len()], firsts, diagonals, entries: vec![0.0; count] }
    }

    fn place(&self, row: usize, column: usize) -> usize {
        debug_assert!((self.firsts[row]..=row).contains(&column));
        self.diagonals[row] - (row - column)
    }

    /// Adds the wish that the unknowns, times their factors, sum to `target`.
    pub fn add_equation(&mut self, terms: &[(usize, f64)], target: f64, weight: f64) {
        for &(row, row_factor) in terms.iter().filter(|term| term.1 != 0.0) {
            self.right[row] += weight * row_factor * target;
            for &(column, column_factor) in terms.iter().filter(|term| term.0 <= row) {
                let place = self.place(row, column);
                self.entries[place] += weight * row_factor * column_factor;
            }
        }
    }

    /// The unknowns of least squares.
    pub fn solve(mut self) -> Vec<f64> {
        let mut unknowns = std::mem::take(&mut self.right);
        for row in 0..unknowns.len() {
            for column in self.firsts[row]..=row {
                let shared = self.firsts[row].max(self.firsts[column])..column;
                let known: f64 =
                    shared.map(|k| self.entries[self.place(row, k)] * self.entries[self.place(column, k)]).sum();
                let place = self.place(row, column);
                let rest = self.entries[place] - known;
                if column < row {
                    self.entries[place] = rest / self.entries[self.diagonals[column]];
                    unknowns[row] -= self.entries[place] * unknowns[column];
                } else {
                    self.entries[place] = rest.max(1e-12).sqrt();
                    unknowns[row] /= self.entries[place];
                }
            }
        }
        for row in (0..unknowns.len()).rev() {
            unknowns[row] /= self.entries[self.diagonals[row]];
            for column in self.firsts[row]..row {
                unknowns[column] -= self.entries[self.place(row, column)] * unknowns[row];
            }
        }
        unknowns
    }
}
