//! From logical coordinates to the device: the world transform, then the window onto the viewport.

use crate::geometry::{Affine, Point, Vec2};

/// The device that a file was recorded for.
#[derive(Clone, Copy, Debug)]
pub struct Device {
    /// The size of a pixel in millimetres.
    pub pixel: Vec2,
    /// Its width and height in pixels.
    pub size: Vec2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MapMode {
    /// A unit is a pixel, and y is down.
    Text,
    /// A unit is so many millimetres, and y is up.
    Metric(f64),
    /// The window fits the viewport, with units of the same length along both axes.
    Isotropic,
    Anisotropic,
}

impl MapMode {
    pub fn of(code: u32) -> Option<Self> {
        Some(match code {
            1 => Self::Text,
            2..=6 => Self::Metric([0.1, 0.01, 0.254, 0.0254, 25.4 / 1440.0][code as usize - 2]),
            7 => Self::Isotropic,
            8 => Self::Anisotropic,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Mapping {
    pub world: Affine,
    pub window_origin: Point,
    pub viewport_origin: Point,
    window: Vec2,
    viewport: Vec2,
    mode: MapMode,
    device: Device,
}

const ONE_TO_ONE: Vec2 = Vec2::new(1.0, 1.0);

fn times(a: Vec2, b: Vec2) -> Vec2 {
    Vec2::new(a.x * b.x, a.y * b.y)
}

fn over(a: Vec2, b: Vec2) -> Vec2 {
    Vec2::new(a.x / b.x, a.y / b.y)
}

impl Mapping {
    pub fn new(device: Device) -> Self {
        Self {
            world: Affine::IDENTITY,
            window_origin: Point::ZERO,
            viewport_origin: Point::ZERO,
            window: ONE_TO_ONE,
            viewport: ONE_TO_ONE,
            mode: MapMode::Text,
            device,
        }
    }

    pub fn set_mode(&mut self, mode: MapMode) {
        let Device { pixel, size } = self.device;
        let metric = |unit: f64| (times(size, pixel) / unit, Vec2::new(size.x, -size.y));
        (self.window, self.viewport) = match mode {
            MapMode::Text => (ONE_TO_ONE, ONE_TO_ONE),
            MapMode::Metric(unit) => metric(unit),
            MapMode::Isotropic if self.mode != mode => metric(0.1),
            _ => (self.window, self.viewport),
        };
        self.mode = mode;
    }

    /// As [`Mapping::set_mode`], but a scalable mode keeps the extents that the player of a WMF set.
    pub fn set_mode_in_frame(&mut self, mode: MapMode) {
        if mode == MapMode::Isotropic { self.mode = mode } else { self.set_mode(mode) }
    }

    /// Only the scalable modes have extents to set, and no extent can be zero.
    fn accepts(&self, extent: Vec2) -> bool {
        matches!(self.mode, MapMode::Isotropic | MapMode::Anisotropic) && extent.x.is_normal() && extent.y.is_normal()
    }

    pub fn set_window(&mut self, extent: Vec2) {
        if self.accepts(extent) {
            self.window = extent;
        }
    }

    pub fn set_viewport(&mut self, extent: Vec2) {
        if self.accepts(extent) {
            self.viewport = extent;
        }
    }

    pub fn scale_window(&mut self, factors: Vec2) {
        self.set_window(times(self.window, factors));
    }

    pub fn scale_viewport(&mut self, factors: Vec2) {
        self.set_viewport(times(self.viewport, factors));
    }

    /// Pixels for each unit of the window.
    fn scale(&self) -> Vec2 {
        let scale = over(self.viewport, self.window);
        if self.mode != MapMode::Isotropic {
            return scale;
        }
        let lengths = times(scale, self.device.pixel);
        let least = lengths.x.abs().min(lengths.y.abs());
        over(Vec2::new(least.copysign(scale.x), least.copysign(scale.y)), self.device.pixel)
    }

    pub fn device_from_logical(&self) -> Affine {
        let scale = self.scale();
        Affine::translate(self.viewport_origin.to_vec2())
            * Affine::scale_non_uniform(scale.x, scale.y)
            * Affine::translate(-self.window_origin.to_vec2())
            * self.world
    }

    pub fn sheet_from_device(&self) -> Affine {
        Affine::scale_non_uniform(self.device.pixel.x, self.device.pixel.y)
    }

    /// Millimetres for each unit of a pen's width, which the window scales as it does x.
    pub fn pen_scale(&self) -> f64 {
        (self.scale().x * self.device.pixel.x).abs() * self.world.determinant().abs().sqrt()
    }
}
