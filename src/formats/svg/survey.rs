//! A look at the XML before usvg has it: for what would pass a limit once its references are
//! followed, and for what usvg would leave out without a word.

use rustc_hash::FxHashMap;
use svgtypes::{Length, PathParser, PathSegment};
use usvg::roxmltree::{Document, Node, NodeId};

use crate::base::{Error, Result, limits};
use crate::formats::Notes;

/// About the bytes of path data that make one point.
const POINT_BYTES: usize = 16;

/// Refuses a file that is nested too deep or expands too far, and notes what cannot be shown.
pub fn check(xml: &Document<'_>, notes: &mut Notes) -> Result<()> {
    let mut survey = Survey { by_id: FxHashMap::default(), known: FxHashMap::default() };
    for element in xml.descendants() {
        if let Some(id) = element.attribute("id") {
            survey.by_id.entry(id).or_insert(element);
        }
    }
    survey.measure(xml.root_element(), 1)?;
    for element in xml.descendants().filter(Node::is_element) {
        check_arcs(element).map_err(|error| at_element(error, element))?;
        match element.tag_name().name() {
            "use" if survey.linked(element).is_none() => notes.add("`use` of something not in the file left out"),
            name @ ("foreignObject" | "flowRoot" | "meshgradient") => notes.add(format!("`{name}` element left out")),
            "animate" | "animateTransform" | "animateMotion" | "set" => notes.add("animation left out"),
            _ if element.attributes().any(|attribute| attribute.value().contains("non-scaling-stroke")) => {
                notes.add("non-scaling stroke scaled with its shape");
            }
            _ => {}
        }
    }
    Ok(())
}

/// usvg cuts an arc into more cubics the larger it is, with no limit of its own.
fn check_arcs(element: Node<'_, '_>) -> Result<()> {
    for radius in ["r", "rx", "ry"].iter().filter_map(|&name| element.attribute(name)?.trim().parse::<Length>().ok()) {
        limits::check_coordinate(radius.number)?;
    }
    let data = element.attribute("d").filter(|data| data.contains(['a', 'A'])).unwrap_or_default();
    for command in PathParser::from(data).map_while(Result::ok) {
        if let PathSegment::EllipticalArc { rx, ry, x, y, .. } = command {
            [rx, ry, x, y].into_iter().try_for_each(limits::check_coordinate)?;
        }
    }
    Ok(())
}

/// Puts an element's line and name in front of an error.
pub fn at_element(error: Error, element: Node<'_, '_>) -> Error {
    let line = element.document().text_pos_at(element.range().start).row;
    error.at(format!("line {line}, <{}>", element.tag_name().name()))
}

/// What an element comes to, with all that it holds and refers to.
#[derive(Clone, Copy, Default)]
struct Extent {
    levels: usize,
    elements: usize,
    points: usize,
}

struct Survey<'a> {
    by_id: FxHashMap<&'a str, Node<'a, 'a>>,
    known: FxHashMap<NodeId, Extent>,
}

impl<'a> Survey<'a> {
    fn linked(&self, element: Node<'a, 'a>) -> Option<Node<'a, 'a>> {
        let href = element.attributes().find(|attribute| attribute.name() == "href")?;
        self.by_id.get(href.value().trim().strip_prefix('#')?).copied()
    }

    fn measure(&mut self, element: Node<'a, 'a>, level: usize) -> Result<Extent> {
        let within = |outcome: Result<()>| outcome.map_err(|error| at_element(error, element));
        if let Some(&extent) = self.known.get(&element.id()) {
            return within(limits::NESTING.check(level + extent.levels)).map(|()| extent);
        }
        within(limits::NESTING.check(level))?;
        // A reference that comes round to here again adds nothing: usvg drops it.
        self.known.insert(element.id(), Extent::default());
        let data = ["d", "points"].iter().filter_map(|&name| element.attribute(name)).map(str::len).sum::<usize>();
        let mut parts: Vec<_> = element.children().filter(Node::is_element).map(|child| (child, 1)).collect();
        parts.extend(self.linked(element).map(|target| (target, usize::from(element.has_tag_name("use")))));
        for attribute in element.attributes() {
            for id in attribute.value().split("url(#").skip(1).filter_map(|rest| rest.split(')').next()) {
                // A marker is copied to every vertex. Anything else is shared.
                let copies =
                    |target: Node<'_, '_>| if target.has_tag_name("marker") { 1 + data / POINT_BYTES } else { 0 };
                parts.extend(self.by_id.get(id).map(|&target| (target, copies(target))));
            }
        }
        let mut extent = Extent { levels: 0, elements: 1, points: data / POINT_BYTES };
        for (part, copies) in parts {
            let part = self.measure(part, level + 1)?;
            extent.levels = extent.levels.max(part.levels + 1);
            extent.elements = extent.elements.saturating_add(part.elements.saturating_mul(copies));
            extent.points = extent.points.saturating_add(part.points.saturating_mul(copies));
        }
        within(limits::SVG_ELEMENTS.check(extent.elements).and(limits::POINTS.check(extent.points)))?;
        self.known.insert(element.id(), extent);
        Ok(extent)
    }
}
