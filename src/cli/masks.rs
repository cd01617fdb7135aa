//! The options of `check` for a set of masks.

use crate::base::{Error, Result, typed};
use crate::picture::{Picture, Selector, Shape};
use crate::region::check::{DesignRules, Problem};
use crate::region::masks::{check_between, check_each_color, mask_shapes};

#[derive(Debug, clap::Args)]
pub struct Masks {
    /// Measure each colour by itself, and not all the paint as one
    #[arg(long, alias = "each-colour")]
    each_color: bool,
    /// Hold --min-gap between these two layers or colours, and not within the paint as a whole
    #[arg(long, num_args = 2, value_names = ["SEL", "SEL"], requires = "min_gap")]
    between: Vec<String>,
}

impl Masks {
    /// The rules that still apply to all the paint as one.
    pub fn rules_for_the_whole(&self, mut rules: DesignRules) -> DesignRules {
        if self.each_color || !self.between.is_empty() {
            rules.min_gap = 0.0;
        }
        if self.each_color {
            rules.min_width = 0.0;
        }
        rules
    }

    /// The problems, and for each the name of its mask or pair of masks.
    pub fn check(&self, picture: &Picture, rules: DesignRules) -> Result<(Vec<Problem>, Vec<String>)> {
        if !self.each_color && self.between.is_empty() {
            return Ok(Default::default());
        }
        let (shapes, mut found) = (mask_shapes(picture)?, Vec::new());
        if self.each_color {
            let problems = check_each_color(&shapes, rules)?;
            found.extend(problems.into_iter().map(|(color, problem)| (problem, color.to_string())));
        }
        for [first, second] in self.between.as_chunks().0 {
            let (a, b) = (select(picture, &shapes, first)?, select(picture, &shapes, second)?);
            if a == b {
                let [first, second] = [first, second].map(|word| typed::quoted(word));
                return Err(Error::new(format!(
                    "{first} and {second} are the same paint, but --between needs two masks"
                )));
            }
            let problems = check_between(&a, &b, rules.min_gap)?;
            found.extend(problems.into_iter().map(|problem| (problem, format!("{first} and {second}"))));
        }
        Ok(found.into_iter().unzip())
    }
}

/// Refuses a word that takes nothing, since a mistyped one would otherwise pass the check.
fn select(picture: &Picture, shapes: &[Shape], word: &str) -> Result<Vec<Shape>> {
    /// How many layers and colours a refusal names.
    const MOST_NAMED: usize = 12;
    let selector = Selector::new(word);
    let is_taken = |shape: &&Shape| selector.takes(picture.layer_of(shape), shape.color());
    let taken: Vec<Shape> = shapes.iter().filter(is_taken).cloned().collect();
    if !taken.is_empty() {
        return Ok(taken);
    }
    let layers = shapes.iter().map(|shape| picture.layer_of(shape).name.clone()).filter(|name| !name.is_empty());
    let known: indexmap::IndexSet<String> =
        layers.chain(shapes.iter().map(|shape| shape.color().to_string())).collect();
    let choices: Vec<String> = known.into_iter().take(MOST_NAMED).collect();
    let hint =
        if choices.is_empty() { "the file has no paint".to_owned() } else { format!("try {}", choices.join(", ")) };
    Err(Error::new(format!("--between: {} is no painted layer or colour: {hint}", typed::quoted(word))))
}
