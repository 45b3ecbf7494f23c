//! Runs every example, and checks what it leaves in view.

use std::path::Path;

use tracestitch_mesh::measure;
use tracestitch_model::{Script, Session};

/// Each example, the size of all that it shows, and how many of those objects are solids.
const EXAMPLES: &[(&str, [f64; 3], usize)] = &[
    ("bottle", [89.0, 47.0, 168.0], 2),
    ("bumper", [1816.0, 649.0, 456.0], 1),
    ("flower", [123.0, 210.0, 0.0], 0),
    ("guitar", [985.0, 800.0, 100.0], 1),
    ("lamp", [210.0, 210.0, 275.0], 2),
    ("leaf", [148.0, 64.0, 25.0], 1),
    ("lettering", [262.0, 23.0, 78.0], 1),
    ("mask", [152.0, 88.0, 89.0], 1),
    ("parcel", [75.0, 52.0, 0.0], 0),
    ("spatula", [301.0, 78.0, 41.0], 1),
    ("sunglasses", [152.0, 155.0, 50.0], 3),
    ("sword", [584.0, 156.0, 0.0], 0),
    ("three-guides", [149.0, 59.0, 26.0], 1),
    ("torus", [115.0, 115.0, 35.0], 1),
    ("wheel", [644.0, 223.0, 644.0], 2),
];

fn folder() -> &'static Path {
    concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/examples").as_ref()
}

#[test]
fn every_example_is_listed_and_has_a_picture() {
    assert_eq!(folder().read_dir().unwrap().count(), EXAMPLES.len());
    let page = std::fs::read_to_string(folder().join("../../docs/gallery.md")).unwrap();
    for (name, ..) in EXAMPLES {
        let picture = format!("images/gallery/{name}.jpg");
        assert!(page.contains(&picture) && folder().join("../../docs").join(picture).exists(), "{name}");
    }
}

#[test]
fn every_example_makes_sound_models_of_its_size() {
    for &(name, size, solids) in EXAMPLES {
        let (mut session, script) =
            (Session::default(), Script::read(&folder().join(format!("{name}.trace"))).unwrap());
        for (line, command) in script.commands().map(Result::unwrap) {
            session.run(&command).unwrap_or_else(|error| panic!("{name}:{line}: {error}"));
        }
        let document = session.document();
        let shown = Vec::from_iter(document.objects().iter().filter(|object| !object.hidden).cloned());
        let boxes = shown.iter().map(|object| document.bounds(object.id)).map(|bounds| (bounds.min, bounds.max));
        let (low, high) = boxes.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap();
        assert!((high - low).abs_diff_eq(size.into(), 1.0), "{name} measures {}", high - low);

        let surfaces = Vec::from_iter(shown.iter().filter(|object| object.layer.is_none()));
        surfaces.iter().for_each(|it| assert_eq!(measure::validate(document.surface(it.id)), Ok(()), "{name}"));
        assert_eq!(surfaces.len(), solids, "{name}");
        for object in surfaces {
            let checked = session.run_line(&format!("check {}", object.name)).unwrap();
            assert_eq!(checked.fields["printable"], true, "{name}: {checked}");
        }
    }
}
