//! One line, arc or cubic of a spline, and how its distance from samples changes with its unknowns.

use kurbo::{ParamCurve, ParamCurveDeriv};

use super::Sample;
use super::primitive::Primitive;
use crate::geometry::{CircularArc, CubicBez, Point, Segment, Vec2, unit};

/// The derivatives of something by a span's unknowns: x and y of its start, up to four numbers
/// for its form, and x and y of its end.
pub type Gradient = [f64; 8];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Line,
    Arc {
        sweep: f64,
    },
    /// Each handle is measured from its own end.
    Cubic {
        handles: [Vec2; 2],
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub from: Point,
    pub to: Point,
    pub form: Form,
}

impl Span {
    /// Just short of a full turn, where the ends would no longer fix the circle.
    pub const WIDEST_SWEEP: f64 = 6.2;

    /// A cubic of about the given length that leaves and arrives in the given directions.
    pub fn cubic(from: Point, to: Point, tangents: [Vec2; 2], length: f64) -> Self {
        // A third of the length suits a flat curve, and 0.42 a half circle.
        let bend = 1.0 - (from.distance(to) / length.max(1e-9)).min(1.0);
        let reach = length * (1.0 / 3.0 + bend / 4.0);
        Self { from, to, form: Form::Cubic { handles: [tangents[0] * reach, tangents[1] * -reach] } }
    }

    fn sweep(&self) -> f64 {
        if let Form::Arc { sweep } = self.form { sweep } else { 0.0 }
    }

    /// Whether it is much longer than the way through its samples, and so has a loop that they do not see.
    pub fn strays(&self, samples: &[Sample]) -> bool {
        let chord = self.from.distance(self.to);
        let length = match self.form {
            Form::Line => return false,
            Form::Arc { sweep } => chord * (sweep / 2.0 / (sweep / 2.0).sin()).max(1.0),
            // Halfway between the chord and the control polygon.
            Form::Cubic { handles: [first, second] } => {
                (chord + first.length() + (self.from + first).distance(self.to + second) + second.length()) / 2.0
            }
        };
        let way = match samples {
            [first, .., last] => self.from.distance(first.at) + super::length(samples) + last.at.distance(self.to),
            _ => chord,
        };
        length > 1.3 * way + 1.0
    }

    /// The direction of travel at the start (0) or the end (1), as an angle, and its gradient.
    pub fn heading(&self, end: usize) -> (f64, Gradient) {
        let turning = |arm: Vec2| arm.turn_90() / arm.hypot2().max(1e-6);
        let mut gradient = [0.0; 8];
        if let Form::Cubic { handles } = self.form {
            let by_handle = turning(handles[end]);
            gradient[2 + 2 * end..4 + 2 * end].copy_from_slice(&[by_handle.x, by_handle.y]);
            return ([handles[0], -handles[1]][end].atan2(), gradient);
        }
        let (chord, half) = (self.to - self.from, end as f64 - 0.5);
        let by_end = turning(chord);
        let by_sweep = if self.form == Form::Line { 0.0 } else { half };
        gradient = [-by_end.x, -by_end.y, by_sweep, 0.0, 0.0, 0.0, by_end.x, by_end.y];
        (chord.atan2() + half * self.sweep(), gradient)
    }

    /// Visits each sample with its distance to the left of the span, and the gradient of the span's
    /// own leftward movement there.
    pub fn measure(&self, samples: &[Sample], mut visit: impl FnMut(&Sample, f64, Gradient)) {
        if let Form::Cubic { handles } = self.form {
            return self.measure_cubic(handles, samples, visit);
        }
        let primitive = Primitive::between(self.from, self.to, self.sweep());
        let chord = self.to - self.from;
        let squared_chord = chord.hypot2().max(1e-6);
        for sample in samples {
            let (distance, normal) = (primitive.distance(sample.at), primitive.normal(sample.at));
            let foot = sample.at - distance * normal;
            // The foot keeps its place in the frame of the chord when an end moves.
            let (along, across) = (chord.dot(foot - self.from), chord.cross(foot - self.from));
            let by_end = (along * normal - across * normal.turn_90()) / squared_chord;
            let by_start = normal - by_end;
            let mut by_sweep = 0.0;
            if self.form != Form::Line {
                by_sweep =
                    -(foot.distance_squared(self.from) * foot.distance_squared(self.to) / squared_chord).sqrt() / 2.0;
            }
            visit(sample, distance, [by_start.x, by_start.y, by_sweep, 0.0, 0.0, 0.0, by_end.x, by_end.y]);
        }
    }

    fn measure_cubic(&self, handles: [Vec2; 2], samples: &[Sample], mut visit: impl FnMut(&Sample, f64, Gradient)) {
        const PROJECTION_STEPS: usize = 3;
        const LONGEST_STEP: f64 = 0.2;
        /// In pixels.
        const END_SLACK: f64 = 2.0;
        let cubic = CubicBez::new(self.from, self.from + handles[0], self.to + handles[1], self.to);
        let derivative = cubic.deriv();
        // The samples are in order, so each one's foot is sought from the last one's.
        let mut t = 0.0;
        for sample in samples {
            for _ in 0..PROJECTION_STEPS {
                let velocity = derivative.eval(t).to_vec2();
                let step = (sample.at - cubic.eval(t)).dot(velocity) / velocity.hypot2().max(1e-9);
                t = (t + step.clamp(-LONGEST_STEP, LONGEST_STEP)).clamp(0.0, 1.0);
                if step.abs() < 0.01 {
                    break;
                }
            }
            let normal = unit(derivative.eval(t).to_vec2()).turn_90();
            let s = 1.0 - t;
            let (first, second) = (3.0 * s * s * t, 3.0 * s * t * t);
            let shares = [s * s * s + first, first, second, second + t * t * t];
            let gradient = std::array::from_fn(|i| shares[i / 2] * if i % 2 == 0 { normal.x } else { normal.y });
            let offset = sample.at - cubic.eval(t);
            // A sample that is well past an end is not on the curve, however well it lines up.
            let beyond = (offset.cross(normal).abs() - END_SLACK).max(0.0);
            let across = offset.dot(normal);
            visit(sample, (across * across + beyond * beyond).sqrt().copysign(across), gradient);
        }
    }

    /// The weighted sum of squared distances.
    pub fn misfit(&self, samples: &[Sample]) -> f64 {
        let mut sum = 0.0;
        self.measure(samples, |sample, distance, _| sum += sample.weight * distance * distance);
        sum
    }

    /// Changes the form by a step in its four unknowns, as far as it stays free of loops and hooks.
    pub fn reshape(&mut self, step: &[f64]) {
        /// The most by which a handle changes in one step, as a share of its length.
        const HANDLE_STEP: f64 = 0.5;
        let chord = self.from.distance(self.to);
        match &mut self.form {
            Form::Line => {}
            Form::Arc { sweep } => {
                *sweep = (*sweep + step[0].clamp(-0.5, 0.5)).clamp(-Self::WIDEST_SWEEP, Self::WIDEST_SWEEP)
            }
            Form::Cubic { handles } => {
                let steps = [Vec2::new(step[0], step[1]), Vec2::new(step[2], step[3])];
                let room = |i: usize| HANDLE_STEP * handles[i].length() / steps[i].length().max(1e-9);
                let share = room(0).min(room(1)).min(1.0);
                for (handle, step) in handles.iter_mut().zip(steps) {
                    let moved = *handle + share * step;
                    *handle = unit(moved) * moved.length().clamp(0.05 * chord, 2.0 * chord);
                }
            }
        }
    }

    pub fn segment(&self) -> Segment {
        let Self { from, to, form } = *self;
        /// An arc that turns less is a line to the eye, and its centre would be far away.
        const LEAST_SWEEP: f64 = 1e-3;
        match form {
            Form::Cubic { handles } => CubicBez::new(from, from + handles[0], to + handles[1], to).into(),
            Form::Arc { sweep } if sweep.abs() > LEAST_SWEEP => {
                CircularArc::between(from, to, sweep).map_or(Segment::Line(from, to), Segment::from)
            }
            _ => Segment::Line(from, to),
        }
    }
}
