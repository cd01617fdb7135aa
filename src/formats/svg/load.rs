//! What an SVG comes to once its entities and references are expanded, worked out without expanding them.

use rustc_hash::FxHashMap;
use svgtypes::{Length, PathParser, PathSegment, PointsParser};
use usvg::roxmltree::{Node, NodeId};

use super::at_element;
use super::links::Links;
use crate::base::{Result, limits};

/// About the points in the outline of a letter.
const LETTER_POINTS: usize = 60;
/// How many other entities the XML parser lets one entity expand.
const MOST_INNER_ENTITIES: usize = 255;

/// Refuses text for which the XML parser itself would take too much memory.
pub fn check_text(text: &str) -> Result<()> {
    // It makes room for an attribute at each equals sign.
    limits::SVG_ATTRIBUTES.check(text.bytes().filter(|&byte| byte == b'=').count())?;
    let declared = || text.split("<!ENTITY").skip(1).filter_map(entity);
    let Some(longest) = declared().map(|(_, value)| value.len()).max() else { return Ok(()) };
    let mut sizes = FxHashMap::default();
    for (name, value) in declared() {
        let holds_others = value.split('&').skip(1).any(|rest| !rest.starts_with('#'));
        let size =
            value.len().saturating_add(if holds_others { longest.saturating_mul(MOST_INNER_ENTITIES) } else { 0 });
        sizes.entry(name).and_modify(|known| *known = size.max(*known)).or_insert(size);
    }
    let uses = text.split('&').skip(1).filter_map(|rest| sizes.get(rest.split_once(';')?.0).copied());
    limits::UNPACKED_SIZE.check(uses.fold(0, usize::saturating_add)).map_err(|error| error.at("its entities"))
}

/// The name and the value in what follows `<!ENTITY`.
fn entity(declaration: &str) -> Option<(&str, &str)> {
    let (before, quoted) = declaration.split_at(declaration.find(['"', '\''])?);
    Some((before.split_whitespace().next_back()?, quoted[1..].split(&quoted[..1]).next()?))
}

/// The counts that have limits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Load {
    pub elements: usize,
    attributes: usize,
    points: usize,
}

impl Load {
    /// Adds so many copies of another, and refuses a sum that is over a limit.
    pub fn add(&mut self, other: Self, copies: usize) -> Result<()> {
        let sum = |own: usize, more: usize| own.saturating_add(more.saturating_mul(copies));
        self.elements = sum(self.elements, other.elements);
        self.attributes = sum(self.attributes, other.attributes);
        self.points = sum(self.points, other.points);
        self.check()
    }

    pub fn check(self) -> Result<()> {
        limits::SVG_ELEMENTS.check(self.elements)?;
        limits::SVG_ATTRIBUTES.check(self.attributes)?;
        limits::POINTS.check(self.points)
    }

    /// The load of a whole file, if it is within the limits and is not nested too deep.
    pub fn of<'a>(root: Node<'a, 'a>, links: &Links<'a>) -> Result<Self> {
        Ok(Scales { links, known: FxHashMap::default() }.weigh(root, 1)?.load)
    }
}

/// What an element comes to, with all that it holds and refers to.
#[derive(Clone, Copy, Default)]
struct Extent {
    load: Load,
    levels: usize,
    /// The paths that inherit its markers, and their vertices.
    paths: usize,
    vertices: usize,
}

struct Scales<'a, 'l> {
    links: &'l Links<'a>,
    known: FxHashMap<NodeId, Extent>,
}

impl<'a> Scales<'a, '_> {
    fn weigh(&mut self, element: Node<'a, 'a>, level: usize) -> Result<Extent> {
        let here = |error| at_element(error, element);
        if let Some(&extent) = self.known.get(&element.id()) {
            return limits::NESTING.check(level + extent.levels).map(|()| extent).map_err(here);
        }
        limits::NESTING.check(level).map_err(here)?;
        // A reference that comes round to here again adds nothing: usvg drops it.
        self.known.insert(element.id(), Extent::default());
        let (mut extent, name) = (own_extent(element).map_err(here)?, element.tag_name().name());
        let (used, template) =
            if name == "use" { (self.links.href(element), None) } else { (None, self.links.href(element)) };
        for part in element.children().filter(Node::is_element).chain(used) {
            let part = self.weigh(part, level + 1)?;
            extent.take_in(part, 1).map_err(here)?;
            extent.paths += part.paths;
            extent.vertices += part.vertices;
        }
        // What a resource holds inherits from where it is written, and not from where it is used.
        let holders = if matches!(name, "marker" | "pattern" | "mask") { limits::NESTING.most } else { 1 };
        let mut urls: Vec<_> = template.map(|template| ("href", template)).into_iter().collect();
        for (height, holder) in element.ancestors().take(holders).enumerate() {
            let is_inherited = |property: &str| matches!(property, "fill" | "stroke") || property.starts_with("marker");
            urls.extend(
                self.links.urls(holder).into_iter().filter(|&(property, _)| height == 0 || is_inherited(property)),
            );
        }
        for (property, target) in urls {
            let copies = match property {
                "marker" | "marker-mid" => extent.vertices,
                "marker-start" | "marker-end" => extent.paths,
                _ => usize::from(name == "feImage" || is_made_for_each_use(target)),
            };
            extent.take_in(self.weigh(target, level + 1)?, copies).map_err(here)?;
        }
        self.known.insert(element.id(), extent);
        Ok(extent)
    }
}

impl Extent {
    fn take_in(&mut self, part: Self, copies: usize) -> Result<()> {
        self.levels = self.levels.max(part.levels + 1);
        self.load.add(part.load, copies)
    }
}

/// Whether a resource depends on the box of what uses it, so that it cannot be shared.
fn is_made_for_each_use(resource: Node<'_, '_>) -> bool {
    let is_relative = |units: &&str| resource.attribute(*units) == Some("objectBoundingBox");
    matches!(resource.tag_name().name(), "mask" | "filter")
        || ["clipPathUnits", "patternContentUnits"].iter().any(is_relative)
}

/// An element without its children. Arcs are checked here, since usvg cuts one into more cubics
/// the larger it is, with no limit of its own.
fn own_extent(element: Node<'_, '_>) -> Result<Extent> {
    for radius in ["r", "rx", "ry"].iter().filter_map(|&name| element.attribute(name)?.trim().parse::<Length>().ok()) {
        limits::check_coordinate(radius.number)?;
    }
    let (mut vertices, mut handles) = (0, 0);
    match element.tag_name().name() {
        "line" | "rect" | "circle" | "ellipse" => vertices = 4,
        "polyline" | "polygon" => {
            vertices = PointsParser::from(element.attribute("points").unwrap_or_default())
                .take(limits::POINTS.most + 1)
                .count();
        }
        "path" => {
            let commands = PathParser::from(element.attribute("d").unwrap_or_default()).map_while(Result::ok);
            for command in commands.take(limits::POINTS.most + 1) {
                vertices += 1;
                handles += match command {
                    PathSegment::Quadratic { .. } | PathSegment::SmoothQuadratic { .. } => 1,
                    PathSegment::CurveTo { .. } | PathSegment::SmoothCurveTo { .. } => 2,
                    PathSegment::EllipticalArc { rx, ry, x, y, .. } => {
                        [rx, ry, x, y].into_iter().try_for_each(limits::check_coordinate).map(|()| 2)?
                    }
                    _ => 0,
                };
            }
        }
        "text" => {
            let pieces = element.descendants().filter(Node::is_text).filter_map(|node| node.text());
            let letters = pieces.flat_map(str::chars).filter(|letter| !letter.is_whitespace()).count();
            handles = limits::LETTERS.check(letters).map(|()| letters * LETTER_POINTS)?;
        }
        _ => {}
    }
    let load = Load { elements: 1, attributes: element.attributes().len(), points: vertices + handles };
    load.check()?;
    Ok(Extent { load, levels: 0, paths: usize::from(vertices > 0), vertices })
}
