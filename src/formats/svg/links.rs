//! What an element refers to through its attributes.

use rustc_hash::FxHashMap;
use usvg::roxmltree::{Document, Node};

pub struct Links<'a> {
    /// The first and the last element with each id. `use` takes the first, and all else the last.
    by_id: FxHashMap<&'a str, [Node<'a, 'a>; 2]>,
}

impl<'a> Links<'a> {
    pub fn of(xml: &'a Document<'a>) -> Self {
        let mut by_id = FxHashMap::default();
        for element in xml.descendants() {
            if let Some(id) = element.attribute("id") {
                by_id.entry(id).or_insert([element; 2])[1] = element;
            }
        }
        Self { by_id }
    }

    /// The target of an element's `href`.
    pub fn href(&self, element: Node<'a, 'a>) -> Option<Node<'a, 'a>> {
        let href = element.attributes().find(|attribute| attribute.name() == "href")?;
        let [first, last] = *self.by_id.get(href.value().trim().strip_prefix('#')?)?;
        Some(if element.tag_name().name() == "use" { first } else { last })
    }

    /// Each attribute that names an element by `url()`, with that element.
    pub fn urls(&self, element: Node<'a, 'a>) -> Vec<(&'a str, Node<'a, 'a>)> {
        let target = |rest: &str| {
            let url = rest.split(')').next()?.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\''));
            Some(self.by_id.get(url.strip_prefix('#')?)?[1])
        };
        let mut urls = Vec::new();
        for attribute in element.attributes().filter(|attribute| attribute.value().contains('#')) {
            let targets = attribute.value().split("url(").skip(1).filter_map(target);
            urls.extend(targets.map(|target| (attribute.name(), target)));
        }
        urls
    }
}
