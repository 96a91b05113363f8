//! The WGSL source for one problem: the files in `shaders/`, with the settings as constants.

use super::layout::{self, RATE_GROUPS, WORKGROUP};
use super::rows::{Storage, TEXTURE_WIDTH};
use crate::backend::{LAST_STEP_STRETCH, MAX_BATCH, Precision};
use crate::expr::{Expr, Operation};
use crate::problem::Problem;
use crate::scheme::FIRST_ORDER_STEP;
use crate::scheme::gas::Viscosity;

macro_rules! shaders {
    ($($name:literal),*) => { concat!($(include_str!(concat!("../../../shaders/", $name, ".wgsl"))),*) };
}

const COMMON: &str = shaders!(
    "gas",
    "kinetic",
    "evolve",
    "polynomial",
    "waves",
    "hweno",
    "paper",
    "limiter",
    "shock",
    "cell",
    "sides",
    "face",
    "update",
    "boundary",
    "wall",
    "functions",
    "kernels/buffers",
    "kernels/polynomials",
    "kernels/reconstruct",
    "kernels/faces",
    "kernels/cells",
    "kernels/halo",
    "kernels/clock"
);

/// The start of every shader: the type `real` and its special functions.
pub fn prelude(precision: Precision) -> &'static str {
    match precision {
        Precision::F32 => shaders!("special_f32"),
        Precision::F64 => concat!("enable wgpu_f64;\n", shaders!("special_f64")),
    }
}

pub fn source(problem: &Problem, precision: Precision, storage: Storage) -> String {
    let rows = match storage {
        Storage::Buffers => shaders!("kernels/rows_in_buffers"),
        Storage::Textures => shaders!("kernels/rows_in_textures"),
    };
    [prelude(precision), &constants(problem), &given_state(problem), rows, COMMON].concat()
}

/// A literal that single precision can hold too.
fn literal(value: f64) -> String {
    format!("{:e}", value.clamp(-1e38, 1e38))
}

/// Real constants have no type: naga folds those in full precision, and cannot fold f64 ones at all.
fn constants(problem: &Problem) -> String {
    let (settings, gas) = (&problem.settings, &problem.settings.gas);
    let (law, scale, shape) = match gas.viscosity {
        Viscosity::None => (0, 0.0, 0.0),
        Viscosity::Constant(value) => (1, value, 0.0),
        Viscosity::Sutherland { scale, offset } => (2, scale, offset),
        Viscosity::Power { scale, exponent } => (3, scale, exponent),
    };
    let reals = [
        ("GAMMA", gas.gamma),
        ("PRANDTL", gas.prandtl),
        ("VISCOSITY_SCALE", scale),
        ("VISCOSITY_SHAPE", shape),
        ("DIFFUSION_FACTOR", gas.diffusion_factor()),
        ("COLLISION_FLOOR", settings.collision_floor),
        ("COLLISION_JUMP", settings.collision_jump),
        ("CFL", settings.cfl),
        ("FIRST_ORDER_STEP", FIRST_ORDER_STEP),
        ("LAST_STEP_STRETCH", LAST_STEP_STRETCH),
    ];
    let integers = [
        ("VISCOSITY_LAW", law),
        ("ORDER", settings.order.into()),
        ("KINDS", problem.boundaries.iter().fold(0, |kinds, boundary| kinds | 1 << boundary.kind as usize)),
        ("WORKGROUP", WORKGROUP),
        ("TEXTURE_WIDTH", TEXTURE_WIDTH),
        ("RATE_GROUPS", RATE_GROUPS),
        ("MAX_BATCH", MAX_BATCH as usize),
        ("GROUP", layout::GROUP),
        ("TERMS", layout::terms(problem)),
        ("CELL_ROWS", layout::cell_rows(problem)),
        ("NEIGHBOURS_ROW", layout::NEIGHBOURS_ROW),
        ("FACES_ROW", layout::FACES_ROW),
        ("LINEAR_ROW", layout::LINEAR_ROW),
        ("AMOUNTS_ROW", layout::AMOUNTS_ROW),
        ("TERMS_ROW", layout::TERMS_ROW),
        ("MEASURES_ROW", layout::MEASURES_ROW),
        ("RING_ROW", layout::RING_ROW),
        ("CUBIC_ROW", layout::CUBIC_ROW),
    ];
    let flags = [
        ("PAPER", settings.paper),
        ("CHARACTERISTIC", settings.characteristic),
        ("NONLINEAR", settings.nonlinear),
        ("GUARDS", settings.guards),
        ("BETA_LIMITER", settings.beta_limiter),
        ("LOCAL_STEPS", settings.local_steps),
    ];
    let units = settings.units_squared().map(literal);
    [
        reals.map(|(name, value)| format!("const {name} = {};\n", literal(value))).concat(),
        integers.map(|(name, value)| format!("const {name} = {value}u;\n")).concat(),
        flags.map(|(name, value)| format!("const {name} = {value};\n")).concat(),
        format!("const UNITS_SQUARED = real4({});\n", units.join(", ")),
    ]
    .concat()
}

/// A function that returns the stored state, but for the parts that change in time.
fn given_state(problem: &Problem) -> String {
    let mut code = Code::default();
    for (patch, boundary) in problem.boundaries.iter().enumerate().filter(|(_, boundary)| boundary.given.uses_time()) {
        code.text += &format!("    if part == {patch}u {{\n");
        for (index, (part, factor)) in boundary.given.parts.iter().zip(problem.given_factors(boundary.kind)).enumerate()
        {
            if part.uses_time() {
                let value = code.emit(&part.clone().times(factor));
                code.text += &format!("        given[{index}] = {value};\n");
            }
        }
        code.text += "    }\n";
    }
    format!(
        "fn given_state(part: u32, point: real2, time: real, stored: real4) -> real4 {{\n    \
         let variables = vec3(point, time * {});\n    var given = stored;\n{}    return given;\n}}\n",
        literal(problem.scales.time()),
        code.text
    )
}

/// Statements that work out expressions one operation at a time, so that nothing nests deeply.
#[derive(Default)]
pub struct Code {
    pub text: String,
    names: usize,
}

impl Code {
    /// The name that holds the value. The code reads x, y and t from `variables`.
    pub fn emit(&mut self, expr: &Expr) -> String {
        let value = match expr {
            Expr::Number(value) => literal(if value.is_nan() { 0.0 } else { *value }),
            Expr::Variable(variable) => format!("variables[{}]", *variable as usize),
            Expr::Apply(operation, operands) => {
                let names: Vec<String> = operands.iter().map(|operand| self.emit(operand)).collect();
                names
                    .iter()
                    .zip(["$a", "$b", "$c"])
                    .fold(template(*operation).to_owned(), |text, (name, slot)| text.replace(slot, name))
            }
        };
        self.names += 1;
        // A `let` of a literal would be folded, and naga cannot fold built-ins in f64.
        self.text += &format!("        var v{}: real = {value};\n", self.names);
        format!("v{}", self.names)
    }
}

fn template(operation: Operation) -> &'static str {
    match operation {
        Operation::Add => "$a + $b",
        Operation::Subtract => "$a - $b",
        Operation::Multiply => "$a * $b",
        Operation::Divide => "$a / $b",
        Operation::Power => "expr_power($a, $b)",
        Operation::Less => "truth($a < $b)",
        Operation::AtMost => "truth($a <= $b)",
        Operation::Equal => "truth($a == $b)",
        Operation::Not => "truth($a == 0.0)",
        Operation::And => "truth($a != 0.0 && $b != 0.0)",
        Operation::Or => "truth($a != 0.0 || $b != 0.0)",
        Operation::If => "select($c, $b, $a != 0.0)",
        Operation::Negate => "-$a",
        Operation::Abs => "abs($a)",
        Operation::Sqrt => "sqrt($a)",
        Operation::Exp => "expr_exp($a)",
        Operation::Ln => "ln($a)",
        Operation::Log10 => "ln($a) * 0.4342944819032518",
        Operation::Sin => "shifted_sine($a, 0.0)",
        Operation::Cos => "shifted_sine($a, 1.0)",
        Operation::Tan => "shifted_sine($a, 0.0) / shifted_sine($a, 1.0)",
        Operation::Asin => "expr_atan2($a, sqrt(1.0 - $a * $a))",
        Operation::Acos => "expr_atan2(sqrt(1.0 - $a * $a), $a)",
        Operation::Atan => "expr_atan2($a, 1.0)",
        Operation::Atan2 => "expr_atan2($a, $b)",
        Operation::Sinh => "0.5 * (expr_exp($a) - expr_exp(-$a))",
        Operation::Cosh => "0.5 * (expr_exp($a) + expr_exp(-$a))",
        Operation::Tanh => "expr_tanh($a)",
        Operation::Floor => "floor($a)",
        Operation::Ceil => "ceil($a)",
        Operation::Sign => "truth($a > 0.0) - truth($a < 0.0)",
        Operation::Min => "min($a, $b)",
        Operation::Max => "max($a, $b)",
        Operation::Mod => "$a - $b * floor($a / $b)",
    }
}
