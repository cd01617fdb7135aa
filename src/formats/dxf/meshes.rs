//! The edges of faces in space, seen from above. No face hides another.

use rustc_hash::FxHashSet;

use super::drawing::Entity;
use super::tags::Tags;
use super::view::View;
use crate::base::{Error, Result};
use crate::geometry::{Path, Point, Spot, spot};

/// The sides of polygons, each once.
#[derive(Default)]
struct Wireframe {
    lines: Vec<Path>,
    seen: FxHashSet<[Spot; 2]>,
}

impl Wireframe {
    /// Each corner comes with whether the side that starts there shows.
    fn add_polygon(&mut self, corners: &[(Point, bool)]) {
        for (&(from, shows), &(to, _)) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            if shows {
                self.add_line(from, to);
            }
        }
    }

    fn add_line(&mut self, from: Point, to: Point) {
        let mut ends = [spot(from), spot(to)];
        ends.sort_unstable();
        if from != to && self.seen.insert(ends) {
            self.lines.push(Path::polyline(&[from, to]));
        }
    }
}

/// A `3DFACE`, whose flags hide its sides.
pub fn face(tags: Tags<'_>, view: View) -> Result<Vec<Path>> {
    let mut corners: Vec<(Point, bool)> = Vec::new();
    for side in 0..4 {
        // A triangle may leave out its fourth corner, which is then its third.
        let corner = view.points(tags, 10 + side)?.first().copied().or(corners.last().map(|corner| corner.0));
        corners.push((corner.unwrap_or_default(), !tags.flag(70, 1 << side)?));
    }
    if corners.iter().all(|&(_, shows)| shows) {
        let mut points: Vec<Point> = corners.iter().map(|corner| corner.0).collect();
        points.dedup();
        return Ok(vec![Path::polygon(&points)]);
    }
    let mut frame = Wireframe::default();
    frame.add_polygon(&corners);
    Ok(frame.lines)
}

/// A `POLYLINE` of points, and of faces that number them from 1. A negative number hides a side.
pub fn polyface(entity: &Entity<'_>, view: View) -> Result<Vec<Path>> {
    const IS_POINT: i64 = 64;
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    for vertex in &entity.followers {
        if vertex.flag(70, IS_POINT)? { points.push(view.point(vertex.triple(10)?)) } else { faces.push(vertex) }
    }
    let mut frame = Wireframe::default();
    for face in faces {
        let mut corners = Vec::new();
        for code in 71..=74 {
            let number = face.integer_or(code, 0)?;
            if number != 0 {
                corners.push((corner(&points, number.unsigned_abs() as usize - 1)?, number > 0));
            }
        }
        frame.add_polygon(&corners);
    }
    Ok(frame.lines)
}

/// A `POLYLINE` of points in rows, which may close in either direction.
pub fn grid(entity: &Entity<'_>, view: View) -> Result<Vec<Path>> {
    const SMOOTHED: i64 = 8;
    let is_smoothed = |vertex: &&Tags<'_>| vertex.flag(70, SMOOTHED).unwrap_or(false);
    let given = entity.followers.iter().filter(|vertex| !is_smoothed(vertex));
    let points = given.map(|vertex| Ok(view.point(vertex.triple(10)?))).collect::<Result<Vec<_>>>()?;
    let [rows, columns] = [entity.tags.integer_or(71, 0)?, entity.tags.integer_or(72, 0)?].map(|count| count as usize);
    if rows.checked_mul(columns) != Some(points.len()) {
        return Err(Error::new(format!("the mesh has {} points, and not as many as it says", points.len())));
    }
    let (closes_down, closes_across) = (entity.tags.flag(70, 1)?, entity.tags.flag(70, 32)?);
    let mut frame = Wireframe::default();
    for (index, &point) in points.iter().enumerate() {
        let (row, column) = (index / columns, index % columns);
        if closes_across || column + 1 < columns {
            frame.add_line(point, points[row * columns + (column + 1) % columns]);
        }
        if closes_down || row + 1 < rows {
            frame.add_line(point, points[(row + 1) % rows * columns + column]);
        }
    }
    Ok(frame.lines)
}

/// A `MESH` before it is subdivided. Its list has each face's count of corners, and then their indices.
pub fn mesh(tags: Tags<'_>, view: View) -> Result<Vec<Path>> {
    let (vertices, rest) = tags.cut_at(93);
    let (points, list) = (view.points(vertices, 10)?, rest.cut_at(94).0.numbers(90)?);
    let (mut frame, mut list) = (Wireframe::default(), list.into_iter().map(|number| number as usize));
    while let Some(count) = list.next() {
        let corners = list.by_ref().take(count).map(|index| Ok((corner(&points, index)?, true)));
        frame.add_polygon(&corners.collect::<Result<Vec<_>>>()?);
    }
    Ok(frame.lines)
}

fn corner(points: &[Point], index: usize) -> Result<Point> {
    points.get(index).copied().ok_or_else(|| Error::new("a face names a point that the mesh does not have"))
}
