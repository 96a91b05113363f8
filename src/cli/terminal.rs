//! Printing, for which a closed pipe is no reason to panic.

use std::io::Write;

macro_rules! say {
    ($($argument:tt)*) => {{
        use std::io::Write;
        _ = writeln!(std::io::stdout(), $($argument)*);
    }};
}

/// Warnings go where errors do, so that they are seen even when the output is quiet or piped.
pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|text| _ = writeln!(std::io::stderr(), "warning: {text}"));
}
