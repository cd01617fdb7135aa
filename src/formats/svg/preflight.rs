//! A look at the XML before usvg has it: for what would pass a limit, and for what usvg would
//! leave out without a word.

use usvg::roxmltree::{Document, Node};

use super::links::{self, Links};
use super::load::Load;
use crate::base::{Result, limits, typed};
use crate::formats::encoding::has_decimal_comma;
use crate::picture::Notes;

/// The properties that hold one number, so that a comma in them separates nothing.
const SINGLE_NUMBERS: &str = "width height x y cx cy r rx ry x1 y1 x2 y2 offset font-size stroke-width \
    stroke-miterlimit stroke-dashoffset opacity fill-opacity stroke-opacity stop-opacity";

/// Refuses a file that is nested too deep or expands too far, and notes what cannot be shown.
pub fn check(xml: &Document<'_>, notes: &mut Notes) -> Result<Load> {
    let elements = || xml.descendants().filter(Node::is_element);
    let style_text = links::style_text(xml);
    // Each selector is tried on each element, and again on each copy of it.
    let selectors =
        style_text.split('}').filter_map(|rule| rule.split_once('{')).map(|(list, _)| list.split(',').count());
    let selectors: usize = selectors.sum();
    limits::STYLE_TRIALS.check(selectors.saturating_mul(elements().count()))?;
    let links = Links::of(xml, &style_text);
    let load = Load::of(xml.root_element(), &links)?;
    limits::STYLE_TRIALS.check(selectors.saturating_mul(load.elements))?;
    for element in elements() {
        let kind = element.tag_name().name();
        match kind {
            "use" if links.href(element).is_none() => notes.add("`use` of something not in the file left out"),
            "foreignObject" | "flowRoot" | "meshgradient" => notes.add(format!("`{kind}` element left out")),
            "animate" | "animateTransform" | "animateMotion" | "set" => notes.add("animation left out"),
            _ => {}
        }
        for (name, value) in links::own_properties(element) {
            let is_list = matches!((kind, name), ("text" | "tspan", "x" | "y"));
            if value == "non-scaling-stroke" {
                notes.add("non-scaling stroke scaled with its shape");
            } else if has_decimal_comma(value) && !is_list && SINGLE_NUMBERS.split(' ').any(|single| single == name) {
                notes.add(format!("{} with a decimal comma ignored: write a decimal point", typed::quoted(name)));
            }
        }
    }
    Ok(load)
}
