//! Writing a composition in its own language. Numbers read back exactly.

use std::fmt::{self, Display, Formatter};

use super::comments::{Block, OPENING, Remark, key_of};
use super::group::Group;
use super::{Caption, Composition, HalfPlane, Member, Name, Picture, Placement, Primitive, Step};
use crate::geometry::Rect;
use crate::region::Boolean;

impl Composition {
    /// The composition in its own language, with its comments.
    pub fn to_source(&self) -> String {
        let (mut source, mut comments) = (SourceText::default(), self.comments.clone());
        let mut own = comments.take(None);
        source.remarks(0, own.shift_remove(OPENING));
        for (name, object) in &self.objects {
            let mut block = comments.take(Some(name));
            source.line(0, &format!("object {name}"), block.shift_remove(OPENING));
            for lines in object.steps.iter().map(Step::lines) {
                let mut remark = block.get_mut(&lines.join("\n")).map(std::mem::take);
                lines.iter().for_each(|line| source.line(1, line, remark.take()));
            }
            source.close(0, "eo", block, None);
            source.0.push('\n');
        }
        for picture in &self.earlier {
            source.picture(picture);
            source.0.push('\n');
        }
        source.picture(&self.picture);
        source.remarks(0, comments.into_rest().chain(own.into_values()));
        source.0
    }
}

/// Text that grows by lines, each at a depth of indentation.
#[derive(Default)]
struct SourceText(String);

impl SourceText {
    fn picture(&mut self, picture: &Picture) {
        let (mut block, Rect { x0, y0, x1, y1 }) = (picture.comments.clone().take(None), picture.window);
        self.line(0, &format!("new {}", picture.name), block.shift_remove(OPENING));
        self.command(1, &format!("window {x0} {y0} {x1} {y1}"), &mut block);
        if let Some(color) = picture.background {
            self.command(1, &format!("background {color}"), &mut block);
        }
        picture.groups.iter().for_each(|(name, group)| self.group(name, group));
        let plotted = picture.groups.iter().filter(|(_, group)| group.plotted);
        let names: String = plotted.map(|(name, _)| format!(" {name}")).collect();
        self.command(1, &format!("plot{names};"), &mut block);
        self.close(0, "ep", block, None);
    }

    fn group(&mut self, name: &Name, group: &Group) {
        let mut comments = group.comments.clone();
        let mut own = comments.take(None);
        self.line(1, &format!("group {name}"), own.shift_remove(OPENING));
        for (name, member) in &group.members {
            let mut block = comments.take(Some(name));
            self.line(2, &format!("member {name}"), block.shift_remove(OPENING));
            member.lines().iter().for_each(|line| self.command(3, line, &mut block));
            self.close(2, "em", block, None);
        }
        self.close(1, "eg", own, comments.into_rest());
    }

    /// Ends a block, after the comments whose own lines are gone.
    fn close(&mut self, depth: usize, word: &str, mut block: Block, strays: impl IntoIterator<Item = Remark>) {
        let remark = block.shift_remove(&key_of(word));
        self.remarks(depth + 1, block.into_values().chain(strays));
        self.line(depth, word, remark);
    }

    fn command(&mut self, depth: usize, text: &str, block: &mut Block) {
        self.line(depth, text, block.shift_remove(&key_of(text)));
    }

    /// Comments on lines of their own.
    fn remarks(&mut self, depth: usize, remarks: impl IntoIterator<Item = Remark>) {
        for Remark { above, beside } in remarks {
            above.lines().chain(beside.lines()).for_each(|line| self.line(depth, line, None));
        }
    }

    fn line(&mut self, depth: usize, text: &str, remark: Option<Remark>) {
        let Remark { above, beside } = remark.unwrap_or_default();
        above.lines().for_each(|line| self.line(depth, line, None));
        let (indent, gap) = (if text.is_empty() { 0 } else { depth }, if beside.is_empty() { "" } else { "  " });
        self.0.extend([&"  ".repeat(indent), text, gap, &beside, "\n"]);
    }
}

impl Step {
    /// The command for each way to combine objects.
    pub const OPERATIONS: [(&'static str, Boolean); 4] = [
        ("union", Boolean::Union),
        ("difference", Boolean::Difference),
        ("intersection", Boolean::Intersection),
        ("xor", Boolean::Xor),
    ];

    /// One line, and one more for each vertex of a polygon.
    pub(super) fn lines(&self) -> Vec<String> {
        let first = match self {
            Self::Combine(op, name) => format!("{} {name}", Self::word_for(*op)),
            Self::Primitive(Primitive::HalfPlane(half)) => half.to_string(),
            Self::Primitive(Primitive::Disc { center, radius }) => format!("cl {} {} {radius}", center.x, center.y),
            Self::Primitive(Primitive::Ellipse { center, radii }) => {
                format!("el {} {} {} {}", center.x, center.y, radii.x, radii.y)
            }
            Self::Primitive(Primitive::Text(caption)) => text_line(caption),
            Self::Primitive(Primitive::Polygon(points)) => {
                let vertices = points.iter().map(|p| format!("pt {} {}", p.x, p.y));
                return [format!("pl {}", points.len())].into_iter().chain(vertices).collect();
            }
        };
        vec![first]
    }

    pub fn word_for(op: Boolean) -> &'static str {
        Self::OPERATIONS.into_iter().find(|&(_, other)| other == op).expect("all operations are listed").0
    }
}

impl Display for HalfPlane {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Below { slope, intercept } => write!(f, "hl {slope} {intercept}"),
            Self::Above { slope, intercept } => write!(f, "hg {slope} {intercept}"),
            Self::Left(x) => write!(f, "vl {x}"),
            Self::Right(x) => write!(f, "vg {x}"),
            Self::Through(from, to) => write!(f, "hp {} {} {} {}", from.x, from.y, to.x, to.y),
        }
    }
}

fn text_line(caption: &Caption) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(char::is_control, " "));
    let mut words = vec!["tx".to_owned(), quoted(&caption.text)];
    words.extend((caption.size != 1.0).then(|| caption.size.to_string()));
    words.extend(caption.bold.then(|| "bold".to_owned()));
    words.extend(caption.italic.then(|| "italic".to_owned()));
    words.extend(caption.family.as_deref().map(quoted));
    words.join(" ")
}

impl Member {
    /// A line for each attribute that is not the default.
    pub(super) fn lines(&self) -> Vec<String> {
        let (Placement { pivot, scale, angle, mirrored }, plain) = (self.placement, Placement::default());
        let lines = [
            self.part.as_ref().map(ToString::to_string),
            (pivot != plain.pivot).then(|| format!("pivot {} {}", pivot.x, pivot.y)),
            (scale != plain.scale).then(|| {
                if scale.x == scale.y { format!("scale {}", scale.x) } else { format!("scale {} {}", scale.x, scale.y) }
            }),
            (angle != plain.angle).then(|| format!("angle {angle}")),
            mirrored.then(|| "mirror".to_owned()),
            self.color.map(|color| format!("color {color}")),
        ];
        lines.into_iter().flatten().collect()
    }
}
