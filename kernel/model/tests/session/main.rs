//! Drives a session through its command language, as a script does.

#[path = "../common/mod.rs"]
mod common;

mod arrivals;
mod colours;
mod file_order;
mod history;
mod journal;
mod language;
mod mesh_files;
mod mutations;
mod objects;
mod reference;
mod shaping;
mod shaping_scans;
mod stitch_files;
mod work;

use std::path::Path;

use tracestitch_model::{Script, Session};

use common::{assert_near, content, data, measured, refuse, rounds, run, session_after, within};

const SAMPLES: &str = "tests/samples";

fn session_of_script(path: &Path) -> Session {
    let (script, mut session) = (Script::read(path).unwrap(), Session::default());
    script.commands().map(Result::unwrap).for_each(|(_, command)| _ = session.run(&command).expect("the script runs"));
    session
}

fn names(session: &Session) -> Vec<&str> {
    session.document().objects().iter().map(|object| object.name.as_str()).collect()
}
