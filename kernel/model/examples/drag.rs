//! Times the steps of a drag. `benches/drag.py` runs it beside SolveSpace's solver.
//!
//! Standard input is a script whose last line is a `pull`. The output is one JSON object, with times in milliseconds.

use std::error::Error;
use std::time::Instant;

use serde_json::json;
use tracestitch_model::Session;
use tracestitch_model::constraints::{ElementName, Pulling};

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), 1e3 * start.elapsed().as_secs_f64())
}

fn main() -> Result<(), Box<dyn Error>> {
    let script = std::io::read_to_string(std::io::stdin())?;
    let (sketch, pull) = script.trim_end().rsplit_once('\n').ok_or("give a sketch, and then a `pull`")?;
    let mut session = Session::default();
    for line in sketch.lines() {
        session.run_line(line)?;
    }
    let mut words = pull.split([' ', '(', ')']).filter(|word| !word.is_empty()).skip(1);
    let document = session.document();
    let point = document.find_element(&ElementName(words.next().ok_or("the `pull` has no point")?.into()))?;
    let path: Vec<f64> = words.map(str::parse).collect::<Result<_, _>>()?;

    let (pulling, start) = timed(|| Pulling::new(document, point));
    let (mut pulling, mut steps, mut places, mut last) = (pulling?, Vec::new(), Vec::new(), None);
    for &[x, y] in path.as_chunks().0 {
        // The solving, and the document that the picture is made from.
        let (after, step) = timed(|| {
            pulling.step((x, y).into());
            pulling.preview(document)
        });
        let place = last.insert(after?).paper().point(point).ok_or("the point is gone")?;
        places.push([place.x, place.y]);
        steps.push(step);
    }
    let last = last.ok_or("the `pull` has no path")?;
    let points: Vec<[f64; 2]> =
        last.drawings().flat_map(|(_, it)| it.nodes()).map(|it| [it.point.x, it.point.y]).collect();
    println!("{}", json!({ "start": start, "steps": steps, "places": places, "points": points }));
    Ok(())
}
