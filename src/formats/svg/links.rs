//! What an element refers to, through its attributes, its `style` and the style sheets.

use rustc_hash::FxHashMap;
use simplecss::{AttributeOperator, Declaration, DeclarationTokenizer, PseudoClass, Rule, StyleSheet};
use usvg::roxmltree::{Document, Node};

pub struct Links<'a> {
    /// The first and the last element with each id. `use` takes the first, and all else the last.
    by_id: FxHashMap<&'a str, [Node<'a, 'a>; 2]>,
    /// The rules that name a URL.
    rules: Vec<Rule<'a>>,
}

/// The text of all the file's style sheets.
pub fn style_text(xml: &Document<'_>) -> String {
    let sheets = xml.descendants().filter(|node| node.tag_name().name() == "style");
    sheets.flat_map(|sheet| sheet.children().filter(Node::is_text)).filter_map(|text| text.text()).collect()
}

/// An element's attributes, and the declarations in its `style`.
pub fn own_properties<'a>(element: Node<'a, 'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let attributes = element.attributes().map(|attribute| (attribute.name(), attribute.value()));
    let declarations = element.attribute("style").into_iter().flat_map(DeclarationTokenizer::from);
    attributes
        .filter(|&(name, _)| name != "style")
        .chain(declarations.map(|Declaration { name, value, .. }| (name, value)))
}

impl<'a> Links<'a> {
    pub fn of(xml: &'a Document<'a>, style_text: &'a str) -> Self {
        let mut by_id = FxHashMap::default();
        for element in xml.descendants() {
            if let Some(id) = element.attribute("id") {
                by_id.entry(id).or_insert([element; 2])[1] = element;
            }
        }
        let mut rules = if style_text.contains("url(") { StyleSheet::parse(style_text).rules } else { Vec::new() };
        rules.retain(|rule| rule.declarations.iter().any(|declaration| declaration.value.contains("url(")));
        Self { by_id, rules }
    }

    /// The target of an element's `href`.
    pub fn href(&self, element: Node<'a, 'a>) -> Option<Node<'a, 'a>> {
        let href = element.attributes().find(|attribute| attribute.name() == "href")?;
        let [first, last] = *self.by_id.get(href.value().trim().strip_prefix('#')?)?;
        Some(if element.tag_name().name() == "use" { first } else { last })
    }

    /// Each property that names an element by `url()`, with that element. Overruled ones are listed too.
    pub fn urls(&self, element: Node<'a, 'a>) -> Vec<(&'a str, Node<'a, 'a>)> {
        let matching = self.rules.iter().filter(|rule| rule.selector.matches(&Styled(element)));
        let from_sheets = matching.flat_map(|rule| &rule.declarations).map(|declared| (declared.name, declared.value));
        let target = |rest: &str| {
            let url = rest.split(')').next()?.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\''));
            Some(self.by_id.get(url.strip_prefix('#')?)?[1])
        };
        let mut urls = Vec::new();
        for (name, value) in own_properties(element).chain(from_sheets).filter(|(_, value)| value.contains('#')) {
            urls.extend(value.split("url(").skip(1).filter_map(target).map(|target| (name, target)));
        }
        urls
    }
}

/// An element as selectors see it.
struct Styled<'a>(Node<'a, 'a>);

impl simplecss::Element for Styled<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
