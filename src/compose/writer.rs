//! Writing a composition in its own language. Numbers read back exactly.

use std::fmt::{self, Display, Formatter};

use super::{Caption, Composition, HalfPlane, Member, Placement, Primitive, Step};
use crate::geometry::Rect;
use crate::region::Boolean;

impl Composition {
    /// The composition in its own language.
    pub fn to_source(&self) -> String {
        fmt::from_fn(|f| self.write(f)).to_string()
    }

    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (name, object) in &self.objects {
            writeln!(f, "object {name}")?;
            object.steps.iter().flat_map(Step::lines).try_for_each(|line| writeln!(f, "  {line}"))?;
            writeln!(f, "eo\n")?;
        }
        let Rect { x0, y0, x1, y1 } = self.window();
        writeln!(f, "new {}\n  window {x0} {y0} {x1} {y1}", self.picture.name)?;
        for (name, group) in &self.picture.groups {
            writeln!(f, "  group {name}")?;
            for (name, member) in &group.members {
                writeln!(f, "    member {name}")?;
                member.lines().iter().try_for_each(|line| writeln!(f, "      {line}"))?;
                writeln!(f, "    em")?;
            }
            writeln!(f, "  eg")?;
        }
        write!(f, "  plot")?;
        self.picture.groups.iter().filter(|(_, group)| group.plotted).try_for_each(|(name, _)| write!(f, " {name}"))?;
        writeln!(f, ";\nep")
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
            (scale != plain.scale).then(|| format!("scale {scale}")),
            (angle != plain.angle).then(|| format!("angle {angle}")),
            mirrored.then(|| "mirror".to_owned()),
            self.color.map(|color| format!("color {color}")),
        ];
        lines.into_iter().flatten().collect()
    }
}
