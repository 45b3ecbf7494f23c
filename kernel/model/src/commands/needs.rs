//! Conditions under which commands apply, each with what to do when it does not hold.

use crate::Session;

pub type Need = Result<(), &'static str>;

pub const NO_SELECTION: &str = "nothing is selected; trace a loop, brush, or pick a region first";

pub fn object(session: &Session) -> Need {
    require(!session.document().objects().is_empty(), "there are no objects yet; import a mesh or create a shape")
}

pub fn two_objects(session: &Session) -> Need {
    require(session.document().objects().len() >= 2, "this needs two objects; import a mesh or create a shape")
}

pub fn drawing(session: &Session) -> Need {
    require(session.document().drawings().next().is_some(), "there is no drawing yet; draw a curve or import one")
}

pub fn guide(session: &Session) -> Need {
    require(session.document().shown_guides().next().is_some(), "no guide is shown; make one with `guide NAME`")
}

pub fn selection(session: &Session) -> Need {
    let document = session.document();
    let selected = document.shown_guides().any(|guide| document.surface(guide.id).selected_count() > 0);
    require(selected, NO_SELECTION)
}

pub fn require(holds: bool, otherwise: &'static str) -> Need {
    if holds { Ok(()) } else { Err(otherwise) }
}
