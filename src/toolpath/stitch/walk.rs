//! Going out along every edge of a graph and back again, so that the way out lies under what is sewn later.

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Out(Way),
    /// Back along a way, from its end to its start. All that lies beyond it is done.
    Back(Way),
    /// The walk will not come to this vertex again.
    Leave(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub edge: usize,
    pub is_forward: bool,
    pub from: usize,
    pub to: usize,
}

/// A depth-first walk of each connected component, from the first of its vertices among `roots`.
pub fn walks(edges: &[[usize; 2]], vertices: usize, roots: impl IntoIterator<Item = usize>) -> Vec<Vec<Step>> {
    let mut leaving = vec![Vec::new(); vertices];
    for (edge, &[from, to]) in edges.iter().enumerate() {
        leaving[from].push(Way { edge, is_forward: true, from, to });
        leaving[to].push(Way { edge, is_forward: false, from: to, to: from });
    }
    let (mut is_reached, mut is_walked) = (vec![false; vertices], vec![false; edges.len()]);
    let mut walks = Vec::new();
    for root in roots {
        if std::mem::replace(&mut is_reached[root], true) {
            continue;
        }
        let (mut steps, mut taken) = (Vec::new(), Vec::<Way>::new());
        // Each turn uses up a way out, or goes back along one that was taken.
        loop {
            let here = taken.last().map_or(root, |way| way.to);
            match leaving[here].pop() {
                Some(way) if std::mem::replace(&mut is_walked[way.edge], true) => {}
                Some(way) if std::mem::replace(&mut is_reached[way.to], true) => {
                    steps.extend([Step::Out(way), Step::Back(way)])
                }
                Some(way) => {
                    steps.push(Step::Out(way));
                    taken.push(way);
                }
                None => {
                    steps.push(Step::Leave(here));
                    let Some(way) = taken.pop() else { break };
                    steps.push(Step::Back(way));
                }
            }
        }
        walks.push(steps);
    }
    walks
}
