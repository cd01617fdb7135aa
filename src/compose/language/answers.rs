//! What the prompt prints.

use indexmap::IndexMap;

use super::{Interpreter, Name};
use crate::base::Result;
use crate::compose::{Member, Step, vertex_form};
use crate::geometry::Rect;
use crate::region::Region;

/// Something to list. Reading a file never works out the answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    Objects,
    Groups,
    Members(Name),
    Window,
    Items { object: Name, first_number: usize },
    Attributes(Member),
    Vertices(Member),
    Triangles(Member),
}

impl Interpreter {
    /// The lines that answer a question. Triangles follow curves within `tolerance`.
    pub fn answer(&self, question: &Question, tolerance: f64) -> Result<Vec<String>> {
        let (composition, groups) = (&self.composition, &self.composition.picture.groups);
        let placed = |member| Region::painted(&composition.coats_of([member])?);
        Ok(match question {
            Question::Objects => names("Objects", &composition.objects),
            Question::Groups => names("Groups", groups),
            Question::Members(group) => names("Members", &groups[group].members),
            Question::Window => {
                let Rect { x0, y0, x1, y1 } = composition.window();
                vec![format!("window {x0} {y0} {x1} {y1}")]
            }
            Question::Items { object, first_number } => {
                let lines = composition.objects[object].steps.iter().flat_map(Step::lines);
                (*first_number..).zip(lines).map(|(number, line)| format!("{number} {line}")).collect()
            }
            Question::Attributes(member) => member.lines(),
            Question::Vertices(member) => vertex_form::vertices(&placed(member)?),
            Question::Triangles(member) => {
                let triangles = vertex_form::triangles(&placed(member)?, tolerance)?;
                triangles.iter().map(|corners| vertex_form::coordinates(corners)).collect()
            }
        })
    }
}

fn names<T>(heading: &str, named: &IndexMap<Name, T>) -> Vec<String> {
    [format!("{heading}:")].into_iter().chain(named.keys().map(Name::to_string)).collect()
}
