//! `MULTILEADER`: lines with arrowheads, which lead from a text or a block.

use super::read::{Context, Drawn, Reader};
use super::tags::Tags;
use super::text::{self, Frame};
use crate::geometry::{Path, Point, Vec2, unit};
use crate::picture::Shape;

/// Of the usual arrowhead, as a share of its length.
const ARROW_HALF_WIDTH: f64 = 1.0 / 6.0;

impl Reader<'_> {
    pub(super) fn multileader(&mut self, tags: Tags<'_>, context: &Context) -> Drawn {
        let view = context.view;
        let (content, leaders) = tags.cut_at(300).1.cut_at(301).0.cut_at(302);
        let arrow = content.number_or(140, 0.0)? * view.magnification();
        for leader in leaders.split(302) {
            // A leader's lines all end at its landing, from which the dogleg runs to the content.
            let (own, lines) = leader.cut_at(304);
            let landing = view.point(own.triple(10)?);
            let dogleg = view.vector(own.triple(11)?) * own.number_or(40, 0.0)?;
            if dogleg != Vec2::ZERO {
                self.push(context.style.lines(vec![Path::polyline(&[landing, landing + dogleg])]), context)?;
            }
            for line in lines.split(304) {
                let mut points = view.points(line.cut_at(305).0, 10)?;
                points.push(landing);
                self.push(context.style.lines(vec![Path::polyline(&points)]), context)?;
                if let [tip, next, ..] = points[..] {
                    self.paint(vec![arrowhead(tip, unit(next - tip) * arrow)], context.style.color, context)?;
                }
            }
        }
        if let Some(wording) = content.texts(304).next().map(text::plain)
            && self.admit_letters("MULTILEADER", &wording, context)
        {
            let frame = Frame {
                placing: view.moved_to(content.triple(12)?).turned(content.point(13)?.to_vec2().angle()).flat,
                height: content.number_or(41, 1.0)?,
                width: content.number_or(43, 0.0)?,
                spacing: content.number_or(45, 1.0)?,
                attachment: content.integer_or(171, 1)?,
            };
            let letters = self.font().paragraphs(&wording, &frame);
            self.push(Shape::filled(letters, context.style.color), context)?;
        }
        if let Some(name) = self.drawing.object(content, 341).map(|record| record.name(2)) {
            let placed = view.moved_to(content.triple(15)?).turned(content.number_or(46, 0.0)?);
            self.block(&name, self.at_base(&name, placed.stretched(content.triple(16)?)), context)?;
        }
        Ok(())
    }
}

fn arrowhead(tip: Point, back: Vec2) -> Path {
    let side = back.turn_90() * ARROW_HALF_WIDTH;
    Path::polygon(&[tip, tip + back + side, tip + back - side])
}
