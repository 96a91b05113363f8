//! The runs of a parameter sweep: which values each has, and which other run lies nearest to it.

use crate::text::significant;

/// A sweep of more runs than this is taken for a mistake, since it would fill the disk.
const MOST_RUNS: usize = 10_000;

/// A key of the case, and the values that it takes.
#[derive(Clone, Debug)]
pub struct Variation {
    pub key: String,
    pub values: Vec<String>,
}

pub struct Sweep {
    pub variations: Vec<Variation>,
    /// For each run, the index of its value in each variation.
    pub points: Vec<Vec<usize>>,
}

/// Splits a list at the commas that are outside all brackets and quotes.
fn items(text: &str) -> Vec<&str> {
    let (mut depth, mut quote) = (0, None);
    let parts = |c: char| {
        match (quote, c) {
            (None, '"' | '\'') => quote = Some(c),
            (None, '[' | '{' | '(') => depth += 1,
            (None, ']' | '}' | ')') => depth -= 1,
            _ => quote = quote.filter(|&open| open != c),
        }
        c == ',' && depth == 0 && quote.is_none()
    };
    text.split(parts).map(str::trim).collect()
}

/// Expands FIRST:LAST:STEP into the numbers of that range. Any other item stands for itself.
fn expand(item: &str) -> Result<Vec<String>, String> {
    let numbers: Option<Vec<f64>> = item.split(':').map(|part| part.trim().parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[first, last, step]) if (0.0..MOST_RUNS as f64).contains(&((last - first) / step)) => {
            let count = ((last - first) / step + 1e-9) as u32;
            let values = (0..=count).map(|k| first + f64::from(k) * step);
            Ok(values.map(|value| significant(if value.abs() < 1e-9 * step.abs() { 0.0 } else { value }, 12)).collect())
        }
        Some([_, _, ..]) => {
            Err(format!("write a range as FIRST:LAST:STEP, such as 0:10:2, with under {MOST_RUNS} steps"))
        }
        _ if item.is_empty() => Err("a value is missing between two commas, or at an end".to_owned()),
        _ => Ok(vec![item.to_owned()]),
    }
}

impl Variation {
    pub fn parse(text: &str) -> Result<Variation, String> {
        let (key, values) = text.split_once('=').ok_or("write KEY=A,B,C, such as freestream.angle=0,2,4")?;
        let values: Vec<Vec<String>> = items(values).into_iter().map(expand).collect::<Result<_, _>>()?;
        Ok(Variation { key: key.trim().to_owned(), values: values.concat() })
    }
}

impl Sweep {
    /// Makes a run for every combination of values, the first key changing fastest, unless the keys change `together`.
    pub fn new(variations: Vec<Variation>, together: bool) -> Result<Sweep, String> {
        let counts: Vec<usize> = variations.iter().map(|variation| variation.values.len()).collect();
        for (index, Variation { key, values }) in variations.iter().enumerate() {
            if variations[..index].iter().any(|earlier| earlier.key == *key) {
                return Err(format!("{key} is varied twice; give all its values in one list"));
            } else if together && values.len() != counts[0] {
                return Err(format!(
                    "{key} has {} values and {} has {}, so they cannot go together",
                    values.len(),
                    variations[0].key,
                    counts[0]
                ));
            }
        }
        let runs =
            if together { counts[0] } else { counts.iter().fold(1usize, |runs, &count| runs.saturating_mul(count)) };
        if runs > MOST_RUNS {
            return Err(format!("that makes {runs} runs, over the limit of {MOST_RUNS}"));
        }
        let place =
            |run: usize, k: usize| if together { run } else { run / counts[..k].iter().product::<usize>() % counts[k] };
        Ok(Sweep {
            points: (0..runs).map(|run| (0..counts.len()).map(|k| place(run, k)).collect()).collect(),
            variations,
        })
    }

    pub fn settings(&self, run: usize) -> Vec<(&str, &str)> {
        self.variations.iter().zip(&self.points[run]).map(|(of, &index)| (&*of.key, &*of.values[index])).collect()
    }

    /// A run's label, such as `angle=2`, from the last part of each key from index `first` on.
    pub fn label(&self, run: usize, first: usize) -> String {
        let short = |(key, value): (&str, &str)| format!("{}={value}", key.rsplit('.').next().unwrap_or(key));
        self.settings(run).into_iter().skip(first).map(short).collect::<Vec<_>>().join(",")
    }

    /// The run among `others` that is the fewest values away from `run`, and on a tie the latest.
    pub fn nearest(&self, run: usize, others: impl DoubleEndedIterator<Item = usize>) -> Option<usize> {
        let gap = |other: &usize| {
            self.points[run].iter().zip(&self.points[*other]).map(|(a, b)| a.abs_diff(*b)).sum::<usize>()
        };
        others.rev().min_by_key(gap)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_lists_and_ranges_and_keep_their_own_commas() {
        let values = |text: &str| Variation::parse(text).map(|variation| variation.values.join(" | "));
        assert_eq!(values("a=-0.3:0.1:0.1, 7").unwrap(), "-0.3 | -0.2 | -0.1 | 0 | 0.1 | 7");
        assert_eq!(values("a=[1,2],{b=1,c='],'},max(1,2),x?1:2").unwrap(), "[1,2] | {b=1,c='],'} | max(1,2) | x?1:2");
        for wrong in ["a", "a=", "a=1,,2", "a=0:5", "a=0:5:-1", "a=0:5:0", "a=0:1:1e-9"] {
            assert!(values(wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn a_new_row_starts_from_the_start_of_the_last() {
        let variations = ["f.angle=0,1,2", "mach=3,4"].map(|text| Variation::parse(text).unwrap()).to_vec();
        let sweep = Sweep::new(variations.clone(), false).unwrap();
        assert_eq!(
            (sweep.label(3, 0), sweep.nearest(3, 0..3), sweep.nearest(4, 0..4)),
            ("angle=0,mach=4".to_owned(), Some(0), Some(3))
        );
        assert!(Sweep::new(variations, true).is_err());
    }
}
