//! Times what the window does for one pen sample: snap, hit and preview. `benches/compare.py` runs it on a mesh file.

use std::time::Instant;

use tracestitch_mesh::{DVec2, View, pen};
use tracestitch_model::{Command, Session};

const SAMPLES: u32 = 5000;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::args_os().nth(1).ok_or("give a mesh file")?;
    let mut session = Session::default();
    session.run(&Command::for_file(file.as_ref()))?;
    let guides = [session.document().placed(session.document().objects()[0].id)];
    let (centre, size) = (guides[0].bounds.centre(), guides[0].bounds.diagonal());
    let view = View { origin: centre, eye_distance: Some(2.0 * size), ..View::RIGHT };
    // With the model 1000 pixels across, the pen moves about 7 pixels a sample and snaps within 10.
    let point = |sample: u32| DVec2::from_angle(f64::from(sample) * 0.05) * size * (0.05 + 4e-5 * f64::from(sample));
    let time = |sample: u32| {
        let (start, to) = (Instant::now(), point(sample));
        let snap = pen::snap(&guides, &view, to, 0.01 * size, &[]);
        std::hint::black_box((snap, pen::hit(&guides, &view, to), pen::path(&guides, &view, &[point(sample - 1), to])));
        start.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = (1..=SAMPLES).map(time).collect();
    times.sort_by(f64::total_cmp);
    println!(r#"{{"median": {}, "p99": {}}}"#, times[times.len() / 2], times[times.len() * 99 / 100]);
    Ok(())
}
