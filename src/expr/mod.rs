//! Expressions in x, y and t. They are trees of our own, since the GPU backend turns them into WGSL.

mod parse;
mod profile;

pub use parse::{Scope, is_reserved, parse};
pub use profile::{Along, Profile};

use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    X,
    Y,
    T,
}

/// Comparisons and logic give 1 or 0, and take anything but 0 as true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    AtMost,
    Equal,
    Not,
    And,
    Or,
    If,
    Negate,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Floor,
    Ceil,
    Sign,
    Min,
    Max,
    Mod,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(f64),
    Variable(Variable),
    Apply(Operation, Vec<Expr>),
    Profile(Arc<Profile>),
}

impl Expr {
    /// Applies an operation, and folds it to a number if all its operands are numbers.
    pub fn apply(operation: Operation, operands: Vec<Expr>) -> Expr {
        let constant = operands.iter().all(|operand| operand.constant().is_some());
        let expr = Expr::Apply(operation, operands);
        if constant { Expr::Number(expr.eval([0.0; 2], 0.0)) } else { expr }
    }

    pub fn times(self, factor: f64) -> Expr {
        Expr::apply(Operation::Multiply, vec![self, Expr::Number(factor)])
    }

    pub fn constant(&self) -> Option<f64> {
        match *self {
            Expr::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn uses_time(&self) -> bool {
        match self {
            Expr::Number(_) => false,
            Expr::Variable(variable) => *variable == Variable::T,
            Expr::Apply(_, operands) => operands.iter().any(Expr::uses_time),
            Expr::Profile(profile) => profile.along == Along::T,
        }
    }

    pub fn uses_space(&self) -> bool {
        match self {
            Expr::Number(_) => false,
            Expr::Variable(variable) => *variable != Variable::T,
            Expr::Apply(_, operands) => operands.iter().any(Expr::uses_space),
            Expr::Profile(profile) => profile.along != Along::T,
        }
    }

    pub fn profiles(&self) -> Vec<&Profile> {
        match self {
            Expr::Apply(_, operands) => operands.iter().flat_map(Expr::profiles).collect(),
            Expr::Profile(profile) => vec![profile],
            _ => Vec::new(),
        }
    }

    /// The expression with 0 in place of the variable t.
    pub fn at_start(&self) -> Expr {
        match self {
            Expr::Variable(Variable::T) => Expr::Number(0.0),
            Expr::Apply(operation, operands) => Expr::apply(*operation, operands.iter().map(Expr::at_start).collect()),
            _ => self.clone(),
        }
    }

    pub fn eval(&self, point: [f64; 2], time: f64) -> f64 {
        let (operation, operands) = match self {
            Expr::Number(value) => return *value,
            Expr::Variable(variable) => return [point[0], point[1], time][*variable as usize],
            Expr::Profile(profile) => return profile.nearest(point, time).0,
            Expr::Apply(operation, operands) => (operation, operands),
        };
        let operand = |index: usize| operands[index].eval(point, time);
        let a = operand(0);
        match operation {
            Operation::Add => a + operand(1),
            Operation::Subtract => a - operand(1),
            Operation::Multiply => a * operand(1),
            Operation::Divide => a / operand(1),
            Operation::Power => a.powf(operand(1)),
            Operation::Less => compare(a, operand(1), f64::lt),
            Operation::AtMost => compare(a, operand(1), f64::le),
            Operation::Equal => compare(a, operand(1), f64::eq),
            Operation::Not | Operation::And | Operation::Or | Operation::If | Operation::Sign if a.is_nan() => a,
            Operation::Not => f64::from(a == 0.0),
            Operation::And => f64::from(a != 0.0 && operand(1) != 0.0),
            Operation::Or => f64::from(a != 0.0 || operand(1) != 0.0),
            Operation::If => operand(if a != 0.0 { 1 } else { 2 }),
            Operation::Negate => -a,
            Operation::Abs => a.abs(),
            Operation::Sqrt => a.sqrt(),
            Operation::Exp => a.exp(),
            Operation::Ln => a.ln(),
            Operation::Log10 => a.log10(),
            Operation::Sin => a.sin(),
            Operation::Cos => a.cos(),
            Operation::Tan => a.tan(),
            Operation::Asin => a.asin(),
            Operation::Acos => a.acos(),
            Operation::Atan => a.atan(),
            Operation::Atan2 => a.atan2(operand(1)),
            Operation::Sinh => a.sinh(),
            Operation::Cosh => a.cosh(),
            Operation::Tanh => a.tanh(),
            Operation::Floor => a.floor(),
            Operation::Ceil => a.ceil(),
            Operation::Sign => f64::from(a > 0.0) - f64::from(a < 0.0),
            Operation::Min => unless_nan(a, operand(1), f64::min),
            Operation::Max => unless_nan(a, operand(1), f64::max),
            Operation::Mod => unless_nan(a, operand(1), |a, b| a - b * (a / b).floor()),
        }
    }
}

/// A NaN must reach the result, where it is reported, rather than pick a branch.
fn unless_nan(a: f64, b: f64, operation: impl Fn(f64, f64) -> f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { operation(a, b) }
}

fn compare(a: f64, b: f64, holds: fn(&f64, &f64) -> bool) -> f64 {
    unless_nan(a, b, |a, b| f64::from(holds(&a, &b)))
}
