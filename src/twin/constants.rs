//! Constants that the shaders share.

/// A value as WGSL spells it.
pub trait Constant {
    fn wgsl(&self) -> String;
}

/// A list of constants, each with its name.
pub type Constants<'a> = &'a [(&'a str, &'a dyn Constant)];

/// Defines constants as usual, and lists them in `SHARED`, from which the shaders get them under the same names.
macro_rules! shared {
    ($($(#[$doc:meta])* $visibility:vis const $name:ident: $type:ty = $value:expr;)*) => {
        $($(#[$doc])* $visibility const $name: $type = $value;)*
        pub const SHARED: $crate::twin::constants::Constants = &[$((stringify!($name), &$name)),*];
    };
}
pub(crate) use shared;

/// A real constant gets no type: naga folds those in full precision, and cannot fold f64 ones at all.
impl Constant for f64 {
    fn wgsl(&self) -> String {
        format!("{:e}", self.clamp(-1e38, 1e38))
    }
}

impl<const N: usize> Constant for [f64; N] {
    fn wgsl(&self) -> String {
        format!("vec{N}({})", self.map(|value| value.wgsl()).join(", "))
    }
}

impl Constant for usize {
    fn wgsl(&self) -> String {
        format!("{self}u")
    }
}

impl Constant for u32 {
    fn wgsl(&self) -> String {
        format!("{self}u")
    }
}

impl Constant for bool {
    fn wgsl(&self) -> String {
        self.to_string()
    }
}

pub fn declare(constants: Constants) -> String {
    constants.iter().map(|(name, value)| format!("const {name} = {};\n", value.wgsl())).collect()
}

/// Declares a WGSL polynomial in `x`, by Horner's rule. An array of the coefficients would be rounded to f32.
pub fn declare_polynomial(name: &str, coefficients: &[f64]) -> String {
    let terms = coefficients.iter().rev().map(f64::wgsl);
    let horner = terms.reduce(|higher, term| format!("{term} + x * ({higher})")).unwrap_or_default();
    format!("fn {name}(x: real) -> real {{ return {horner}; }}\n")
}
