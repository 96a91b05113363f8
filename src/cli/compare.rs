//! `cgks compare`: runs and measurements on one page.

use super::arguments;
use super::terminal::print_table;
use crate::error::{Error, Result};
use crate::output::comparison::{self, Finished, Measurements};
use crate::output::folder::{has_extension, spare_inputs, write_whole};
use crate::output::names;
use std::path::Path;

pub fn compare(arguments: &arguments::Compare) -> Result<()> {
    let inputs: Vec<&Path> = arguments.inputs.iter().map(|path| &**path).collect();
    let (files, folders): (Vec<&Path>, Vec<&Path>) =
        inputs.iter().partition(|path| path.is_file() || has_extension(path, "csv"));
    if folders.is_empty() {
        return Err(Error::input("there is no run to compare").help("name at least one result folder"));
    }
    if !has_extension(&arguments.output, "html") {
        return Err(Error::input("the report is one HTML file")
            .in_file(&arguments.output)
            .help("give a name that ends in .html"));
    }
    let reports: Vec<_> = folders.iter().map(|folder| folder.join(names::REPORT)).collect();
    spare_inputs(
        &arguments.output,
        &inputs.iter().copied().chain(reports.iter().map(|path| &**path)).collect::<Vec<_>>(),
    )?;
    let read = |folder: &&Path| {
        let is_unique = folders.iter().filter(|other| other.file_name() == folder.file_name()).count() == 1;
        Finished::read(
            folder,
            &folder.file_name().filter(|_| is_unique).unwrap_or(folder.as_os_str()).to_string_lossy(),
        )
    };
    let runs: Vec<Finished> = folders.iter().map(read).collect::<Result<_>>()?;
    let runs: Vec<&Finished> = runs.iter().collect();
    let measurements: Vec<Measurements> = files.into_iter().map(Measurements::read).collect::<Result<_>>()?;
    let curves = comparison::curves(&runs, &measurements, arguments.along.as_deref(), arguments.wall.as_deref())?;
    write_whole(&arguments.output, |out| out.write_all(comparison::report(&runs, &curves).as_bytes()))?;
    measurements.iter().filter_map(|file| file.left_out(&runs)).for_each(|text| say!("note: {text}"));
    print_table(&comparison::table(&runs));
    say!("\nresults    {}", arguments.output.display());
    Ok(())
}
