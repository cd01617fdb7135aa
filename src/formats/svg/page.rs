//! An SVG's physical size, and how its units become millimetres.

use svgtypes::{Length, LengthUnit, NumberListParser, ViewBox};
use usvg::roxmltree::Node;

use super::ORIGIN;
use super::exact::widen;
use crate::base::{Error, Result};
use crate::formats::{OffPage, ReadOptions};
use crate::geometry::{Affine, Point, Rect};
use crate::picture::Notes;

/// The pixels to the inch of CSS.
pub const USUAL_DPI: f64 = 96.0;

#[derive(Debug)]
pub struct Page {
    /// In the drawing.
    pub rect: Rect,
    /// Whether what lies off the page is cut away, as a viewer does. Our own files keep it, and so
    /// do those that state no size.
    pub cuts: bool,
    /// The file's other pages, if one was asked for. What lies on them is not read.
    pub others: Vec<Rect>,
    /// In millimetres.
    pub pixel: f64,
    /// Millimetres with y up, from the pixels of usvg's tree.
    pub from_px: Affine,
    /// The same from the units of the `viewBox`, if it is centred on the page as usual.
    from_view_box: Option<Affine>,
}

impl Page {
    pub fn of(root: Node<'_, '_>, tree: &usvg::Tree, dpi: f64) -> Self {
        let pixel = 25.4 / dpi;
        let stated = ["width", "height"].map(|name| millimetres(root.attribute(name)?.trim().parse().ok()?, pixel));
        let side = |stated: Option<f64>, pixels: f32| {
            // A style sheet may overrule the attribute.
            let resolved = widen(pixels) * pixel;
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
            others: Vec::new(),
            pixel,
            cuts: origin.is_none() && (view_box.is_some() || stated.iter().all(Option::is_some)),
            from_px: Affine::new([pixel, 0.0, 0.0, -pixel, rect.x0, rect.y1]),
            from_view_box: view_box.map(fitted),
        }
    }

    /// The one of a file's `pages` that the options ask for, with its corner at the origin.
    pub fn chosen(mut self, pages: &[Rect], options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        self.cuts &= options.off_page == OffPage::Cut;
        let count = pages.len().max(1);
        let Some(number) = options.page.map(|number| number.get()) else {
            if count > 1 {
                notes.add(format!("the file has {count} pages, and the first was taken: `--page` chooses another"));
            }
            return Ok(self);
        };
        if number > count {
            return Err(Error::new(format!("there is no page {number}: the file has {count}")));
        }
        let from_file = self.from_view_box.unwrap_or(self.from_px);
        self.others = pages.iter().map(|&page| from_file.transform_rect_bbox(page)).collect();
        let Some(page) = (count > 1).then(|| self.others.remove(number - 1)) else {
            return Ok(Self { others: Vec::new(), ..self });
        };
        if page.is_zero_area() {
            return Err(Error::new(format!("page {number} has no size")));
        }
        let shift = -page.origin().to_vec2();
        Ok(Self {
            rect: page + shift,
            cuts: options.off_page == OffPage::Cut,
            others: self.others.iter().map(|&other| other + shift).collect(),
            from_px: self.from_px.then_translate(shift),
            from_view_box: self.from_view_box.map(|transform| transform.then_translate(shift)),
            ..self
        })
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

fn millimetres(length: Length, pixel: f64) -> Option<f64> {
    let unit = match length.unit {
        LengthUnit::None | LengthUnit::Px => pixel,
        LengthUnit::Mm => 1.0,
        LengthUnit::Cm => 10.0,
        LengthUnit::In => 25.4,
        LengthUnit::Pt => 25.4 / 72.0,
        LengthUnit::Pc => 25.4 / 6.0,
        _ => return None,
    };
    Some(length.number * unit)
}

/// Whether a file's size is in pixels. It is not if a `viewBox` is mapped onto a true length.
pub fn depends_on_dpi(root: Node<'_, '_>) -> bool {
    let is_true_length = |name: &&str| {
        let length = root.attribute(*name).and_then(|text| text.trim().to_ascii_lowercase().parse::<Length>().ok());
        length.is_some_and(|length| millimetres(length, 0.0).is_some_and(|mm| mm > 0.0))
    };
    !(root.has_attribute("viewBox") && ["width", "height"].iter().any(is_true_length))
}
