//! Custom properties, and `var()`.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::syntax::{bracketed, top_level};

/// The most look-ups for one value. It ends a cycle, and a value that doubles at each step.
const MOST_LOOKUPS: usize = 64;
/// The longest that a value may grow, in bytes.
const LONGEST: usize = 1 << 16;

/// The variables that an element defines, and those that it inherits.
#[derive(Default)]
pub struct Variables {
    pub own: FxHashMap<String, String>,
    pub outer: Option<Rc<Variables>>,
}

impl Variables {
    /// `None` if the value names a variable that is not defined, and gives no fallback.
    pub fn substituted<'a>(&self, value: &'a str) -> Option<Cow<'a, str>> {
        if next_use(value).is_none() {
            return Some(value.into());
        }
        self.expanded(value, &mut { MOST_LOOKUPS }).map(Cow::Owned)
    }

    fn expanded(&self, mut rest: &str, lookups: &mut usize) -> Option<String> {
        let mut value = String::new();
        while let Some(start) = next_use(rest) {
            *lookups = lookups.checked_sub(1)?;
            value += &rest[..start];
            let arguments;
            (arguments, rest) = bracketed(&rest[start + "var".len()..]);
            let comma = top_level(arguments).find(|&(_, character)| character == ',').map(|(offset, _)| offset);
            let name = arguments[..comma.unwrap_or(arguments.len())].trim();
            // A variable's own `var()` is resolved where the variable is defined.
            let mut scopes = std::iter::successors(Some(self), |scope| scope.outer.as_deref());
            let defined = scopes.find_map(|scope| Some((scope, scope.own.get(name)?)));
            let found = defined.and_then(|(scope, written)| scope.expanded(written, lookups));
            value += found.or_else(|| self.expanded(&arguments[comma? + 1..], lookups))?.trim();
        }
        (value.len() + rest.len() <= LONGEST).then(|| value + rest)
    }
}

fn next_use(text: &str) -> Option<usize> {
    text.as_bytes().windows(4).position(|four| four.eq_ignore_ascii_case(b"var("))
}
