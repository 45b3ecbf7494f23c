use tracestitch_sketch::*;
fn main() {
    for line in std::io::stdin().lines() {
        let points: Vec<[f64; 3]> = serde_json::from_str(&line.unwrap()).unwrap();
        let samples: Vec<_> = points.into_iter().map(|[x, y, ms]| Sample { point: (x, y).into(), ms }).collect();
        let stroke = Stroke::new(&samples).unwrap();
        let Candidate::Draw(shape) = stroke.candidates(&[], Hints::default()).swap_remove(0) else { panic!() };
        let path: Vec<_> = shape.curve.flatten(stroke.size() * 0.003).iter().map(|p| [p.x, p.y]).collect();
        let aspect = if let Figure::Oval(o) = &shape.figure { o.radii.x / o.radii.y } else { 0.0 };
        println!("{}", serde_json::json!([shape.figure.kind().word(), shape.figure.corners(), aspect, path]));
    }
}
