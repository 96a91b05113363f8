//! `cgks verify`: the table of checks.

use super::arguments::Verify;
use crate::error::{Error, ErrorKind, Result, choices};
use crate::output::folder::Folder;
use crate::verify::{Check, Lab, STUDIES, Verdict};

fn print_row([case, measure, value, reference, tolerance, verdict]: [&str; 6]) {
    say!("{case:<28} {measure:<42} {value:<18} {reference:<38} {tolerance:<17} {verdict}");
}

fn cells(check: &Check) -> [&str; 6] {
    [
        &check.case,
        &check.measure,
        &check.value,
        &check.reference,
        &check.tolerance,
        match check.verdict {
            Verdict::Pass => "pass",
            Verdict::KnownMiss => "known miss",
            Verdict::Miss => "MISS",
        },
    ]
}

pub fn verify(arguments: &Verify) -> Result<()> {
    const HEADINGS: [&str; 6] = ["case", "measure", "measured", "reference", "tolerance", "verdict"];
    let names = STUDIES.map(|study| study.name);
    if let Some(unknown) = arguments.studies.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(Error::input(format!("there is no study named \"{unknown}\"")).help(choices(unknown, &names)));
    }
    if arguments.list {
        for study in &STUDIES {
            say!("{:<17} {:<5} {}", study.name, if study.quick { "quick" } else { "full" }, study.title);
        }
        return Ok(());
    }
    let options = arguments.device.options();
    say!("{}\n", options.engine()?.description());
    print_row(HEADINGS);

    let gallery = arguments.output.as_deref().map(Folder::create).transpose()?;
    let mut checks = Vec::new();
    let mut report = |check: Check| {
        print_row(cells(&check));
        checks.push(check);
    };
    let mut lab = Lab {
        full: arguments.full,
        options,
        overrides: arguments.overrides.pairs(),
        gallery: gallery.clone(),
        report: &mut report,
        subject: String::new(),
    };
    for study in &STUDIES {
        let wanted = if arguments.studies.is_empty() {
            study.quick || arguments.full
        } else {
            arguments.studies.iter().any(|name| name == study.name)
        };
        match wanted.then(|| (study.run)(&mut lab)) {
            Some(Err(error)) if error.kind() == ErrorKind::Input => return Err(error),
            Some(Err(error)) => {
                lab.check("runs to its end", "no".to_owned(), "", String::new(), false);
                say!("  {error}");
            }
            _ => {}
        }
    }
    if let Some(gallery) = gallery {
        let rows = [HEADINGS, ["---"; 6]].into_iter().chain(checks.iter().map(cells));
        gallery.write("table.md", |out| {
            rows.into_iter().try_for_each(|row| writeln!(out, "| {} |", row.join(" | ").replace('\\', "`\\`")))
        })?;
    }
    let count = |verdict: Verdict| checks.iter().filter(|check| check.verdict == verdict).count();
    let [passed, known, missed] = [Verdict::Pass, Verdict::KnownMiss, Verdict::Miss].map(count);
    let known =
        if known > 0 { format!(", {known} missed as known, within the bounds in brackets") } else { String::new() };
    say!("\n{passed} passed, {missed} failed{known}");
    if missed > 0 { Err(Error::other(format!("{missed} of {} checks missed", checks.len()))) } else { Ok(()) }
}
