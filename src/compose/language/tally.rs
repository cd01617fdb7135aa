//! How much a composition's source has asked for. What was deleted or left behind still counts.

use crate::base::{Result, limits};

/// How many entries of a list are passed over in the time of one unit of work.
const ENTRIES_A_UNIT: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    commands: usize,
    members: usize,
    vertices: usize,
    work: usize,
}

impl Tally {
    /// Whether there has been no command yet.
    pub fn is_fresh(&self) -> bool {
        self.commands == 0
    }

    /// Counts commands, or the further names that one of them is given.
    pub fn commands(&mut self, count: usize) -> Result<()> {
        add(&mut self.commands, count, limits::COMPOSITION_COMMANDS)
    }

    pub fn members(&mut self, count: usize) -> Result<()> {
        add(&mut self.members, count, limits::MEMBERS)
    }

    pub fn vertices(&mut self, count: usize) -> Result<()> {
        add(&mut self.vertices, count, limits::POINTS)
    }

    pub fn work(&mut self, units: usize) -> Result<()> {
        add(&mut self.work, units, limits::COMPOSITION_WORK)
    }

    /// Counts one pass over a list.
    pub fn pass(&mut self, entries: usize) -> Result<()> {
        self.work(entries / ENTRIES_A_UNIT)
    }
}

fn add(total: &mut usize, count: usize, limit: limits::Limit) -> Result<()> {
    *total = total.saturating_add(count);
    limit.check(*total)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compose::Interpreter;

    #[test]
    fn a_command_that_goes_through_a_list_counts_its_length() {
        let members: String = (0..40).map(|n| format!("me m{n}\nob a\nem\n")).collect();
        let groups: String = (0..40).map(|n| format!("du g g{n}\n")).collect();
        let source = format!("ob a\n{}eo\nnew p\ngr g\n{members}eg\n{groups}", "vl 0\n".repeat(40));
        for command in ["plot;", "move g 1 1", "delete g1", "unite h g", "ep\nobject a"] {
            let mut interpreter = Interpreter::default();
            source.lines().try_for_each(|line| interpreter.line(line).map(drop)).unwrap();
            interpreter.tally.work = limits::COMPOSITION_WORK.most - 1;
            let refusal = command.lines().try_for_each(|line| interpreter.line(line).map(drop)).unwrap_err();
            assert!(refusal.to_string().contains("to work out a composition"), "{command}");
        }
    }
}
