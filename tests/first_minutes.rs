//! The lesson, the examples and the ways of looking, in the real window.

mod desktop;

use std::process::Command;

use desktop::{Desktop, Paint, Picture, Point};

/// Whether the bar of the card at the canvas's left is this full, in quarters.
fn has_progress(picture: &Picture, quarters: u8) -> bool {
    let is_lit =
        |quarter: u8| picture.paint([101.0 + 67.0 * (f64::from(quarter) + 0.5), 150.0]) == Some(Paint::Selection);
    (0..4).all(|quarter| is_lit(quarter) == (quarter < quarters))
}

#[test]
fn the_lesson_waits_for_each_step_and_is_offered_once() {
    let folder = tempfile::tempdir().unwrap();
    let desktop = Desktop::open(folder.path(), &[]);
    desktop.wait_to_see("the offer", |picture| picture.paint([100.0, 122.0]) == Some(Paint::Selection));
    desktop.click([180.0, 122.0]);
    desktop.wait_to_see("two guides apart", |picture| {
        picture.extent(Paint::Guide)[1][0] > 850.0 && picture.count(Paint::Intersection) == 0
    });
    desktop.wait_to_see("the Move tool", |picture| picture.colour([12.0, 270.0]) != picture.colour([3.0, 270.0]));
    desktop.drag(1, &[[780.0, 520.0], [680.0, 520.0], [510.0, 520.0]]);
    desktop.wait_to_see("the second step", |picture| has_progress(picture, 1));

    desktop.drag(1, &[[350.0, 420.0], [600.0, 420.0], [600.0, 500.0], [350.0, 500.0], [350.0, 422.0]]);
    desktop.wait_to_see("the third step", |picture| has_progress(picture, 2));
    desktop.keys("k");
    desktop.wait_to_see("the fourth step", |picture| has_progress(picture, 3));
    desktop.keys("ctrl+e");
    desktop.wait_for_dialog(true);
    desktop.enter("first");
    desktop.wait_to_see("the end", |picture| has_progress(picture, 4));

    let measures = tracestitch_model::info(&folder.path().join("first.off")).unwrap().fields;
    assert_eq!([&measures["components"], &measures["non_manifold_edges"]], [1, 0]);
    let settings = std::fs::read_to_string(folder.path().join("home/tracestitch/settings.toml")).unwrap();
    assert!(settings.contains("lesson_offered = true"), "{settings}");
}

#[test]
fn an_example_from_the_menu_is_made_step_by_step_as_its_script_says() {
    let folder = tempfile::tempdir().unwrap();
    let desktop = Desktop::open(folder.path(), &[]);
    let closed = desktop.picture().colour([800.0, 88.0]);
    desktop.click([738.0, 20.0]);
    desktop.wait_to_see("the menu", |picture| picture.colour([800.0, 88.0]) != closed);
    desktop.click([780.0, 88.0]);
    let is_playing = |picture: &Picture| picture.paint([103.0, 150.0]) == Some(Paint::Selection);
    desktop.wait_to_see("the first steps", is_playing);
    desktop.click([300.0, 174.0]);
    desktop.wait_to_see("the bottle", |picture| !is_playing(picture) && picture.count(Paint::Object) > 10_000);

    desktop.keys("ctrl+s");
    desktop.wait_for_dialog(true);
    desktop.enter("played");
    desktop.wait_for("the document", |_| folder.path().join("played.stitch").exists());
    let mut session = tracestitch_model::Session::default();
    let script = tracestitch_model::Script::read("assets/examples/bottle.trace".as_ref()).unwrap();
    script.commands().for_each(|line| _ = session.run(&line.unwrap().1).unwrap());
    session.run_line(&format!("save {:?}", folder.path().join("run.stitch"))).unwrap();
    let measured = |name: &str| tracestitch_model::info(&folder.path().join(name)).unwrap().fields;
    desktop.wait_for("the last step", |desktop| {
        desktop.keys("ctrl+s");
        measured("played.stitch") == measured("run.stitch")
    });
}

#[test]
fn the_view_has_stereo_stripes_and_a_light_theme_and_is_saved_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let script = "sphere 10 at (0 -40 12) as near\nsphere 10 at (0 40 -12) as far\nguide near far\nview front\n";
    std::fs::write(folder.path().join("scene.trace"), script).unwrap();
    let desktop = Desktop::open_until(folder.path(), &[&"scene.trace"], |picture| {
        let [low, high] = picture.extent(Paint::Guide);
        high[1] - low[1] > 650.0 && high[0] - low[0] < 400.0
    });
    desktop.xdotool("mousemove 0 0");

    desktop.ask_for("side by side");
    let left_edge = |picture: &Picture, from: f64, y: f64| {
        (0..500).map(f64::from).find(|x| picture.paint([from + x, y]) == Some(Paint::Guide))
    };
    let disparity = |picture: &Picture, y| Some(left_edge(picture, 596.0, y)? - left_edge(picture, 76.0, y)?);
    // The balls are 40 from the target, and 9 pixels show a unit.
    desktop.wait_to_see("the near ball to the left for the right eye, and the far one to the right", |picture| {
        matches!((disparity(picture, 342.0), disparity(picture, 566.0)), (Some(-14.0..-10.0), Some(10.0..14.0)))
    });

    let across = |picture: &Picture| Vec::from_iter((380..820).map(|x| picture.colour([f64::from(x), 250.0])));
    desktop.ask_for("anaglyph");
    desktop.wait_to_see("a red and a cyan fringe", |picture| {
        let row = across(picture);
        row.iter().any(|&[red, _, blue]| red < 65 && blue > 140)
            && row.iter().any(|&[red, green, _]| red > green.saturating_add(8))
    });

    desktop.ask_for("stereo off");
    desktop.ask_for("zebra");
    desktop.ask_for("light theme");
    let down = (110..400).map(|y| [596.0, f64::from(y)]).collect::<Vec<Point>>();
    let screen = desktop.wait_to_see("stripes on a light backdrop", |picture| {
        let is_dark = Vec::from_iter(down.iter().map(|&point| picture.colour(point)[2] < 100));
        is_dark.windows(2).filter(|pair| pair[0] != pair[1]).count() > 12 && picture.colour([200.0, 300.0])[0] > 200
    });

    desktop.keys("F12");
    desktop.wait_for_dialog(true);
    desktop.enter("view");
    let file = folder.path().join("view.png");
    desktop.wait_for("the picture", |_| file.exists());
    let saved = Command::new("convert").arg(file).args(["-depth", "8", "rgb:-"]).output().unwrap().stdout;
    let saved_at = |[x, y]: Point| saved.as_chunks::<3>().0[(y as usize - 40) * 1040 + x as usize - 76];
    assert_eq!(saved.len(), 1040 * 828 * 3);
    assert!(down.iter().all(|&point| saved_at(point) == screen.colour(point)));
    assert_ne!(saved_at([94.0, 70.0]), screen.colour([94.0, 70.0]), "the tool's bar is left out");
}
