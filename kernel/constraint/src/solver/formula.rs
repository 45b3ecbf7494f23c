//! A function of a few unknowns, with exact first and second derivatives.

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Constant(f64),
    /// `offset + scale * x[index]`
    Unknown {
        index: usize,
        scale: f64,
        offset: f64,
    },
    Apply(Function, [u32; 2]),
}

/// Those of one argument ignore the second.
#[derive(Clone, Copy, Debug)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Hypot,
    Atan2,
    Max,
    Sin,
    Cos,
}

impl Function {
    /// The value, and its derivatives by each argument.
    #[inline]
    pub fn at(self, a: f64, b: f64) -> (f64, [f64; 2]) {
        match self {
            Self::Add => (a + b, [1.0, 1.0]),
            Self::Subtract => (a - b, [1.0, -1.0]),
            Self::Multiply => (a * b, [b, a]),
            Self::Divide => (a / b, [1.0 / b, -a / (b * b)]),
            Self::Power => (a.powf(b), [finite(b * a.powf(b - 1.0)), finite(a.powf(b) * a.ln())]),
            Self::Hypot => match (a * a + b * b).sqrt() {
                // Any direction parts two points that coincide.
                0.0 => (0.0, [1.0, 0.0]),
                length => (length, [a / length, b / length]),
            },
            Self::Atan2 => (a.atan2(b), [b, -a].map(|top| finite(top / (a * a + b * b)))),
            Self::Max if a >= b => (a, [1.0, 0.0]),
            Self::Max => (b, [0.0, 1.0]),
            Self::Sin => (a.sin(), [a.cos(), 0.0]),
            Self::Cos => (a.cos(), [-a.sin(), 0.0]),
        }
    }

    /// The second derivatives: by `a` twice, by both, and by `b` twice.
    fn bends(self, a: f64, b: f64, value: f64) -> [f64; 3] {
        let bends = match self {
            Self::Add | Self::Subtract | Self::Max => [0.0; 3],
            Self::Multiply => [0.0, 1.0, 0.0],
            Self::Divide => [0.0, -1.0 / (b * b), 2.0 * value / (b * b)],
            Self::Power => {
                [b * (b - 1.0) * a.powf(b - 2.0), a.powf(b - 1.0) * (1.0 + b * a.ln()), value * a.ln() * a.ln()]
            }
            Self::Hypot => [b * b, -a * b, a * a].map(|top| top / value.powi(3)),
            Self::Atan2 => [-2.0 * a * b, a * a - b * b, 2.0 * a * b].map(|top| top / (a * a + b * b).powi(2)),
            Self::Sin | Self::Cos => [-value, 0.0, 0.0],
        };
        bends.map(finite)
    }
}

fn finite(number: f64) -> f64 {
    if number.is_finite() { number } else { 0.0 }
}

/// Each operation uses only earlier ones, and the last gives the result.
#[derive(Clone, Debug)]
pub struct Formula {
    operations: Vec<Operation>,
    /// The operation that reads each unknown, by which derivatives are ordered.
    inputs: Vec<Input>,
}

#[derive(Clone, Copy, Debug)]
struct Input {
    operation: usize,
    index: usize,
    scale: f64,
}

/// Room for evaluating formulas, which is reused to spare allocations.
#[derive(Default)]
pub struct Scratch(Vec<Cell>);

#[derive(Clone, Copy, Default)]
struct Cell {
    value: f64,
    slopes: [f64; 2],
    bends: [f64; 3],
    /// The derivative of the result by this value.
    effect: f64,
    /// How `value` and `effect` change with one unknown.
    rate: f64,
    effect_rate: f64,
}

impl Formula {
    pub fn new(operations: Vec<Operation>) -> Self {
        let input = |(operation, each): (usize, &Operation)| match *each {
            Operation::Unknown { index, scale, .. } => Some(Input { operation, index, scale }),
            _ => None,
        };
        Self { inputs: operations.iter().enumerate().filter_map(input).collect(), operations }
    }

    pub fn unknowns(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.inputs.iter().map(|input| input.index)
    }

    pub fn value(&self, x: &[f64], Scratch(cells): &mut Scratch) -> f64 {
        if cells.len() < self.operations.len() {
            cells.resize(self.operations.len(), Cell::default());
        }
        for (place, operation) in self.operations.iter().enumerate() {
            let (value, slopes) = match *operation {
                Operation::Constant(value) => (value, [0.0; 2]),
                Operation::Unknown { index, scale, offset } => (offset + scale * x[index], [0.0; 2]),
                Operation::Apply(function, [a, b]) => function.at(cells[a as usize].value, cells[b as usize].value),
            };
            let cell = &mut cells[place];
            (cell.value, cell.slopes, cell.effect) = (value, slopes, 0.0);
        }
        cells[self.operations.len() - 1].value
    }

    /// The derivative by each of [`Self::unknowns`].
    pub fn gradient<'a>(&'a self, x: &[f64], scratch: &'a mut Scratch) -> impl Iterator<Item = f64> + use<'a> {
        self.find_effects(x, scratch);
        self.inputs.iter().map(|input| input.scale * scratch.0[input.operation].effect)
    }

    /// The length of the gradient. A formula that only rounding keeps from being constant gets the size of its parts
    /// instead, so that dividing by this does not magnify noise.
    pub fn sensitivity(&self, x: &[f64], scratch: &mut Scratch) -> f64 {
        let slope = self.gradient(x, scratch).map(|slope| slope * slope).sum::<f64>().sqrt();
        let parts = scratch.0[..self.operations.len()].iter().map(|cell| (cell.effect * cell.value).abs());
        let size = parts.fold(0.0, f64::max);
        if slope > 1e-10 * size { slope } else { size }
    }

    /// Fills `out` with `factor` times the second derivatives, row by row, where the gradient has just been taken.
    pub fn hessian(&self, factor: f64, scratch: &mut Scratch, out: &mut Vec<f64>) {
        let cells = &mut scratch.0[..self.operations.len()];
        for (place, function, [a, b]) in self.steps() {
            cells[place].bends = function.bends(cells[a].value, cells[b].value, cells[place].value);
        }
        out.clear();
        for input in &self.inputs {
            cells.iter_mut().for_each(|cell| (cell.rate, cell.effect_rate) = (0.0, 0.0));
            cells[input.operation].rate = factor * input.scale;
            for (place, _, [a, b]) in self.steps() {
                cells[place].rate = cells[place].slopes[0] * cells[a].rate + cells[place].slopes[1] * cells[b].rate;
            }
            for (place, _, [a, b]) in self.steps().rev() {
                let Cell { slopes, bends: [aa, ab, bb], effect, effect_rate, .. } = cells[place];
                let rates = [cells[a].rate, cells[b].rate];
                cells[a].effect_rate += effect_rate * slopes[0] + effect * (aa * rates[0] + ab * rates[1]);
                cells[b].effect_rate += effect_rate * slopes[1] + effect * (ab * rates[0] + bb * rates[1]);
            }
            out.extend(self.inputs.iter().map(|other| other.scale * cells[other.operation].effect_rate));
        }
    }

    fn find_effects(&self, x: &[f64], scratch: &mut Scratch) {
        self.value(x, scratch);
        let cells = &mut scratch.0;
        cells[self.operations.len() - 1].effect = 1.0;
        for (place, _, [a, b]) in self.steps().rev() {
            let Cell { slopes, effect, .. } = cells[place];
            cells[a].effect += effect * slopes[0];
            cells[b].effect += effect * slopes[1];
        }
    }

    fn steps(&self) -> impl DoubleEndedIterator<Item = (usize, Function, [usize; 2])> {
        self.operations.iter().enumerate().filter_map(|(place, operation)| match *operation {
            Operation::Apply(function, [a, b]) => Some((place, function, [a as usize, b as usize])),
            _ => None,
        })
    }
}
