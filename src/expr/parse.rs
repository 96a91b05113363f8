//! Parsing text into an expression, by precedence climbing.

use super::{Expr, Operation, Variable};
use crate::error::nearest;
use std::collections::BTreeMap;

/// Brackets, signs and powers may nest this deep.
const MAX_DEPTH: usize = 64;
/// The limit on operations also bounds the height of the tree, and so the stack that walks it.
const MAX_OPERATIONS: usize = 1000;

const FUNCTIONS: [(&str, Operation, usize); 23] = [
    ("abs", Operation::Abs, 1),
    ("sqrt", Operation::Sqrt, 1),
    ("exp", Operation::Exp, 1),
    ("ln", Operation::Ln, 1),
    ("log", Operation::Ln, 1),
    ("log10", Operation::Log10, 1),
    ("sin", Operation::Sin, 1),
    ("cos", Operation::Cos, 1),
    ("tan", Operation::Tan, 1),
    ("asin", Operation::Asin, 1),
    ("acos", Operation::Acos, 1),
    ("atan", Operation::Atan, 1),
    ("atan2", Operation::Atan2, 2),
    ("sinh", Operation::Sinh, 1),
    ("cosh", Operation::Cosh, 1),
    ("tanh", Operation::Tanh, 1),
    ("floor", Operation::Floor, 1),
    ("ceil", Operation::Ceil, 1),
    ("sign", Operation::Sign, 1),
    ("min", Operation::Min, 2),
    ("max", Operation::Max, 2),
    ("mod", Operation::Mod, 2),
    ("if", Operation::If, 3),
];

const CONDITIONAL: u8 = 0;
const COMPARISON: u8 = 3;
const POWER: u8 = 6;

/// Each operator and how tightly it binds. A symbol stands before any that it starts with.
const OPERATORS: [(&str, u8, Operation); 16] = [
    ("||", 1, Operation::Or),
    ("or", 1, Operation::Or),
    ("&&", 2, Operation::And),
    ("and", 2, Operation::And),
    ("<=", COMPARISON, Operation::AtMost),
    (">=", COMPARISON, Operation::AtMost),
    ("==", COMPARISON, Operation::Equal),
    ("!=", COMPARISON, Operation::Equal),
    ("<", COMPARISON, Operation::Less),
    (">", COMPARISON, Operation::Less),
    ("+", 4, Operation::Add),
    ("-", 4, Operation::Subtract),
    ("**", POWER, Operation::Power),
    ("^", POWER, Operation::Power),
    ("*", 5, Operation::Multiply),
    ("/", 5, Operation::Divide),
];

/// The names that an expression may use.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub constants: &'a BTreeMap<String, f64>,
    /// The parser calls this with each constant that the expression names.
    pub on_use: &'a dyn Fn(&str),
    pub space: bool,
    pub time: bool,
}

pub fn is_reserved(name: &str) -> bool {
    ["x", "y", "t", "pi", "and", "or"].contains(&name) || FUNCTIONS.iter().any(|function| function.0 == name)
}

/// The error says what is wrong, and at which character.
pub fn parse(text: &str, scope: Scope) -> Result<Expr, String> {
    // Text that is pasted from word processors and web pages has these typographic symbols.
    let text = text.replace(['−', '–'], "-").replace(['×', '·'], "*").replace('π', "pi");
    let mut parser = Parser { rest: text.trim_start(), scope, depth: 0, operations: 0 };
    let result = parser.expression(CONDITIONAL).and_then(|expr| match parser.rest.chars().next() {
        None => Ok(expr),
        Some(next) if next.is_alphanumeric() || next == '(' => Err("an operator such as * is missing".to_owned()),
        Some(',') => Err("unexpected \",\": decimals take a point".to_owned()),
        Some(next) => Err(format!("unexpected {:?}", next.to_string())),
    });
    result.map_err(|why| format!("{why}, at character {}", text[..text.len() - parser.rest.len()].chars().count() + 1))
}

struct Parser<'a> {
    rest: &'a str,
    scope: Scope<'a>,
    depth: usize,
    operations: usize,
}

impl Parser<'_> {
    fn advance(&mut self, length: usize) {
        self.rest = self.rest[length..].trim_start();
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest.starts_with(symbol);
        if found {
            self.advance(symbol.len());
        }
        found
    }

    fn expect(&mut self, symbol: &str) -> Result<(), String> {
        if self.eat(symbol) { Ok(()) } else { Err(format!("expected \"{symbol}\"")) }
    }

    fn word_length(&self) -> usize {
        self.rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.rest.len())
    }

    fn build(&mut self, operation: Operation, operands: Vec<Expr>) -> Result<Expr, String> {
        self.operations += 1;
        if self.operations > MAX_OPERATIONS {
            return Err(format!("the expression is over the limit of {MAX_OPERATIONS} operations"));
        }
        Ok(Expr::apply(operation, operands))
    }

    fn next_operator(&self) -> Option<(&'static str, u8, Operation)> {
        let word = self.word_length();
        OPERATORS.into_iter().find(|(symbol, ..)| self.rest.starts_with(symbol) && (word == 0 || word == symbol.len()))
    }

    fn expression(&mut self, weakest: u8) -> Result<Expr, String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("the expression nests deeper than the limit of {MAX_DEPTH}"));
        }
        let mut left = self.operand()?;
        let mut previous = None;
        while let Some((symbol, strength, operation)) = self.next_operator().filter(|found| found.1 >= weakest) {
            if strength == COMPARISON && previous == Some(COMPARISON) {
                return Err("comparisons do not chain: write a < x && x < b".to_owned());
            }
            previous = Some(strength);
            self.advance(symbol.len());
            let right = self.expression(if strength == POWER { POWER } else { strength + 1 })?;
            left =
                self.build(operation, if symbol.starts_with('>') { vec![right, left] } else { vec![left, right] })?;
            if symbol == "!=" {
                left = self.build(Operation::Not, vec![left])?;
            }
        }
        if weakest == CONDITIONAL && self.eat("?") {
            let yes = self.expression(CONDITIONAL)?;
            self.expect(":")?;
            let no = self.expression(CONDITIONAL)?;
            left = self.build(Operation::If, vec![left, yes, no])?;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr, String> {
        for (symbol, operation) in [("-", Operation::Negate), ("!", Operation::Not)] {
            if self.eat(symbol) {
                let operand = self.expression(POWER)?;
                return self.build(operation, vec![operand]);
            }
        }
        if self.eat("+") {
            return self.expression(POWER);
        }
        if self.eat("(") {
            let inner = self.expression(CONDITIONAL)?;
            return self.expect(")").map(|()| inner);
        }
        match self.rest.chars().next() {
            Some(first) if first.is_ascii_digit() || first == '.' => self.number(),
            Some(first) if first.is_alphabetic() || first == '_' => self.name(),
            _ => Err("expected a number, a name or \"(\"".to_owned()),
        }
    }

    fn number(&mut self) -> Result<Expr, String> {
        let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let mut length = digits(self.rest);
        if let Some(signed) = self.rest[length..].strip_prefix(['e', 'E']) {
            let exponent = signed.strip_prefix(['+', '-']).unwrap_or(signed);
            if digits(exponent) > 0 {
                length = self.rest.len() - exponent.len() + digits(exponent);
            }
        }
        let value = self.rest[..length].parse().map_err(|_| "this is not a number".to_owned())?;
        self.advance(length);
        Ok(Expr::Number(value))
    }

    fn name(&mut self) -> Result<Expr, String> {
        let name = &self.rest[..self.word_length()];
        if let Some(&(_, operation, count)) = FUNCTIONS.iter().find(|function| function.0 == name) {
            self.advance(name.len());
            self.expect("(")?;
            let mut operands = vec![self.expression(CONDITIONAL)?];
            while self.eat(",") {
                operands.push(self.expression(CONDITIONAL)?);
            }
            if operands.len() != count {
                return Err(format!("{name} takes {count} argument(s), not {}", operands.len()));
            }
            self.expect(")")?;
            return self.build(operation, operands);
        }
        let expr = match name {
            "x" if self.scope.space => Expr::Variable(Variable::X),
            "y" if self.scope.space => Expr::Variable(Variable::Y),
            "t" if self.scope.time => Expr::Variable(Variable::T),
            "x" | "y" | "t" => return Err(format!("this value cannot depend on {name}")),
            "pi" => Expr::Number(std::f64::consts::PI),
            _ => {
                let value = *self.scope.constants.get(name).ok_or_else(|| self.unknown(name))?;
                (self.scope.on_use)(name);
                Expr::Number(value)
            }
        };
        self.advance(name.len());
        Ok(expr)
    }

    fn unknown(&self, name: &str) -> String {
        let known = FUNCTIONS.iter().map(|function| function.0).chain(["x", "y", "t", "pi"]);
        match nearest(name, known.chain(self.scope.constants.keys().map(String::as_str))) {
            Some(guess) => format!("unknown name \"{name}\" (did you mean \"{guess}\"?)"),
            None => format!("unknown name \"{name}\" (define it under [constants])"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Result<f64, String> {
        let constants = BTreeMap::from([("order".to_owned(), 7.0)]);
        parse(text, Scope { constants: &constants, on_use: &|_| {}, space: true, time: true })
            .map(|expr| expr.eval([3.0, -2.0], 0.5))
    }

    #[test]
    fn expressions_follow_mathematics() {
        for (text, expected) in [
            ("-x^2", -9.0),
            ("2^3^2", 512.0),
            ("1/2", 0.5),
            ("2^-1*4", 2.0),
            ("8/4/2 - 1 - 1", -1.0),
            ("1e-2*1E2 + .5", 1.5),
            ("x > 2 && y >= 0 ? 1 : t < 1 ? 2 : 3", 2.0),
            ("if(x != 3 or y == -2, order, 0)", 7.0),
            ("abs(y) * tanh(0) + max(x, y) + mod(y, 3) + cos(pi)", 3.0),
            ("x**2 − 1", 8.0),
        ] {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn mistakes_are_named() {
        let (deep, long) = ("(".repeat(100_000), "x+".repeat(100_000));
        for (text, part) in [
            ("2x", "operator"),
            ("sinn(x)", "did you mean \"sin\""),
            ("0 < x < 1", "do not chain"),
            ("(x", "expected \")\", at character 3"),
            ("1,5", "decimals"),
            ("min(x)", "2 argument"),
            (&deep, "limit of 64"),
            (&long, "limit of 1000"),
        ] {
            assert!(value(text).unwrap_err().contains(part), "{part}");
        }
    }

    #[test]
    fn a_failure_is_not_hidden_by_a_comparison() {
        assert!(value("sqrt(y) > 1 ? 1 : 2").unwrap().is_nan());
        assert!(value("max(ln(y), 1)").unwrap().is_nan());
    }
}
