//! One row of the table of checks, and the limits that give it its verdict.

/// How a measured value stands against its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Pass,
    /// The value misses its target, as the validation page explains, but is within its regression bound.
    KnownMiss,
    Miss,
}

pub struct Check {
    pub case: String,
    pub measure: String,
    pub value: String,
    pub reference: String,
    pub tolerance: String,
    pub verdict: Verdict,
}

/// A check's target. A target that is known to be missed also has a regression bound, a little beyond today's value.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    target: f64,
    regression_bound: Option<f64>,
}

impl From<f64> for Limit {
    fn from(target: f64) -> Limit {
        Limit { target, regression_bound: None }
    }
}

impl Limit {
    pub fn known_miss(target: f64, regression_bound: f64) -> Limit {
        Limit { target, regression_bound: Some(regression_bound) }
    }

    /// `meets` says whether the measured value is on the right side of a limit.
    pub fn verdict(self, meets: impl Fn(f64) -> bool) -> Verdict {
        match self.regression_bound {
            _ if meets(self.target) => Verdict::Pass,
            Some(bound) if meets(bound) => Verdict::KnownMiss,
            _ => Verdict::Miss,
        }
    }

    /// The target as `show` writes it, with any regression bound in brackets.
    pub fn describe(self, show: impl Fn(f64) -> String) -> String {
        show(self.target) + &self.regression_bound.map(|bound| format!(" ({})", show(bound))).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_miss_fails_once_it_passes_its_regression_bound() {
        let verdicts = |limit: Limit| [1.0, 2.5, 3.5, f64::NAN].map(|value| limit.verdict(|most| value <= most));
        use Verdict::*;
        assert_eq!(verdicts(Limit::known_miss(2.0, 3.0)), [Pass, KnownMiss, Miss, Miss]);
        assert_eq!(verdicts(2.0.into()), [Pass, Miss, Miss, Miss]);
    }
}
