//! Surfaces from curves, against areas and volumes known from geometry.

use std::f64::consts::{PI, TAU};

use tracestitch_mesh::sweep::{self, Chain, Ends, Path, Section, SweepError, Transition};
use tracestitch_mesh::{DVec2, DVec3, Mesh, Pose, Surface, measure, shape};

fn chain(points: &[(f64, f64)], closed: bool) -> Chain {
    Chain { points: points.iter().map(|&point| point.into()).collect(), closed }
}

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Chain {
    chain(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)], true)
}

fn circle(x: f64, y: f64, radius: f64) -> Chain {
    let point = |k: u32| DVec2::new(x, y) + DVec2::from_angle(f64::from(k) * TAU / 180.0) * radius;
    Chain { points: (0..180).map(point).collect(), closed: true }
}

fn reversed(mut chain: Chain) -> Chain {
    chain.points.reverse();
    chain
}

fn level(chain: Chain, z: f64) -> Section {
    Section { chain, frame: Pose::from_translation(DVec3::Z * z) }
}

#[track_caller]
fn assert_solid(mesh: &Mesh, volume: f64, slack: f64) {
    assert_eq!(measure::validate(mesh), Ok(()));
    assert_eq!(measure::borders(mesh).count(), 0);
    let found = measure::volume(mesh, &Pose::IDENTITY);
    assert!((found / volume - 1.0).abs() < slack, "{found} is not {volume}");
}

#[track_caller]
fn assert_sound(mesh: Mesh) {
    assert_eq!(shape::check(&Surface::from(mesh).placed(Pose::IDENTITY)), shape::Faults::default());
}

#[test]
fn holes_and_islands_alternate_whichever_way_they_run() {
    for turned in 0..16 {
        let nest = [10.0, 8.0, 5.0, 1.0].into_iter().enumerate().map(|(k, side)| {
            let square = rectangle(-side / 2.0, -side / 2.0, side, side);
            if turned >> k & 1 == 1 { reversed(square) } else { square }
        });
        let chains = nest.chain([rectangle(20.0, 0.0, 2.0, 1.0)]).collect();
        let mesh = sweep::extrude(chains, if turned % 3 == 0 { -3.0 } else { 3.0 }, Ends::Capped).unwrap();
        assert_solid(&mesh, 3.0 * (100.0 - 64.0 + 25.0 - 1.0 + 2.0), 1e-14);
        assert_eq!(measure::components(&mesh), 3);
        assert_sound(mesh);
    }
}

#[test]
fn crossing_outlines_get_walls_but_no_caps() {
    let chains = vec![rectangle(0.0, 0.0, 2.0, 2.0), rectangle(1.0, 1.0, 2.0, 2.0)];
    assert_eq!(sweep::extrude(chains.clone(), 1.0, Ends::Capped), Err(SweepError::Tangled(DVec2::new(2.0, 1.0))));
    assert_eq!(measure::area(&sweep::extrude(chains, 1.0, Ends::Open).unwrap(), &Pose::IDENTITY), 16.0);
    let line = chain(&[(0.0, 0.0), (1.0, 0.0)], false);
    assert_eq!(sweep::extrude(vec![line], 1.0, Ends::Capped), Err(SweepError::NothingToCap));
    assert_eq!(sweep::extrude(vec![chain(&[(1.0, 1.0); 3], true)], 1.0, Ends::Open), Err(SweepError::Empty));
}

#[test]
fn revolved_profiles_obey_pappus() {
    let cases = [
        (vec![rectangle(0.0, 0.0, 2.0, 5.0)], 20.0 * PI),
        (vec![chain(&[(0.0, 3.0), (2.0, 0.0), (0.0, 0.0)], false)], 4.0 * PI),
        (vec![rectangle(0.0, 0.0, 4.0, 4.0), rectangle(1.0, 1.0, 1.0, 1.0)], 61.0 * PI),
        (vec![chain(&[(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 2.0), (0.0, 2.0)], true)], 2.0 / 3.0 * PI),
        (vec![chain(&[(0.0, 0.0), (1.0, -1.0), (1.0, 1.0)], true)], 4.0 / 3.0 * PI),
        (vec![circle(3.0, 0.0, 1.0)], 6.0 * PI * PI),
        (vec![circle(0.0, 0.0, 2.0), circle(0.0, 0.0, 1.0)], 28.0 / 3.0 * PI),
    ];
    for (chains, volume) in cases {
        for degrees in [360.0, -360.0, 180.0, -37.0, 300.0] {
            let mesh = sweep::revolve(chains.clone(), degrees, Ends::Capped, 1e-4).unwrap().mesh;
            assert_solid(&mesh, volume * degrees.abs() / 360.0, 6e-4);
        }
    }
    let quarter = sweep::revolve(vec![rectangle(-1.0, 0.0, 3.0, 1.0)], 90.0, Ends::Capped, 1e-3).unwrap();
    assert!(quarter.clipped);
    assert_eq!(quarter.mesh.bounds(&Pose::IDENTITY).min, DVec3::new(0.0, 0.0, -2.0));
    assert_sound(quarter.mesh);
}

#[test]
fn what_cannot_be_revolved_is_refused() {
    let revolve = |chain, tolerance| sweep::revolve(vec![chain], 360.0, Ends::Open, tolerance).err();
    assert_eq!(revolve(chain(&[(0.0, 0.0), (0.0, 1.0)], false), 0.1), Some(SweepError::OnAxis));
    assert_eq!(revolve(circle(3.0, 0.0, 1.0), 1e-300), Some(SweepError::TooFine));
}

#[test]
fn a_centred_profile_sweeps_its_area_times_the_length() {
    let tube = || vec![rectangle(-1.0, -1.0, 2.0, 2.0), rectangle(-0.5, -0.5, 1.0, 1.0)];
    let sweep = |chain, tangents| sweep::along(tube(), Path { chain, tangents }, Ends::Capped);
    let zigzag = chain(&[(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (18.0, 4.0)], false);
    let mitred = sweep(zigzag, [DVec2::X, DVec2::new(0.8, -0.6)]).unwrap();
    assert_solid(&mitred.mesh, 90.0, 1e-14);
    assert_sound(mitred.mesh);
    assert_solid(&sweep(reversed(circle(0.0, 0.0, 5.0)), [DVec2::Y; 2]).unwrap().mesh, 30.0 * PI, 1e-4);

    let mut half = circle(0.0, 0.0, 20.0);
    half.points.truncate(91);
    let frame = sweep(half, [DVec2::Y; 2]).unwrap();
    assert_eq!(frame.fold, None);
    assert_solid(&frame.mesh, 3.0 * (20.0 * PI + 40.0), 1e-3);
    assert_sound(frame.mesh);

    assert!(sweep(circle(0.0, 0.0, 0.9), [DVec2::Y; 2]).unwrap().fold.is_some());
    let back = chain(&[(0.0, 0.0), (9.0, 0.0), (1.0, 0.1)], false);
    assert_eq!(sweep(back, [DVec2::X; 2]).err(), Some(SweepError::Cusp(DVec2::new(9.0, 0.0))));
}

#[test]
fn lofts_hold_the_volumes_of_prismatoids() {
    let loft = |sections, transition| sweep::loft(sections, transition, Ends::Capped, 1e-4).unwrap();
    let square = |side: f64| rectangle(-side / 2.0, -side / 2.0, side, side);
    let frustum = loft(vec![level(square(4.0), 3.0), level(reversed(square(2.0)), 0.0)], Transition::Smooth);
    assert_solid(&frustum, 28.0, 1e-14);
    assert_eq!(frustum.face_count(), 12);

    let apex = |z| level(chain(&[(0.0, 0.0)], false), z);
    let spindle = || vec![apex(-1.0), level(square(2.0), 0.0), apex(1.0)];
    assert_solid(&loft(spindle(), Transition::Straight), 8.0 / 3.0, 1e-14);
    assert_solid(&loft(spindle(), Transition::Smooth), 4.0 * 16.0 / 15.0, 3e-4);

    let wedge = vec![level(rectangle(0.0, 0.0, 10.0, 1.0), 0.0), level(rectangle(0.0, 0.0, 1.0, 10.0), 6.0)];
    assert_solid(&loft(wedge, Transition::Straight), 10.0 + 4.0 * 30.25 + 10.0, 1e-14);

    let turned = Section { chain: square(2.0), frame: level(square(2.0), 6.0).frame * Pose::from_rotation_z(0.5) };
    let twisted = loft(vec![level(square(2.0), 0.0), turned], Transition::Straight);
    assert_solid(&twisted, 8.0 + 16.0 * 0.25_f64.cos().powi(2), 1e-4);
}

#[test]
fn a_square_lofts_into_a_circle_and_keeps_its_corners() {
    let mut round = reversed(circle(0.0, 0.0, 1.0));
    round.points.rotate_left(71);
    let sections = vec![level(round, 0.0), level(rectangle(-1.0, -1.0, 2.0, 2.0), 1.0)];
    let mesh = sweep::loft(sections, Transition::Smooth, Ends::Capped, 1e-3).unwrap();
    // The mixed area of a unit circle and its square, matched by length, is 8 √2 / π.
    assert_solid(&mesh, (PI + 4.0 + 8.0 * 2.0_f64.sqrt() / PI) / 3.0, 3e-4);
    assert!(mesh.vertices().any(|vertex| mesh.position(vertex) == DVec3::ONE));
    assert_sound(mesh);
}

#[test]
fn open_sections_are_turned_to_run_the_same_way() {
    let line = || chain(&[(0.0, 0.0), (4.0, 0.0)], false);
    let loft = |second| sweep::loft(vec![level(line(), 0.0), second], Transition::Smooth, Ends::Open, 1e-4);
    assert_eq!(measure::area(&loft(level(reversed(line()), 2.0)).unwrap(), &Pose::IDENTITY), 8.0);
    assert_eq!(loft(level(line(), 0.0)), Err(SweepError::Coincident));
    assert_eq!(loft(level(circle(0.0, 0.0, 1.0), 1.0)), Err(SweepError::Mixed));
}

#[test]
fn random_stars_give_valid_solids() {
    let mut dice = fastrand::Rng::with_seed(4);
    for _ in 0..60 {
        let mut star = |x: f64| {
            let count = dice.u32(4..14);
            let point = |k| DVec2::from_angle(f64::from(k) * TAU / f64::from(count)) * f64::from(dice.u8(1..5));
            Chain { points: (0..count).map(point).map(|point| point + DVec2::X * x).collect(), closed: true }
        };
        let meshes = [
            sweep::extrude(vec![star(0.0), star(9.0)], 1.0, Ends::Capped),
            sweep::revolve(vec![star(1.0)], 360.0, Ends::Open, 0.1).map(|revolved| revolved.mesh),
            sweep::revolve(vec![star(2.0)], 100.0, Ends::Capped, 0.1).map(|revolved| revolved.mesh),
            sweep::loft([0.0, 5.0, 7.0].map(|z| level(star(0.0), z)).into(), Transition::Smooth, Ends::Capped, 0.1),
        ];
        for mesh in meshes.map(Result::unwrap) {
            assert_eq!((measure::validate(&mesh), measure::borders(&mesh).count()), (Ok(()), 0));
            assert!(measure::volume(&mesh, &Pose::IDENTITY) > 0.0);
        }
    }
}
