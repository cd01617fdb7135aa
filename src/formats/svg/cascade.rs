//! The value that each of an element's properties ends up with.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use usvg::roxmltree::Node;

use super::css::lengths::Viewport;
use super::css::properties::{self, Kind};
use super::css::sheet::Sheet;
use super::css::syntax::{self, not_understood};
use super::css::variables::Variables;
use super::xml::{XLINK, XML};
use crate::base::Result;
use crate::base::typed::quoted;
use crate::formats::encoding::has_decimal_comma;
use crate::picture::Notes;

pub const ANIMATION: &str = "animation left out";

/// An element's attributes by name, with its styles among them.
pub type Attributes = IndexMap<String, String, FxBuildHasher>;

pub struct Cascade<'a> {
    pub sheet: &'a Sheet,
    pub viewport: &'a Viewport,
    pub notes: &'a mut Notes,
}

impl Cascade<'_> {
    /// An element's attributes, and the variables that it passes on.
    pub fn resolve(&mut self, element: Node<'_, '_>, inherited: &Rc<Variables>) -> Result<(Attributes, Rc<Variables>)> {
        let own = syntax::declarations(element.attribute("style").unwrap_or_default(), self.notes);
        let mut declarations = self.sheet.declarations(element)?;
        declarations.extend(&own);
        declarations.sort_by_key(|declaration| declaration.is_important);
        let (defined, declarations): (Vec<_>, Vec<_>) =
            declarations.into_iter().partition(|it| it.name.starts_with("--"));
        let mut variables = inherited.clone();
        if !defined.is_empty() {
            let own = defined.into_iter().map(|it| (it.name.clone(), it.value.clone())).collect();
            variables = Rc::new(Variables { own, outer: Some(variables) });
        }
        let mut attributes = self.attributes(element, &variables);
        for declaration in declarations {
            let name = declaration.name.as_str();
            if properties::kind_of(name) != Some(Kind::Geometry) || takes_geometry(element, name, &declaration.value) {
                self.declare(&mut attributes, name, &declaration.value, &variables);
            }
        }
        Ok((attributes, variables))
    }

    /// Those that are written as attributes.
    fn attributes(&mut self, element: Node<'_, '_>, variables: &Variables) -> Attributes {
        let mut attributes = Attributes::default();
        let is_text = matches!(element.tag_name().name(), "text" | "tspan" | "tref");
        for attribute in element.attributes() {
            let (name, value) = (attribute.name(), attribute.value());
            match (attribute.namespace(), name, properties::kind_of(name)) {
                // A plain `href` wins.
                (Some(XLINK), "href", _) => _ = attributes.entry("href".into()).or_insert_with(|| value.into()),
                (Some(XML), "space", _) => _ = attributes.insert("xml:space".into(), value.into()),
                (Some(_), ..) | (None, "style" | "class" | "shape-rendering" | "mix-blend-mode", _) => {}
                // Letters have a list of places.
                (None, "x" | "y", _) if is_text && value.contains([' ', ',']) => {
                    attributes.insert(name.into(), value.into());
                }
                (None, _, None | Some(Kind::PathData)) => {
                    if name == "offset" && has_decimal_comma(value) {
                        self.refuse(name, value);
                    }
                    attributes.insert(name.into(), value.into());
                }
                (None, ..) if value.trim().is_empty() => {}
                (None, ..) => self.declare(&mut attributes, name, value.trim(), variables),
            }
        }
        attributes
    }

    /// A value that is not understood leaves the weaker one in force, as in a browser.
    fn declare(&mut self, attributes: &mut Attributes, name: &str, written: &str, variables: &Variables) {
        let Some(value) = variables.substituted(written) else {
            attributes.shift_remove(name);
            return self.notes.add(format!("style {} names a variable that is not defined", quoted(written)));
        };
        if let Some(longhands) = properties::longhands(name, &value) {
            return longhands.into_iter().for_each(|(name, value)| self.declare(attributes, name, value, variables));
        }
        let Some(kind) = properties::kind_of(name) else {
            if matches!(name, "animation" | "animation-name") && value != "none" {
                self.notes.add(ANIMATION);
            } else if !properties::is_harmless(name, &value) {
                self.refuse(name, &value);
            }
            return;
        };
        let is = |keyword: &str| value.eq_ignore_ascii_case(keyword);
        if is("initial") || is("unset") || is("revert") {
            attributes.shift_remove(name);
            if let Some(initial) = properties::initial(name).filter(|_| is("initial")) {
                attributes.insert(name.into(), initial.into());
            }
            return;
        }
        match properties::plain(name, kind, &value, self.viewport) {
            Some(plain) => _ = attributes.insert(name.into(), plain),
            None => self.refuse(name, &value),
        }
    }

    fn refuse(&mut self, name: &str, value: &str) {
        self.notes.add(if has_decimal_comma(value) {
            format!("{} with a decimal comma ignored: write a decimal point", quoted(name))
        } else {
            not_understood(&format!("{name}: {value}"))
        });
    }
}

/// Whether a style can place or size an element. That of the root is mostly for the web page around
/// it, and counts only where the file states no size of its own.
fn takes_geometry(element: Node<'_, '_>, name: &str, value: &str) -> bool {
    match element.tag_name().name() {
        "rect" | "circle" | "ellipse" | "image" | "use" => true,
        "svg" => {
            !element.has_attribute(name) && ["px", "mm", "cm", "in", "pt"].iter().any(|unit| value.ends_with(unit))
        }
        _ => false,
    }
}
