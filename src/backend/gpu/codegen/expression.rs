//! A case's expressions as WGSL, for boundary values that change in time.

use crate::backend::gpu::layout::tables::Tables;
use crate::expr::{Expr, Operation, Profile};
use crate::problem::Problem;
use crate::twin::constants::Constant;

/// The WGSL function `boundary_data`. It returns a boundary's stored data, with time-dependent values evaluated anew.
pub fn boundary_data(problem: &Problem) -> String {
    let (mut code, tables) = (Code::default(), Tables::new(problem));
    for (patch, boundary) in problem.boundaries.iter().enumerate().filter(|(_, boundary)| boundary.uses_time()) {
        code.text += &format!("    if patch_index == {patch}u {{\n");
        for (index, (value, dimension)) in boundary.condition.data().into_iter().enumerate() {
            if value.expr.uses_time() {
                let scaled = value.expr.clone().times(1.0 / problem.scales.unit(dimension));
                let name = code.emit(&scaled, &|profile| tables.lookup(patch, profile));
                code.text += &format!("        data[{index}] = {name};\n");
            }
        }
        code.text += "    }\n";
    }
    format!(
        "fn boundary_data(patch_index: u32, edge: u32, is_second: bool, point: real2, time: real, stored: real4) \
         -> real4 {{\n    \
         let variables = vec3(point, time * {});\n    var data = stored;\n{}    return data;\n}}\n",
        problem.scales.time().wgsl(),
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
    /// Emits the statements for `expr`, and returns the name of the variable that holds its value.
    /// The code reads x, y and t from `variables`, and a table by its `lookup`.
    pub fn emit(&mut self, expr: &Expr, lookup: &dyn Fn(&Profile) -> String) -> String {
        let value = match expr {
            Expr::Number(value) => if value.is_nan() { 0.0 } else { *value }.wgsl(),
            Expr::Variable(variable) => format!("variables[{}]", *variable as usize),
            Expr::Profile(profile) => lookup(profile),
            Expr::Apply(operation, operands) => {
                let names: Vec<String> = operands.iter().map(|operand| self.emit(operand, lookup)).collect();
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
