//! What a reader has gathered so far, and the limits on that.

use std::collections::BTreeMap;

use tracestitch_curve::{Curve, Drawing, Segment};

use crate::{Fault, Imported, Repeats, Scale, chain};

const MOST_SEGMENTS: usize = 200_000;
/// Elements visited and numbers read, copies included. It stops a small file that multiplies itself.
const MOST_WORK: usize = 5_000_000;
const MOST_KINDS_NAMED: usize = 12;

#[derive(Default)]
pub(crate) struct Harvest {
    pub curves: Vec<Curve>,
    pub warnings: Vec<String>,
    skipped: BTreeMap<String, usize>,
    segments: usize,
    work: usize,
}

impl Harvest {
    pub fn add(&mut self, curve: Curve) -> Result<(), Fault> {
        curve.check().map_err(|bad| bad.to_string())?;
        self.segments += curve.segments().len().max(1);
        self.curves.push(curve);
        self.check_room(0)
    }

    /// Adds a chain without its segments of no length, unless that leaves nothing.
    pub fn add_segments(&mut self, mut segments: Vec<Segment>, closed: bool) -> Result<(), Fault> {
        self.check_room(segments.len())?;
        let within = |segment: &Segment| [0.0, 0.5, 1.0].iter().all(|&t| segment.point(t).to_vec2().hypot() <= 1e50);
        if !segments.iter().all(within) {
            return Err("a coordinate is not a number between -1e50 and 1e50".into());
        }
        let bounds = segments.iter().map(Segment::bounds).reduce(|a, b| a.union(b));
        let rounding = tracestitch_curve::rounding(bounds.unwrap_or_default());
        segments.retain(|segment| segment.bounds().size().max_side() > rounding);
        Curve::from_segments(segments, closed).map_or(Ok(()), |curve| self.add(chain::plainest(curve)))
    }

    /// Refuses segments that would be too many before they are made.
    pub fn check_room(&self, segments: usize) -> Result<(), Fault> {
        if self.segments + segments > MOST_SEGMENTS {
            return Err(format!("it has more than the limit of {MOST_SEGMENTS} segments; simplify or split it").into());
        }
        Ok(())
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Fault> {
        self.work = self.work.saturating_add(work);
        if self.work > MOST_WORK {
            return Err(format!("with its copies it has more than the limit of {MOST_WORK} parts; split it").into());
        }
        Ok(())
    }

    pub fn skip(&mut self, what: &str) {
        let named = self.skipped.len() < MOST_KINDS_NAMED || self.skipped.contains_key(what);
        *self.skipped.entry(if named { what } else { "other" }.into()).or_default() += 1;
    }

    /// For a second pass, which goes on counting the work.
    pub fn forget_skipped(&mut self) {
        self.skipped.clear();
    }

    pub fn warn_once(&mut self, warning: &str) {
        if !self.warnings.iter().any(|given| given == warning) {
            self.warnings.push(warning.into());
        }
    }

    pub fn finish(mut self, scale: Scale, repeats: Repeats) -> Result<Imported, Fault> {
        let kinds: Vec<String> = self.skipped.iter().map(|(what, count)| format!("{what} ({count})")).collect();
        let skipped = (!kinds.is_empty()).then(|| format!("skipped {}", kinds.join(", ")));
        let Some(bounds) = self.curves.iter().map(Curve::bounds).reduce(|a, b| a.union(b)) else {
            let hint = skipped.map(|skipped| format!("; {skipped}. Convert those to outlines, or show them"));
            return Err(format!("it has no curves{}", hint.unwrap_or_default()).into());
        };
        self.warnings.extend(skipped);
        let (single, repeated) = chain::without_repeats(&self.curves, bounds);
        match (repeats, repeated) {
            (_, 0) => {}
            (Repeats::Drop, _) => self.curves = single,
            (Repeats::Keep, _) => self.warnings.push(format!(
                "draws some segments again ({repeated}), which keeps outlines from joining; `import` with `tidy` drops those"
            )),
        }
        Ok(Imported { drawing: Drawing::new(chain::joined(self.curves, bounds)), scale, warnings: self.warnings })
    }
}
