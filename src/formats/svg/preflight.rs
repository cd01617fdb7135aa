//! A look at the restyled XML before usvg has it: for what would pass a limit, and for what usvg
//! would leave out without a word.

use usvg::roxmltree::{Document, Node};

use super::links::Links;
use super::load::Load;
use crate::base::Result;
use crate::picture::Notes;

/// Refuses a file that is nested too deep or expands too far, and notes what cannot be shown.
pub fn check(xml: &Document<'_>, notes: &mut Notes) -> Result<Load> {
    let links = Links::of(xml);
    let load = Load::of(xml.root_element(), &links)?;
    for element in xml.descendants().filter(Node::is_element) {
        match element.tag_name().name() {
            "use" if links.href(element).is_none() => notes.add("`use` of something not in the file left out"),
            kind @ ("foreignObject" | "flowRoot" | "meshgradient") => notes.add(format!("`{kind}` element left out")),
            _ => {}
        }
    }
    Ok(load)
}
