//! The picture's colours.

use crate::trace::borders::Label;
use crate::trace::tone::{self, Tone};

/// Once there are so many colours, every further tone joins the nearest.
pub const MOST_COLORS: usize = 256;

#[derive(Clone, Copy, Debug)]
struct Entry {
    tone: Tone,
    area: f32,
}

#[derive(Debug, Default)]
pub struct Palette(Vec<Entry>);

impl Palette {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn tone(&self, label: Label) -> Tone {
        self.0[usize::from(label)].tone
    }

    pub fn tones(&self) -> impl Iterator<Item = (Label, Tone)> {
        (0..).zip(self.0.iter().map(|entry| entry.tone))
    }

    /// The nearest colour, and its distance.
    pub fn nearest(&self, tone: Tone) -> Option<(Label, f32)> {
        let distances = self.tones().map(|(label, own)| (label, tone::squared_distance(own, tone)));
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(label, squared)| (label, squared.sqrt()))
    }

    /// Counts an area towards the nearest colour if that is within `slack`, and else makes it a new colour.
    /// A colour keeps the tone that it began with, so the surest tones should come first.
    pub fn admit(&mut self, tone: Tone, area: f32, slack: f32) -> Label {
        match self.nearest(tone) {
            Some((label, distance)) if distance <= slack || self.len() >= MOST_COLORS => {
                self.0[usize::from(label)].area += area;
                label
            }
            _ => {
                self.0.push(Entry { tone, area });
                (self.len() - 1) as Label
            }
        }
    }

    /// Merges colours until `count` are left, each time the pair that adds the least squared error (Ward's
    /// method). Clear merges with nothing, and is not counted. Returns the new label for each old one.
    ///
    /// If `keeps_tones`, the larger of a pair gives its own tone, so that the result has the picture's colours.
    pub fn reduce(&mut self, count: usize, keeps_tones: bool) -> Vec<Label> {
        /// A tone whose alpha is under this is no paint to speak of.
        const CLEAR: f32 = 8.0;
        let mut labels: Vec<Label> = (0..self.len() as Label).collect();
        // Each turn removes a colour.
        loop {
            let painted: Vec<usize> = (0..self.len()).filter(|&i| self.0[i].tone.to_array()[3] >= CLEAR).collect();
            let error = |(first, second): (usize, usize)| {
                let (a, b) = (self.0[first], self.0[second]);
                (a.area * b.area / (a.area + b.area) * tone::squared_distance(a.tone, b.tone), first, second)
            };
            let pairs = (0..painted.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
            let cheapest = pairs.map(|(i, j)| error((painted[i], painted[j]))).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, first, second)) = cheapest.filter(|_| painted.len() > count) else { return labels };
            let (a, b) = (self.0[first], self.0.remove(second));
            let share = b.area / (a.area + b.area);
            let tone = tone::blend(a.tone, b.tone, if keeps_tones { share.round() } else { share });
            self.0[first] = Entry { tone, area: a.area + b.area };
            for label in &mut labels {
                match usize::from(*label).cmp(&second) {
                    std::cmp::Ordering::Less => {}
                    std::cmp::Ordering::Equal => *label = first as Label,
                    std::cmp::Ordering::Greater => *label -= 1,
                }
            }
        }
    }
}
