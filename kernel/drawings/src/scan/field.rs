//! A value for each pixel.

use parry3d_f64::glamx::Vec3;
use tracestitch_curve::Point;

/// Red, green and blue, from 0 to 255.
pub(super) type Colour = Vec3;

pub(super) struct Field<T> {
    pub width: usize,
    pub height: usize,
    pub values: Vec<T>,
}

impl<T: Copy> Field<T> {
    pub fn new(width: usize, height: usize, mut value: impl FnMut(usize, usize) -> T) -> Self {
        let mut values = Vec::with_capacity(width * height);
        (0..height).for_each(|y| values.extend((0..width).map(|x| value(x, y))));
        Self { width, height, values }
    }

    pub fn at(&self, x: usize, y: usize) -> T {
        self.values[y * self.width + x]
    }

    /// The indices of the pixels to the left, to the right, above and below. At the edge a pixel stands in itself.
    pub fn around(&self, index: usize) -> [usize; 4] {
        let (x, y) = (index % self.width, index / self.width);
        let (right, below) = (usize::from(x + 1 < self.width), usize::from(y + 1 < self.height));
        [index - x.min(1), index + right, index - y.min(1) * self.width, index + below * self.width]
    }

    /// Whether a pixel is in the outer tenth, where scanners show their frame.
    pub fn is_marginal(&self, index: usize) -> bool {
        let near_end = |at: usize, length: usize| at.min(length - 1 - at) * 10 < length;
        near_end(index % self.width, self.width) || near_end(index / self.width, self.height)
    }
}

impl Field<Colour> {
    /// A blur of about one pixel.
    pub fn blurred(self) -> Self {
        let pass = |field: Self, across: usize, down: usize| {
            let tap = |x: usize, y: usize, k: usize| {
                let shifted =
                    |at: usize, by: usize, length: usize| (at + k * by).saturating_sub(2 * by).min(length - 1);
                field.at(shifted(x, across, field.width), shifted(y, down, field.height))
            };
            Self::new(field.width, field.height, |x, y| {
                (tap(x, y, 0) + tap(x, y, 4) + (tap(x, y, 1) + tap(x, y, 3)) * 4.0 + tap(x, y, 2) * 6.0) / 16.0
            })
        };
        pass(pass(self, 1, 0), 0, 1)
    }
}

/// The colour between pixels, whose centres are at half numbers.
pub(super) fn interpolated(at: Point, width: usize, height: usize, pixel: impl Fn(usize, usize) -> Colour) -> Colour {
    let split = |at: f64, length: usize| {
        let at = (at - 0.5).clamp(0.0, (length - 1) as f64);
        (at as usize, (at as usize + 1).min(length - 1), (at - (at as usize) as f64) as f32)
    };
    let ((left, right, across), (top, bottom, down)) = (split(at.x, width), split(at.y, height));
    pixel(left, top).lerp(pixel(right, top), across).lerp(pixel(left, bottom).lerp(pixel(right, bottom), across), down)
}
