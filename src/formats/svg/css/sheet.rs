//! A file's style sheets, as they apply on a screen with a light background.

use std::cell::Cell;

use usvg::roxmltree::{Document, Node};

use super::lengths::Viewport;
use super::selectors::Selector;
use super::syntax::{self, Declaration, bracketed, list, not_understood, top_level, words};
use crate::base::typed::quoted;
use crate::base::{Result, limits};
use crate::picture::Notes;

/// The most at-rules within each other. Real sheets have two or three.
const DEEPEST: usize = 16;

#[derive(Default)]
pub struct Sheet {
    /// Each with the index of its block, the least specific first.
    selectors: Vec<(Selector, usize)>,
    blocks: Vec<Vec<Declaration>>,
    trials: Cell<usize>,
}

impl Sheet {
    pub fn of(xml: &Document<'_>, viewport: &Viewport, notes: &mut Notes) -> Result<Self> {
        let mut sheet = Self::default();
        for node in xml.descendants() {
            if node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet") {
                notes.add("style sheet in another file not read");
            }
            let is_css = node.attribute("type").is_none_or(|it| it.is_empty() || it.eq_ignore_ascii_case("text/css"));
            if node.tag_name().name() == "style"
                && is_css
                && node.attribute("media").is_none_or(|queries| is_for_screen(queries, viewport, notes))
            {
                let text: String = node.children().filter(Node::is_text).filter_map(|piece| piece.text()).collect();
                sheet.add_rules(&syntax::without_comments(&text), 0, viewport, notes)?;
            }
        }
        sheet.selectors.sort_by_cached_key(|(selector, _)| selector.specificity());
        sheet.check(xml.descendants().filter(Node::is_element).count())?;
        Ok(sheet)
    }

    /// Refuses to try every selector on so many elements.
    pub fn check(&self, elements: usize) -> Result<()> {
        limits::STYLE_TRIALS.check(self.selectors.len().saturating_mul(elements))
    }

    /// The declarations for an element, the weakest first but for `!important`.
    pub fn declarations(&self, element: Node<'_, '_>) -> Result<Vec<&Declaration>> {
        let matching = self.selectors.iter().filter(|(selector, _)| selector.matches(element, &self.trials));
        let declarations: Vec<_> = matching.flat_map(|&(_, block)| &self.blocks[block]).collect();
        // To resolve a declaration takes far longer than to try a selector.
        self.trials.set(self.trials.get() + declarations.iter().map(|it| 32 + it.value.len()).sum::<usize>());
        limits::STYLE_TRIALS.check(self.trials.get()).map(|()| declarations)
    }

    fn add_rules(&mut self, mut text: &str, depth: usize, viewport: &Viewport, notes: &mut Notes) -> Result<()> {
        while let Some((end, sign)) = top_level(text).find(|&(_, character)| matches!(character, '{' | ';')) {
            let prelude = text[..end].trim().trim_start_matches("<!--").trim_start_matches("-->").trim();
            let block;
            (block, text) = if sign == '{' { bracketed(&text[end..]) } else { ("", &text[end + 1..]) };
            let Some((keyword, condition)) = prelude.strip_prefix('@').and_then(syntax::identifier) else {
                for written in list(prelude) {
                    match Selector::parse(written) {
                        Some(selector) => self.selectors.push((selector, self.blocks.len())),
                        None => notes.add(not_understood(written)),
                    }
                    limits::SVG_ELEMENTS.check(self.selectors.len())?;
                }
                self.blocks.push(syntax::declarations(block, notes));
                continue;
            };
            let applies = match keyword.to_ascii_lowercase().as_str() {
                "media" if depth < DEEPEST => is_for_screen(condition, viewport, notes),
                "supports" | "layer" if depth < DEEPEST => !condition.trim_start().starts_with("not"),
                "import" => {
                    notes.add(format!("imported style sheet {} not read", quoted(condition.trim())));
                    false
                }
                // A missing font and an animation are named where they are used.
                other if other.ends_with("keyframes") => false,
                "font-face" | "charset" | "namespace" | "page" | "color-profile" => false,
                _ => {
                    notes.add(not_understood(prelude));
                    false
                }
            };
            if applies {
                self.add_rules(block, depth + 1, viewport, notes)?;
            }
        }
        Ok(())
    }
}

/// Whether a list of media queries holds.
fn is_for_screen(queries: &str, viewport: &Viewport, notes: &mut Notes) -> bool {
    let queries = queries.to_ascii_lowercase();
    let mut holds = |query: &str| {
        let terms = words(query).into_iter().filter(|word| !matches!(*word, "and" | "only" | "not"));
        let outcomes: Option<Vec<bool>> = terms.map(|term| media_term(term, viewport)).collect();
        if outcomes.is_none() {
            notes.add(not_understood(&format!("@media {query}")));
        }
        outcomes.is_some_and(|outcomes| outcomes.contains(&false) == query.starts_with("not "))
    };
    queries.trim().is_empty() || list(&queries).into_iter().any(&mut holds)
}

fn media_term(term: &str, viewport: &Viewport) -> Option<bool> {
    if !term.starts_with('(') {
        return ["all", "screen", "print", "speech"].iter().position(|kind| *kind == term).map(|place| place < 2);
    }
    let (feature, value) = bracketed(term).0.split_once(':')?;
    let (value, size) = (value.trim(), viewport.window);
    let length = || viewport.pixels(value, None);
    Some(match feature.trim() {
        "prefers-color-scheme" => value == "light",
        "prefers-reduced-motion" | "prefers-contrast" => value == "no-preference",
        "forced-colors" => value == "none",
        "orientation" => (value == "landscape") == (size.width > size.height),
        "min-width" => size.width >= length()?,
        "max-width" => size.width <= length()?,
        "min-height" => size.height >= length()?,
        "max-height" => size.height <= length()?,
        _ => return None,
    })
}
