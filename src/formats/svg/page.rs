//! An SVG's physical size, and how its units become millimetres.

use svgtypes::{Length, LengthUnit, NumberListParser, ViewBox};
use usvg::roxmltree::Node;

use super::ORIGIN;
use super::exact::widen;
use crate::geometry::{Affine, Point, Rect};

const MM_PER_PX: f64 = 25.4 / 96.0;

#[derive(Debug)]
pub struct Page {
    /// In the drawing.
    pub rect: Rect,
    /// Whether what lies off the page is cut away, as a viewer does. Our own files keep it, and so
    /// do those that state no size.
    pub cuts: bool,
    /// Millimetres with y up, from the pixels of usvg's tree.
    pub from_px: Affine,
    /// The same from the units of the `viewBox`, if it is centred on the page as usual.
    from_view_box: Option<Affine>,
}

impl Page {
    pub fn of(root: Node<'_, '_>, tree: &usvg::Tree) -> Self {
        let stated = ["width", "height"].map(|name| millimetres(root.attribute(name)?.trim().parse().ok()?));
        let side = |stated: Option<f64>, pixels: f32| {
            // A style sheet may overrule the attribute.
            let resolved = widen(pixels) * MM_PER_PX;
            stated.filter(|mm| (mm / resolved - 1.0).abs() < 1e-6).unwrap_or(resolved)
        };
        let (width, height) = (side(stated[0], tree.size().width()), side(stated[1], tree.size().height()));
        let origin = root.attribute(ORIGIN).and_then(|text| {
            let mut numbers = NumberListParser::from(text).map_while(Result::ok);
            Some(Point::new(numbers.next()?, numbers.next()?))
        });
        let rect = Rect::from_origin_size(origin.unwrap_or_default(), (width, height));
        let view_box = root.attribute("viewBox").and_then(|text| text.parse::<ViewBox>().ok());
        let fitted = |view: ViewBox| {
            let scale = (width / view.w).min(height / view.h);
            let (left, top) = ((width - view.w * scale) / 2.0, (height - view.h * scale) / 2.0);
            Affine::new([scale, 0.0, 0.0, -scale, rect.x0 + left - view.x * scale, rect.y1 - top + view.y * scale])
        };
        Self {
            rect,
            cuts: origin.is_none() && (view_box.is_some() || stated.iter().all(Option::is_some)),
            from_px: Affine::new([MM_PER_PX, 0.0, 0.0, -MM_PER_PX, rect.x0, rect.y1]),
            from_view_box: view_box.map(fitted),
        }
    }

    /// `transform`, or the exact one of the `viewBox` if it is that but for rounding.
    pub fn refined(&self, transform: Affine) -> Affine {
        let agrees = |exact: &Affine| {
            let (change, slack) = (transform * exact.inverse(), 1e-6 * self.rect.size().max_side());
            let Rect { x0, y0, x1, y1 } = self.rect;
            [(x0, y0), (x1, y0), (x0, y1)].map(Point::from).iter().all(|&p| p.distance(change * p) <= slack)
        };
        self.from_view_box.filter(agrees).unwrap_or(transform)
    }
}

fn millimetres(length: Length) -> Option<f64> {
    let unit = match length.unit {
        LengthUnit::None | LengthUnit::Px => MM_PER_PX,
        LengthUnit::Mm => 1.0,
        LengthUnit::Cm => 10.0,
        LengthUnit::In => 25.4,
        LengthUnit::Pt => 25.4 / 72.0,
        LengthUnit::Pc => 25.4 / 6.0,
        _ => return None,
    };
    Some(length.number * unit)
}
