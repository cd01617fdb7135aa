//! Writes an SVG again as plain SVG 1.1, with every style as an attribute, for usvg to read.
//!
//! Each element stays on its line, so that later errors name the right one. What usvg's tree has no
//! place for is marked with what it does keep: a layer by a group with an id of ours, and a stroke that
//! does not scale by `shape-rendering`, which has no other use here.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use usvg::roxmltree::{Document, Node, NodeId};
use usvg::{Group, ShapeRendering};

use super::at_element;
use super::cascade::{ANIMATION, Attributes, Cascade};
use super::css::clips::{self, Reference};
use super::css::transforms;
use super::css::variables::Variables;
use super::exact::widen;
use super::links::Links;
use super::maker::Maker;
use super::xml::{SVG, push_escaped};
use crate::base::{Result, limits};
use crate::geometry::{Affine, Rect};
use crate::picture::Layer;

/// How the ids start that are followed by a layer's index, and by the number of an element to measure.
pub const LAYER_ID: &str = "mapsketch-layer-";
const MEASURED_ID: &str = "mapsketch-measured-";

pub const NON_SCALING: (&str, ShapeRendering) = ("crispEdges", ShapeRendering::CrispEdges);
pub const HAIRLINE: (&str, ShapeRendering) = ("optimizeSpeed", ShapeRendering::OptimizeSpeed);

const SHAPES: [&str; 7] = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];
/// usvg reads these only from a `style`.
const ONLY_AS_STYLE: [&str; 3] = ["mix-blend-mode", "isolation", "font-kerning"];

/// The box of the fill and that of the stroke, for each element whose styles depend on them.
pub type Boxes = FxHashMap<NodeId, [Rect; 2]>;

#[derive(Default)]
pub struct Restyled {
    pub text: String,
    pub layers: Vec<Layer>,
    /// Whether some styles depend on boxes. The text is then only fit to give those, by [`measure`].
    pub needs_boxes: bool,
}

/// What an element inherits.
#[derive(Clone, Default)]
struct Scope {
    variables: Rc<Variables>,
    layer: Option<usize>,
    depth: usize,
    is_text: bool,
    /// Within a copy that is made for a `use`.
    is_copy: bool,
}

struct Restyler<'a, 'c> {
    cascade: Cascade<'c>,
    maker: &'c Maker,
    boxes: Option<&'c Boxes>,
    links: Links<'a>,
    source: &'a str,
    out: Restyled,
    /// How much of the source has had its line breaks copied.
    copied: usize,
    elements: usize,
    /// Variables are inherited through a `use`, so it shows a copy of its target that is styled for it.
    has_variables: bool,
    copies: Vec<(Node<'a, 'a>, Scope)>,
    copy_numbers: FxHashMap<(NodeId, *const Variables), usize>,
    clips: Vec<String>,
}

pub fn restyle<'a>(
    xml: &'a Document<'a>,
    cascade: Cascade<'_>,
    maker: &Maker,
    boxes: Option<&Boxes>,
) -> Result<Restyled> {
    let source = xml.input_text();
    let mut restyler = Restyler {
        cascade,
        maker,
        boxes,
        links: Links::of(xml),
        source,
        out: Restyled::default(),
        copied: 0,
        elements: 0,
        has_variables: source.contains("var("),
        copies: Vec::new(),
        copy_numbers: FxHashMap::default(),
        clips: Vec::new(),
    };
    restyler.element(xml.root_element(), &Scope::default(), None)?;
    Ok(restyler.out)
}

/// Finds the boxes that were asked for in usvg's tree.
pub fn measure(group: &Group, boxes: &mut Boxes) {
    if let Some(number) =
        group.id().strip_prefix(MEASURED_ID).and_then(|number| number.parse::<u32>().ok().filter(|&n| n < u32::MAX))
    {
        let rect = |r: usvg::Rect| Rect::new(widen(r.left()), widen(r.top()), widen(r.right()), widen(r.bottom()));
        boxes.insert(
            NodeId::new(number),
            [group.bounding_box(), group.stroke_bounding_box()].map(|bounds| bounds.map_or(Rect::ZERO, rect)),
        );
    }
    for child in group.children() {
        if let usvg::Node::Group(child) = child {
            measure(child, boxes);
        }
    }
}

impl<'a> Restyler<'a, '_> {
    /// `id` takes the place of the element's own.
    fn element(&mut self, element: Node<'a, 'a>, outer: &Scope, id: Option<String>) -> Result<()> {
        let name = element.tag_name().name();
        if element.tag_name().namespace().is_some_and(|namespace| namespace != SVG) {
            return Ok(());
        }
        match name {
            "style" | "script" | "metadata" | "title" | "desc" => return Ok(()),
            "animate" | "animateTransform" | "animateMotion" | "set" => {
                self.cascade.notes.add(ANIMATION);
                return Ok(());
            }
            _ => {}
        }
        self.elements += 1;
        limits::SVG_ELEMENTS.check(self.elements)?;
        limits::NESTING.check(outer.depth + 1).map_err(|error| at_element(error, element))?;
        limits::UNPACKED_SIZE.check(self.out.text.len().saturating_sub(self.source.len()))?;
        let (mut attributes, variables) = self.cascade.resolve(element, &outer.variables)?;
        let mut scope = Scope { variables, depth: outer.depth + 1, is_text: outer.is_text || name == "text", ..*outer };
        if outer.is_copy {
            attributes.shift_remove("id");
        }
        attributes.extend(id.map(|id| ("id".to_owned(), id)));
        if name == "use" {
            self.redirect(element, &scope, &mut attributes);
        }
        mark_stroke(name, &mut attributes);
        self.keep_line(element, outer);
        let mut wrappers = self.open_layer(element, &mut scope, &mut attributes);
        wrappers += self.lay_out(element, &mut attributes);

        self.start_tag(name, &attributes, outer.depth == 0);
        for child in element.children() {
            if child.is_element() {
                self.element(child, &scope, None)?;
            } else if let Some(text) =
                child.text().filter(|text| child.is_text() && (scope.is_text || !text.trim().is_empty()))
            {
                push_escaped(&mut self.out.text, text);
            }
        }
        if outer.depth == 0 {
            self.definitions()?;
        }
        self.out.text.extend(["</", name, ">", &"</g>".repeat(wrappers)]);
        Ok(())
    }

    /// White space means something within text, so there the line breaks wait.
    fn keep_line(&mut self, element: Node<'_, '_>, outer: &Scope) {
        if let Some(passed) = self.source.get(self.copied..element.range().start).filter(|_| !outer.is_text) {
            self.out.text.extend(passed.matches('\n'));
            self.copied += passed.len();
        }
    }

    fn start_tag(&mut self, name: &str, attributes: &Attributes, is_root: bool) {
        let (text, mut style) = (&mut self.out.text, String::new());
        text.extend(["<", name]);
        if is_root {
            text.extend([" xmlns=\"", SVG, "\""]);
        }
        for (name, value) in attributes {
            if ONLY_AS_STYLE.contains(&name.as_str()) {
                style.extend([name, ":", value, ";"]);
            } else {
                text.extend([" ", name, "=\""]);
                push_escaped(text, value);
                text.push('"');
            }
        }
        if !style.is_empty() {
            text.extend([" style=\"", &style, "\""]);
        }
        text.push('>');
    }

    /// Takes a layer's visibility and opacity off its group. Returns how many groups it opened.
    fn open_layer(&mut self, element: Node<'_, '_>, scope: &mut Scope, attributes: &mut Attributes) -> usize {
        let Some(name) = self.maker.layers.get(&element.id()).filter(|_| !scope.is_copy) else { return 0 };
        let mut layer = Layer::named(name);
        layer.visible = attributes.shift_remove("display").is_none_or(|display| display != "none");
        layer.opacity = attributes.shift_remove("opacity").and_then(|it| it.parse().ok()).unwrap_or(1.0);
        layer.opacity = layer.opacity.clamp(0.0, 1.0);
        if let Some(outer) = scope.layer.map(|index| &self.out.layers[index]) {
            layer.within = [&outer.within[..], std::slice::from_ref(&outer.name)].concat();
            layer.visible &= outer.visible;
            layer.opacity *= outer.opacity;
        }
        scope.layer = Some(self.out.layers.len());
        self.out.text += &format!(r#"<g id="{LAYER_ID}{}">"#, self.out.layers.len());
        self.out.layers.push(layer);
        1
    }

    /// Points a `use` at a copy of its target, if the target would look different where it stands.
    fn redirect(&mut self, element: Node<'a, 'a>, scope: &Scope, attributes: &mut Attributes) {
        let Some(target) = self.links.href(element) else { return };
        if self.has_variables || self.maker.layers.contains_key(&target.id()) {
            let key = (target.id(), Rc::as_ptr(&scope.variables));
            let number = *self.copy_numbers.entry(key).or_insert(self.copies.len());
            if number == self.copies.len() {
                self.copies.push((target, Scope { is_copy: true, ..scope.clone() }));
            }
            attributes.insert("href".into(), format!("#mapsketch-copy-{number}"));
        }
    }

    /// The copies and the clips that were asked for.
    fn definitions(&mut self) -> Result<()> {
        // An empty `defs` would count against the limit on elements.
        if self.copies.is_empty() && self.clips.is_empty() {
            return Ok(());
        }
        self.out.text += "<defs>";
        // A copy may ask for more. Each lies deeper than the one that asked, and depth has a limit.
        let mut number = 0;
        while let Some((target, scope)) = self.copies.get(number).cloned() {
            self.element(target, &scope, Some(format!("mapsketch-copy-{number}")))?;
            number += 1;
        }
        for (number, shape) in self.clips.iter().enumerate() {
            self.out.text += &format!(r#"<clipPath id="mapsketch-clip-{number}">{shape}</clipPath>"#);
        }
        self.out.text += "</defs>";
        Ok(())
    }

    /// Works out a transform and a basic shape, which may depend on the element's box. If that is
    /// yet to be measured, it opens a group for it. Returns how many groups it opened.
    fn lay_out(&mut self, element: Node<'_, '_>, attributes: &mut Attributes) -> usize {
        let frame = attributes.shift_remove("transform-box").and_then(|word| Reference::named(&word));
        let frame = frame.filter(|&frame| frame != Reference::View && attributes.contains_key("transform"));
        let is_shape = |clip: &&String| !clip.starts_with("url(") && !matches!(clip.as_str(), "none" | "inherit");
        let clip = attributes.get("clip-path").filter(is_shape).cloned();
        let needs_box =
            frame.is_some() || clip.as_ref().is_some_and(|clip| Reference::of_clip(clip) != Reference::View);
        let measured = self.boxes.and_then(|boxes| boxes.get(&element.id()));
        let viewport = self.cascade.viewport;
        let area = |reference| match (reference, measured) {
            (Reference::Fill, Some(&[fill, _])) => fill,
            (Reference::Stroke, Some(&[_, stroke])) => stroke,
            _ => viewport.view_box,
        };
        if let Some(written) = attributes.get("transform")
            && (frame.is_some() || written.parse::<svgtypes::Transform>().is_err())
        {
            let reference = area(frame.unwrap_or(Reference::View));
            let mut transform = transforms::transform(written, reference, viewport).unwrap_or_default();
            if frame.is_some() {
                let origin = attributes.shift_remove("transform-origin");
                let origin = origin.and_then(|origin| transforms::position(&origin, reference, viewport));
                let origin = origin.unwrap_or(reference.origin()).to_vec2();
                transform = Affine::translate(origin) * transform * Affine::translate(-origin);
            }
            let [a, b, c, d, e, f] = transform.as_coeffs();
            attributes.insert("transform".into(), format!("matrix({a} {b} {c} {d} {e} {f})"));
        }
        if let Some(origin) = attributes.get_mut("transform-origin")
            && origin.parse::<svgtypes::TransformOrigin>().is_err()
            && let Some(point) = transforms::position(origin, viewport.view_box.with_origin((0.0, 0.0)), viewport)
        {
            *origin = format!("{} {}", point.x, point.y);
        }
        if let Some(shape) = clip.and_then(|clip| clips::element(&clip, area(Reference::of_clip(&clip)), viewport)) {
            attributes.insert("clip-path".into(), format!("url(#mapsketch-clip-{})", self.clips.len()));
            self.clips.push(shape);
        }
        if !needs_box || measured.is_some() || element.parent_element().is_none() {
            return 0;
        }
        if self.boxes.is_some() {
            self.cascade.notes.add("clip or transform laid out in the page, since its element's box is not known");
            return 0;
        }
        self.out.needs_boxes = true;
        attributes.shift_remove("clip-path");
        self.out.text += &format!(r#"<g id="{MEASURED_ID}{}" transform=""#, element.id().get());
        push_escaped(&mut self.out.text, &attributes.shift_remove("transform").unwrap_or_default());
        self.out.text += "\">";
        1
    }
}

fn mark_stroke(name: &str, attributes: &mut Attributes) {
    let effect = attributes.shift_remove("vector-effect");
    if attributes.shift_remove("-inkscape-stroke").is_some_and(|stroke| stroke == "hairline") {
        attributes.insert("shape-rendering".into(), HAIRLINE.0.into());
        // A stroke of no width would be dropped.
        attributes.insert("stroke-width".into(), "1".into());
    } else if effect.is_some_and(|effect| effect == "non-scaling-stroke") && (SHAPES.contains(&name) || name == "use") {
        attributes.insert("shape-rendering".into(), NON_SCALING.0.into());
    }
}
