//! Selectors: which elements a rule is for.

use std::cell::Cell;

use usvg::roxmltree::Node;

use super::syntax::{bracketed, identifier, list, unquoted};
use crate::base::limits;

/// The most compounds in a selector, and levels of `:not()` and `:is()`. Real ones have a few.
const LONGEST: usize = 32;
const DEEPEST: usize = 4;
/// What a still picture never is.
const STATES: [&str; 9] =
    ["hover", "active", "focus", "focus-within", "focus-visible", "visited", "target", "checked", "disabled"];

/// Compounds from left to right, each with how it is related to the one before.
pub struct Selector(Vec<(Combinator, Vec<Test>)>);

#[derive(Clone, Copy, PartialEq)]
enum Combinator {
    Descendant,
    Child,
    NextSibling,
    LaterSibling,
}

enum Test {
    Tag(String),
    Id(String),
    Class(String),
    /// `operator` is the character before the equals sign, or that sign itself. With none, any value will do.
    Attribute {
        name: String,
        operator: Option<char>,
        value: String,
    },
    Root,
    Empty,
    /// The element is number `step`·n + `first` among its siblings, for some n of 0 or more.
    Nth {
        step: i64,
        first: i64,
        from_end: bool,
        of_type: bool,
    },
    Any {
        of: Vec<Selector>,
        is_negated: bool,
        is_weightless: bool,
    },
    Never,
}

/// Ids, then classes and the like, then tags.
pub type Specificity = [usize; 3];

/// How a match failed. To know it spares trying again where no match can be.
#[derive(Clone, Copy, PartialEq)]
enum Miss {
    Here,
    AllSiblings,
    Everywhere,
}

impl Selector {
    pub fn parse(text: &str) -> Option<Self> {
        Self::nested(text, 0)
    }

    fn nested(text: &str, depth: usize) -> Option<Self> {
        let (mut compounds, mut rest, mut combinator) = (Vec::new(), text.trim(), Combinator::Descendant);
        loop {
            let (mut tests, before) = (Vec::new(), rest.len());
            rest = rest.strip_prefix('*').unwrap_or(rest);
            while rest.starts_with(|next: char| !next.is_whitespace() && !"+>~".contains(next)) {
                rest = simple(rest, depth, &mut tests)?;
            }
            if rest.len() == before || compounds.len() == LONGEST || depth > DEEPEST {
                return None;
            }
            compounds.push((combinator, tests));
            rest = rest.trim_start();
            (combinator, rest) = match rest.chars().next() {
                None => return Some(Self(compounds)),
                Some('>') => (Combinator::Child, rest[1..].trim_start()),
                Some('+') => (Combinator::NextSibling, rest[1..].trim_start()),
                Some('~') => (Combinator::LaterSibling, rest[1..].trim_start()),
                Some(_) => (Combinator::Descendant, rest),
            };
        }
    }

    pub fn specificity(&self) -> Specificity {
        let weights = self.0.iter().flat_map(|(_, tests)| tests).map(|test| match test {
            Test::Id(_) => [1, 0, 0],
            Test::Tag(_) => [0, 0, 1],
            Test::Any { is_weightless: true, .. } => [0; 3],
            Test::Any { of, .. } => of.iter().map(Self::specificity).max().unwrap_or_default(),
            _ => [0, 1, 0],
        });
        weights.fold([0; 3], |sum, weight| std::array::from_fn(|rank| sum[rank] + weight[rank]))
    }

    /// `trials` counts the elements looked at. Once it is past its limit, nothing matches.
    pub fn matches(&self, element: Node<'_, '_>, trials: &Cell<usize>) -> bool {
        matches_up_to(&self.0, element, trials).is_ok()
    }
}

fn matches_up_to(
    compounds: &[(Combinator, Vec<Test>)],
    element: Node<'_, '_>,
    trials: &Cell<usize>,
) -> Result<(), Miss> {
    let Some(((combinator, tests), before)) = compounds.split_last() else { return Ok(()) };
    trials.set(trials.get() + tests.len().max(1));
    if trials.get() > limits::STYLE_TRIALS.most {
        return Err(Miss::Everywhere);
    }
    if !tests.iter().all(|test| test.holds(element, trials)) {
        return Err(Miss::Here);
    }
    if before.is_empty() {
        return Ok(());
    }
    let goes_up = matches!(combinator, Combinator::Descendant | Combinator::Child);
    let mut other = element;
    while let Some(next) = if goes_up { other.parent_element() } else { other.prev_sibling_element() } {
        other = next;
        match (matches_up_to(before, other, trials), combinator) {
            (Err(Miss::Here), Combinator::LaterSibling) => {}
            (Err(Miss::Here | Miss::AllSiblings), Combinator::Descendant) => {}
            (Err(Miss::Here), Combinator::Child) => return Err(Miss::AllSiblings),
            (outcome, _) => return outcome,
        }
    }
    Err(if goes_up { Miss::Everywhere } else { Miss::AllSiblings })
}

/// Reads one simple selector, and returns the rest of the text.
fn simple<'a>(text: &'a str, depth: usize, tests: &mut Vec<Test>) -> Option<&'a str> {
    if text.starts_with('[') {
        let (inside, rest) = bracketed(text);
        let (name, value) = inside.split_once('=').unzip();
        let operator = name.map(|name| name.chars().next_back().filter(|last| "~|^$*".contains(*last)).unwrap_or('='));
        let name = name.unwrap_or(inside).trim_end_matches(['~', '|', '^', '$', '*']).trim();
        let name = identifier(name.rsplit(['|', ':']).next()?)?.0;
        tests.push(Test::Attribute { name, operator, value: unquoted(value.unwrap_or_default()).to_owned() });
        return Some(rest);
    }
    let sign = ["::", ":", "#", ".", ""].into_iter().find(|sign| text.starts_with(sign))?;
    let (name, rest) = identifier(&text[sign.len()..])?;
    let (argument, rest) = if sign == ":" && rest.starts_with('(') { bracketed(rest) } else { ("", rest) };
    match sign {
        "" => tests.push(Test::Tag(name)),
        "#" => tests.push(Test::Id(name)),
        "." => tests.push(Test::Class(name)),
        "::" => tests.push(Test::Never),
        _ => tests.extend(pseudo_class(&name.to_ascii_lowercase(), argument, depth)?),
    }
    Some(rest)
}

fn pseudo_class(name: &str, argument: &str, depth: usize) -> Option<Vec<Test>> {
    let of_type = name.ends_with("-of-type");
    let nth = |(step, first), from_end| Test::Nth { step, first, from_end, of_type };
    Some(match name.trim_end_matches("-of-type").trim_end_matches("-child") {
        "root" => vec![Test::Root],
        "empty" => vec![Test::Empty],
        "first" => vec![nth((0, 1), false)],
        "last" => vec![nth((0, 1), true)],
        "only" => vec![nth((0, 1), false), nth((0, 1), true)],
        "nth" => vec![nth(progression(argument)?, false)],
        "nth-last" => vec![nth(progression(argument)?, true)],
        "not" | "is" | "where" => {
            let of = list(argument).into_iter().map(|text| Selector::nested(text, depth + 1)).collect::<Option<_>>()?;
            vec![Test::Any { of, is_negated: name == "not", is_weightless: name == "where" }]
        }
        _ if STATES.contains(&name) || matches!(name, "before" | "after") => vec![Test::Never],
        _ => return None,
    })
}

/// The a and b of `an+b`.
fn progression(text: &str) -> Option<(i64, i64)> {
    let text = text.to_ascii_lowercase().replace(char::is_whitespace, "").replace("odd", "2n+1").replace("even", "2n");
    let (step, first) = text.split_once('n').unwrap_or(("0", &text));
    let step: i32 = if matches!(step, "" | "+" | "-") { format!("{step}1").parse() } else { step.parse() }.ok()?;
    let first: i32 = if first.is_empty() { 0 } else { first.parse().ok()? };
    Some((step.into(), first.into()))
}

impl Test {
    fn holds(&self, element: Node<'_, '_>, trials: &Cell<usize>) -> bool {
        let has_word = |words: &str, word: &str| words.split_ascii_whitespace().any(|other| other == word);
        match self {
            Self::Tag(tag) => element.tag_name().name() == tag,
            Self::Id(id) => element.attribute("id") == Some(id),
            Self::Class(class) => element.attribute("class").is_some_and(|classes| has_word(classes, class)),
            Self::Attribute { name, operator, value } => {
                let Some(own) = element.attributes().find(|own| own.name() == name) else { return false };
                match operator {
                    None => true,
                    Some('~') => has_word(own.value(), value),
                    Some('|') => own.value().strip_prefix(value).is_some_and(|r| r.is_empty() || r.starts_with('-')),
                    Some('^') => own.value().starts_with(value),
                    Some('$') => own.value().ends_with(value),
                    Some('*') => own.value().contains(value),
                    Some(_) => own.value() == value,
                }
            }
            Self::Root => element.parent_element().is_none(),
            Self::Empty => !element.children().any(|child| child.is_element() || child.is_text()),
            &Self::Nth { step, first, from_end, of_type } => {
                let siblings = if from_end { element.next_siblings() } else { element.prev_siblings() };
                let counts = |other: &Node| other.is_element() && (!of_type || other.tag_name() == element.tag_name());
                // With no step, there is no need to count past the one number.
                let most = if step == 0 { first.max(0) as usize + 1 } else { usize::MAX };
                let number = siblings.inspect(|_| trials.set(trials.get() + 1)).filter(counts).take(most).count();
                let past = number as i64 - first;
                past == 0 || (step != 0 && past % step == 0 && past / step > 0)
            }
            Self::Any { of, is_negated, .. } => of.iter().any(|one| one.matches(element, trials)) != *is_negated,
            Self::Never => false,
        }
    }
}
