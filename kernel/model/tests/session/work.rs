//! A seeded stretch of work with every kind of command, and a way to tell two documents apart.

use std::path::Path;

use fastrand::Rng;
use tracestitch_model::{Command, Session};

use crate::within;

/// `A` and `B` are surfaces, `C` is a drawing and `N` a number. Commands joined by `;` are one step, as in the window.
#[rustfmt::skip]
const STEPS: [&str; 38] = [
    "import MESH as A; guide A", "import MESH as A; guide A", "block (N 3 2) as A; guide A", "sphere 2 segments 6 as A",
    "delete A", "move A (N 0 0)", "turn A z N", "hide A", "show A", "union A B", "view front", "view top", "view iso",
    "trace (-N -1) (1 -0.7) (0.1 N) close", "brush 0.4 (0 0) (N 0.5)", "erase", "keep", "measure A", "query area A",
    "rectangle (0 0) (N 2) as C", "extrude C N caps", "scale C N", "constrain length C.s1 = N", "layer new", "units cm",
    "tag add (N 1)", "sketch (0 0 0) (N 0.02 100) (5 0.1 200); view top", "choose 2",
    "undo", "undo", "undo", "redo", "redo", "new", "save DOCUMENT", "save DOCUMENT", "open DOCUMENT", "export OUT A",
];

pub const MESH: &str = "scan.off";
pub const DOCUMENT: &str = "work.stitch";

pub struct Work<'a> {
    pub session: Session,
    random: Rng,
    folder: &'a Path,
}

impl<'a> Work<'a> {
    pub fn new(seed: u64, folder: &'a Path) -> Self {
        std::fs::write(folder.join(MESH), include_str!("../samples/version-2.off")).unwrap();
        Self { session: Session::default(), random: Rng::with_seed(seed), folder }
    }

    /// Tries steps until one works.
    pub fn step(&mut self) {
        while !self.attempt() {}
    }

    fn attempt(&mut self) -> bool {
        let random = &mut self.random;
        let mut text = STEPS[random.usize(..STEPS.len())].to_owned();
        for (blank, file) in [("MESH", MESH), ("DOCUMENT", DOCUMENT), ("OUT", "out.ply")] {
            text = text.replace(blank, &format!("<{file}>"));
        }
        let [a, b] = [(); 2].map(|()| random.char('a'..='c').to_string());
        text = text.replace('A', &a).replace('B', &b).replace('C', "d").replace('N', &(0.5 + random.f64()).to_string());
        if let Some((start, (file, end))) = text.split_once('<').and_then(|(a, rest)| Some((a, rest.split_once('>')?)))
        {
            text = [start, &within(self.folder, file), end].concat();
        }
        match &Vec::from_iter(text.split(';').map(|line| line.parse::<Command>().expect(line)))[..] {
            [alone] => self.session.run(alone).is_ok(),
            several => self.session.run_as_one(several).is_ok(),
        }
    }
}

/// All that a user can see of a document, without the ids that depend on how it came about.
pub fn likeness(session: &Session) -> Vec<String> {
    let document = session.document();
    let constraints = document.constraints().iter().map(|entry| (entry.number, entry.constraint.sigma));
    let mut lines = vec![format!("{:?} {:?} {:?}", document.view(), document.layout(), Vec::from_iter(constraints))];
    for object in document.objects() {
        let (mesh, is_live) = (document.surface(object.id), document.recipe(object.id).is_some());
        let looks = (&object.name, object.role, object.hidden, object.pose, object.layer, is_live);
        let area = |selected: bool| {
            let faces = mesh.faces().filter(|&face| mesh.is_selected(face) == selected);
            faces.map(|face| mesh.area_vector(face).length()).fold(0.0, |sum, area| sum + area)
        };
        let (drawing, coloured) = (document.drawing(object.id), mesh.has_colours());
        lines.push(format!("{looks:?} {drawing:?} {coloured} {:.9} {:.9}", area(true), area(false)));
    }
    lines
}
