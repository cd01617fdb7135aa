//! What Inkscape and Illustrator put in a file beyond SVG: layers, pages, and their own size of a pixel.

use rustc_hash::FxHashMap;
use usvg::roxmltree::{Document, Node, NodeId};

use super::xml::INKSCAPE;
use crate::geometry::Rect;

/// How the ids start that Illustrator gives to groups with no name.
const UNNAMED_ID: &str = "XMLID_";

#[derive(Debug, Default)]
pub struct Maker {
    /// The groups that are layers, with their names.
    pub layers: FxHashMap<NodeId, String>,
    /// In the units of the `viewBox`.
    pub pages: Vec<Rect>,
    /// The program and its pixels to the inch, if that is not 96.
    pub dpi: Option<(&'static str, f64)>,
}

impl Maker {
    pub fn of(xml: &Document<'_>) -> Self {
        let root = xml.root_element();
        let comments = xml.root().children().chain(root.children()).filter(Node::is_comment);
        let is_illustrator = comments.filter_map(|comment| comment.text()).any(|text| text.contains("Illustrator"))
            || root.namespaces().any(|namespace| namespace.uri().contains("AdobeIllustrator"));
        let version = root.attribute((INKSCAPE, "version")).and_then(|version| version.strip_prefix("0."));
        let minor = version.and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok());
        let mut maker = Self::default();
        if is_illustrator {
            maker.dpi = Some(("Illustrator", 72.0));
        } else if minor.is_some_and(|minor| minor < 92) {
            maker.dpi = Some(("Inkscape before 0.92", 90.0));
        }
        for page in root.descendants().filter(|node| node.has_tag_name((INKSCAPE, "page"))) {
            let [x, y, width, height] = ["x", "y", "width", "height"]
                .map(|name| page.attribute(name).and_then(|text| text.trim().parse().ok()).unwrap_or(0.0));
            maker.pages.push(Rect::from_origin_size((x, y), (width, height)));
        }
        maker.find_inkscape_layers(root);
        if maker.layers.is_empty() {
            maker.find_named_groups(root, is_illustrator);
        }
        maker
    }

    fn find_inkscape_layers(&mut self, root: Node<'_, '_>) {
        let mut waiting = vec![root];
        while let Some(parent) = waiting.pop() {
            for group in groups_in(parent) {
                if group.attribute((INKSCAPE, "groupmode")) == Some("layer") {
                    let name = [group.attribute((INKSCAPE, "label")), group.attribute("id")].into_iter().flatten();
                    let name = name.filter(|name| !name.is_empty()).chain(["Layer"]).next();
                    self.layers.insert(group.id(), name.unwrap_or_default().to_owned());
                }
                waiting.push(group);
            }
        }
    }

    /// Illustrator and Affinity write each layer as a named group at the top. Other files name groups
    /// for other ends, so there must be a sign of those programs.
    fn find_named_groups(&mut self, root: Node<'_, '_>, is_illustrator: bool) {
        // Illustrator puts the drawing in a `switch` if it also keeps its own data in the file.
        let wrapped = root.children().filter(|child| child.tag_name().name() == "switch").flat_map(groups_in);
        let groups: Vec<_> = groups_in(root).chain(wrapped.flat_map(groups_in)).collect();
        let is_a_sign =
            |node: &Node| full_name(*node).is_some() || node.attribute("id").is_some_and(|id| id.starts_with("Layer_"));
        if is_illustrator || is_a_sign(&root) || groups.iter().any(is_a_sign) {
            for group in groups {
                let name = full_name(group).map(str::to_owned).or_else(|| group.attribute("id").map(decoded));
                if let Some(name) = name.filter(|name| !name.is_empty() && !name.starts_with(UNNAMED_ID)) {
                    self.layers.insert(group.id(), name);
                }
            }
        }
    }
}

fn groups_in<'a, 'x>(parent: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    parent.children().filter(|child| child.tag_name().name() == "g")
}

/// A name that would not do as an id is written beside the id.
fn full_name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.attribute("data-name").or_else(|| node.attribute(("http://www.serif.com/", "id")))
}

/// Illustrator writes a character that an id cannot have as `_x2F_`.
fn decoded(id: &str) -> String {
    let mut pieces = id.split("_x");
    let mut name = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let code = piece.split_once('_').filter(|(digits, _)| matches!(digits.len(), 2 | 4));
        match code.and_then(|(digits, rest)| Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))) {
            Some((character, rest)) => name += &format!("{character}{rest}"),
            None => name += &format!("_x{piece}"),
        }
    }
    name
}
