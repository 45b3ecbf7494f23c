//! Following the pen, with a bounded amount of work for each of its moves.
//!
//! Newton's method pulls and mends the equations at once. Alone, it would take a long move out of the few nearest links
//! of a chain, far beyond where they are linear. So each equation resists being turned: by the force in it, as a taut rope
//! does (the geometric stiffness of Tournier et al., 2015), and by the square of the move. A fast move then spreads over
//! many links, and a slow one moves as little as it can.

use super::descend::Goal;
use super::restore::TOLERANCE;
use super::system::{Bends, Row, System, largest, norm, scatter};

/// A misfit that cannot be seen, relative to the drawing's size.
const UNSEEN: f64 = 1e-6;

/// The most rounds of one stride, and those of them that pull. The rest only mend. Each factors the matrix.
const ROUNDS: usize = 6;
const PULLING_ROUNDS: usize = 3;

/// What a move may cost, which is about 4 ms. It is counted, not timed, so that a script makes the same moves.
/// The unit is an entry of the factors, and an unknown or a row costs 14.
const WORK: usize = 160_000;

/// The most moves that are made to catch up with the pen after it is lifted.
const MOST_MOVES: usize = 200;

/// About how far an equation is let turn in a stride, in radians for each round of a move.
const TURN: f64 = 0.1;

/// A frozen system on its way, and what earlier moves have shown of it.
pub struct Glide {
    system: System,
    rounds_a_move: usize,
    /// Where it started, and where the last good stride ended.
    start: Vec<f64>,
    reached: Vec<f64>,
    /// The longest pull that is tried at once.
    longest: f64,
    /// Whether the last stride was far from linear.
    was_bent: bool,
    /// Buckling is tried once for each place of the pen.
    has_buckled: bool,
    targets: Vec<(usize, f64)>,
    /// One that has used up the rounds of a move goes on in the next.
    stride: Option<Stride>,
}

/// One straight pull, which ends where the equations hold again.
struct Stride {
    aims: Vec<(usize, f64)>,
    length: f64,
    spans: Vec<(usize, f64)>,
    round: usize,
    is_bent: bool,
}

impl Glide {
    /// Takes what is nearly met as met, and freezes the rest, so that a drag starts where the drawing is.
    pub fn new(mut system: System) -> Self {
        system.freeze();
        system.restore(20);
        let rounds_a_move = (WORK / (system.ldlt.entries() + 14 * (system.x.len() + system.rows.len()))).clamp(1, 200);
        let (start, reached) = (system.x.clone(), system.x.clone());
        Self {
            system,
            rounds_a_move,
            start,
            reached,
            longest: 1.0,
            was_bent: false,
            has_buckled: false,
            targets: Vec::new(),
            stride: None,
        }
    }

    /// They meet the equations as exactly as the eye can tell.
    pub fn unknowns(&self) -> &[f64] {
        &self.reached
    }

    /// Moves some unknowns toward their targets. Returns whether they have come as near as they can.
    pub fn follow(&mut self, targets: &[(usize, f64)]) -> bool {
        if self.targets != targets {
            (self.targets, self.has_buckled) = (targets.to_vec(), false);
        }
        let mut is_to_former_targets = self.stride.is_some();
        for rounds_left in (0..self.rounds_a_move).rev() {
            let Some(mut stride) = self.stride.take().or_else(|| self.plan()) else { return true };
            let holds = self.make_round(&mut stride);
            if !holds && stride.round < ROUNDS {
                self.stride = Some(stride);
                continue;
            }
            let is_stalled = !self.conclude(&stride) && !is_to_former_targets;
            is_to_former_targets = false;
            if gap(&self.reached, targets) < self.shortest() || (is_stalled && (rounds_left == 0 || !self.buckle())) {
                return true;
            }
            // A stride is better begun with the pen's next place, and all the rounds of that move.
            if rounds_left < 2 {
                break;
            }
        }
        false
    }

    /// The last move, made to full precision.
    pub fn finish(&mut self, targets: &[(usize, f64)]) {
        let has_arrived = (0..MOST_MOVES).any(|_| self.follow(targets));
        self.system.move_to(self.reached.clone());
        let holds = self.system.restore(200);
        if !holds {
            self.system.move_to(self.start.clone());
        }
        let shown = self.system.x.clone();
        self.system.settle(targets, &shown);
        // From the end of its travel a linkage can leap to its mirror image, which is not what the picture promised.
        let leap = farthest(&self.system.x, &shown);
        if has_arrived && holds && leap > 0.02 * self.system.reach() {
            self.system.move_to(shown);
        }
        (self.reached, self.stride) = (self.system.x.clone(), None);
    }

    /// A way that is not worth going. Misfits add up along a chain, so it is longer than those.
    fn shortest(&self) -> f64 {
        10.0 * UNSEEN * self.system.reach()
    }

    /// Keeps where a stride has ended, or goes back. Returns whether another may come nearer.
    fn conclude(&mut self, stride: &Stride) -> bool {
        let (gain, shortest) = (stride.length - gap(&self.system.x, &stride.aims), self.shortest());
        if self.system.holds(UNSEEN) && gain > -10.0 * shortest && !self.system.has_collapsed_since(&stride.spans) {
            // A crank leaves its dead centre well before the pulled point gains by it.
            let way = farthest(&self.system.x, &self.reached);
            self.reached.clone_from(&self.system.x);
            (self.longest, self.was_bent) = (self.longest.max(2.0 * stride.length), stride.is_bent);
            return gain > -0.01 * shortest && way > shortest;
        }
        self.system.move_to(self.reached.clone());
        (self.longest, self.was_bent) = ((0.5 * stride.length).max(10.0 * shortest), true);
        self.longest < stride.length
    }

    /// A straight chain that is pushed has no first derivative to bend by. Returns whether there was one, which then
    /// starts the next stride crooked.
    fn buckle(&mut self) -> bool {
        let (system, unknowns) = (&mut self.system, self.reached.len());
        if std::mem::replace(&mut self.has_buckled, true) || !system.is_on_saddle(&Goal::pull(unknowns, &self.targets))
        {
            return false;
        }
        let (mut kick, strain) = (vec![0.0; unknowns], system.strain());
        let loaded = system.rows.iter().zip(&system.equations).filter(|(row, _)| row.multiplier.abs() > 0.1 * strain);
        for unknown in loaded.flat_map(|(_, equation)| equation.formula.unknowns()) {
            kick[unknown] = 0.3 * scatter(unknown) / unknowns as f64;
        }
        system.move_by(&kick);
        true
    }

    /// `None` at the targets.
    fn plan(&self) -> Option<Stride> {
        let targets = &self.targets;
        let (from, gap) = (&self.reached, Some(gap(&self.reached, targets)).filter(|&gap| gap > TOLERANCE)?);
        let length = gap.min(self.longest);
        let aims = targets.iter().map(|&(at, target)| (at, from[at] + (target - from[at]) * length / gap)).collect();
        Some(Stride { aims, length, spans: self.system.spans(), round: 0, is_bent: false })
    }

    /// Whether the equations hold afterwards.
    fn make_round(&mut self, stride: &mut Stride) -> bool {
        let (system, round) = (&mut self.system, stride.round);
        stride.round += 1;
        // Stiffness takes time to work out, so it is left out for as long as the equations prove linear.
        let is_stiffened = self.was_bent || stride.is_bent;
        let firmness = is_stiffened.then(|| (stride.length / (TURN * self.rounds_a_move as f64)).powi(2));
        let goal = Goal::pull(system.x.len(), &stride.aims);
        let Some(step) = system.newton_step(&goal, round < PULLING_ROUNDS, firmness) else { return false };
        let before = system.move_by(&step);
        let (length, misfit) = (largest(step.into_iter()), largest(system.violations()));
        let is_linear = misfit <= 0.03 * length;
        stride.is_bent |= !is_linear || gap(&system.x, &stride.aims) > 0.1 * length;
        // Little misfit after a long stiffened step tells nothing of what a plain one would leave.
        stride.is_bent |= is_stiffened && length > 100.0 * UNSEEN;
        if round == 0 && !is_stiffened && misfit > 0.2 * length {
            system.move_to(before);
            return false;
        }
        if is_linear {
            system.coast(0.01 * UNSEEN);
        }
        system.holds(UNSEEN)
    }
}

fn gap(x: &[f64], targets: &[(usize, f64)]) -> f64 {
    norm(targets.iter().map(|&(unknown, target)| target - x[unknown]))
}

fn farthest(a: &[f64], b: &[f64]) -> f64 {
    largest(a.iter().zip(b).map(|(a, b)| a - b))
}

impl System {
    /// `firmness` is the rows' stiffness against turning, beside the inertia of the unknowns. Each multiplier is left as
    /// its row's force, which fades over several rounds so that they do not swing.
    fn newton_step(&mut self, goal: &Goal, pulls: bool, firmness: Option<f64>) -> Option<Vec<f64>> {
        let force = if pulls { goal.offsets(&self.x) } else { vec![0.0; self.x.len()] };
        let former: Vec<f64> = self.rows.iter().map(|row| row.multiplier).collect();
        self.linearise(firmness.map_or(Bends::None, |firmness| Bends::Resisting(firmness * goal.inertia)));
        let step =
            self.step(|unknown| goal.stiffness(unknown, goal.inertia), &force, goal.compliance, |row| -row.value);
        let fade = |(row, former): (&mut Row, f64)| {
            row.multiplier = row.multiplier.abs().max(0.3 * former.abs()).copysign(row.multiplier)
        };
        self.rows.iter_mut().zip(former).for_each(fade);
        step
    }
}
