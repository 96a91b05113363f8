//! The arguments of every command, and their help.

use crate::backend::Precision;
use crate::case::Case;
use crate::case::output::{Picture, Quantity};
use crate::error::{Error, Result};
use crate::output::comparison::PLACES;
use crate::run::Earlier;
use crate::simulation::{Backend, Options};
use crate::sweep::Variation;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, value_parser};
use std::path::PathBuf;

/// A 2-D compressible flow solver: the compact gas-kinetic scheme on triangles, on any GPU or CPU
#[derive(Parser)]
#[command(
    name = "cgks",
    bin_name = "cgks",
    version,
    after_help = "Examples:
  cgks init cylinder-mach20 && cgks run     Mach 20 past a cylinder
  cgks init wing.msh                        a starter case for your own mesh

Exit codes: 0 done, 2 bad input, 3 diverged, 4 a warning under --strict, 1 anything else"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a case and write its results
    #[command(after_help = "Examples:
  cgks run wedge.toml
  cgks run wedge.toml --set freestream.mach=8 --output mach8
  cgks run wedge.toml --resume --set time.end=2")]
    Run(Run),
    /// Run a case for many values of its keys, each from its neighbour's flow, and plot the loads
    #[command(after_help = "Examples:
  cgks sweep wing.toml --vary freestream.angle=0:10:1
  cgks sweep cone.toml --together --vary freestream.altitude=60e3,50e3 --vary freestream.speed=3000,2500

The results go to results/CASE-sweep, with a folder for each run")]
    Sweep(Sweep),
    /// Lay the wall curves and loads of several runs, and your own measurements, over each other
    #[command(after_help = "Example:\n  cgks compare results/coarse results/fine tunnel.csv")]
    Compare(Compare),
    /// Do everything but the stepping: read the case and its mesh, and report any mistake
    #[command(after_help = "Example:\n  cgks check wedge.toml")]
    Check {
        #[command(flatten)]
        case: CaseFile,
        #[command(flatten)]
        device: Device,
        /// Print nothing but errors and warnings
        #[arg(long, short)]
        quiet: bool,
        /// Exit with 4 if there is any warning
        #[arg(long)]
        strict: bool,
    },
    /// Describe a mesh: its boundaries, its quality, and the cell that limits the time step
    #[command(after_help = "Examples:\n  cgks mesh wing.msh --draw wing.png\n  cgks mesh nozzle.toml --json")]
    Mesh(Mesh),
    /// Write a starter case for a mesh, or copy out a built-in example
    #[command(
        after_help = "Examples:\n  cgks init                  list the examples\n  cgks init cylinder-mach20\n  cgks init wing.msh"
    )]
    Init {
        /// A mesh file, or the name of an example
        #[arg(value_name = "MESH|EXAMPLE")]
        source: Option<PathBuf>,
        /// The case file to write [default: NAME.toml]
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Draw pictures again from a run's result folder
    #[command(
        after_help = "Examples:\n  cgks plot results/wedge\n  cgks plot results/wedge --field mach --contours 30 --x -1,2 --y 0,1"
    )]
    Plot(Plot),
    /// List the GPUs and the CPU backend of this machine
    Devices,
    /// Run the built-in cases against exact solutions and published figures
    #[command(
        after_help = "Examples:\n  cgks verify                     a few minutes\n  cgks verify --list\n  cgks verify cylinder --full --backend gpu"
    )]
    Verify(Verify),
    /// Measure the speed of each backend and precision
    #[command(after_help = "Examples:\n  cgks bench\n  cgks bench --backend gpu --cells 1000000,4000000")]
    Bench(Bench),
    /// Write a case's shaders as a hardware GPU gets them: the WGSL, and SPIR-V for each pipeline
    #[command(after_help = "Example:\n  cgks shaders wedge.toml -o shaders")]
    Shaders(Shaders),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  cgks completions bash > ~/.local/share/bash-completion/completions/cgks")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct CaseFile {
    /// The case file [default: the only .toml file in this folder]
    #[arg(value_name = "CASE.toml")]
    case: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

#[derive(Args)]
pub struct Overrides {
    /// Replace a key of the case, such as time.end=0.1. With no value, remove it
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
}

#[derive(Args)]
pub struct Device {
    /// auto takes a hardware GPU for a large mesh in f32, or else the CPU; gpu also takes a software adapter
    #[arg(long, default_value = "auto", value_parser = one_of(&[("auto", Backend::Auto), ("gpu", Backend::Gpu), ("cpu", Backend::Cpu)]))]
    backend: Backend,
    /// Part of the name of the GPU to use
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,
    /// [default: f64 on the CPU; on a GPU f32, unless the flow needs f64]
    #[arg(long, value_parser = one_of(PRECISIONS))]
    precision: Option<Precision>,
    /// [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub case: CaseFile,
    /// The folder for the results [default: results/CASE]
    #[arg(long, short, value_name = "DIR")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub device: Device,
    /// Go on from the checkpoint in the result folder
    #[arg(long)]
    pub resume: bool,
    /// Start again, even though the result folder holds an unfinished run; that moves to previous/
    #[arg(long, conflicts_with = "resume")]
    pub overwrite: bool,
    /// Print nothing but errors and warnings
    #[arg(long, short)]
    pub quiet: bool,
    /// Exit with 4 if there is any warning. The results are written all the same
    #[arg(long)]
    pub strict: bool,
}

#[derive(Args)]
pub struct Sweep {
    /// A key and its values, of which any may be a range FIRST:LAST:STEP. Several keys give every combination
    #[arg(long, required = true, value_name = "KEY=A,B,C", value_parser = Variation::parse)]
    pub vary: Vec<Variation>,
    /// Change the keys in step, as along a trajectory
    #[arg(long)]
    pub together: bool,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
pub struct Compare {
    /// Result folders, and CSV files whose columns are named like those of a run's
    #[arg(required = true, value_name = "DIR|FILE.csv")]
    pub inputs: Vec<PathBuf>,
    /// What to draw a wall's curves against [default: as measured, or else x on an aerofoil and arc elsewhere]
    #[arg(long, value_parser = PLACES)]
    pub along: Option<String>,
    /// The wall that the measurements belong to [default: all]
    #[arg(long, value_name = "NAME")]
    pub wall: Option<String>,
    /// The report to write
    #[arg(long, short, value_name = "FILE.html", default_value = "comparison.html")]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Window {
    /// The part of the x axis to draw
    #[arg(long, value_name = "LOW,HIGH", value_parser = interval, allow_hyphen_values = true)]
    pub x: Option<[f64; 2]>,
    /// The part of the y axis to draw
    #[arg(long, value_name = "LOW,HIGH", value_parser = interval, allow_hyphen_values = true)]
    pub y: Option<[f64; 2]>,
}

#[derive(Args)]
pub struct Mesh {
    /// A Gmsh or SU2 mesh, or a case file
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Draw the mesh, with its boundaries labelled
    #[arg(long, value_name = "FILE.png")]
    pub draw: Option<PathBuf>,
    #[command(flatten)]
    pub window: Window,
    #[command(flatten)]
    pub overrides: Overrides,
}

#[derive(Args)]
pub struct Plot {
    /// A result folder, or a checkpoint file
    #[arg(value_name = "DIR")]
    pub results: PathBuf,
    /// What to draw; may be repeated [default: the case's pictures]
    #[arg(long, value_parser = one_of(&Quantity::ALL))]
    pub field: Vec<Quantity>,
    #[command(flatten)]
    pub window: Window,
    /// The ends of the colour bar
    #[arg(long, value_name = "LOW,HIGH", value_parser = interval, allow_hyphen_values = true)]
    pub range: Option<[f64; 2]>,
    /// Draw this many contour lines
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(..=Picture::MAX_CONTOURS as i64))]
    pub contours: Option<u16>,
    /// Draw streamlines
    #[arg(long)]
    pub streamlines: bool,
    /// Draw the mesh
    #[arg(long)]
    pub mesh: bool,
    /// Draw both halves of a body of revolution, or of a half model
    #[arg(long)]
    pub mirror: bool,
    /// The longer side of the plot
    #[arg(long, value_name = "PIXELS", value_parser = value_parser!(u32).range(Picture::SIZES[0] as i64..=Picture::SIZES[1] as i64))]
    pub size: Option<u32>,
    /// A folder for the pictures, or a .png file for a single one [default: the result folder]
    #[arg(long, short, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Verify {
    /// Only these studies, such as sod or cavity
    #[arg(value_name = "STUDY")]
    pub studies: Vec<String>,
    /// Name the studies, and run none
    #[arg(long)]
    pub list: bool,
    /// Every study, at the paper's sizes
    #[arg(long)]
    pub full: bool,
    /// Write the table and a picture of each case into this folder
    #[arg(long, short, value_name = "DIR")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub overrides: Overrides,
    #[command(flatten)]
    pub device: Device,
}

#[derive(Args)]
pub struct Bench {
    /// The sizes of mesh to time
    #[arg(long, value_name = "N,N", value_delimiter = ',', default_value = "10000,100000,1000000")]
    pub cells: Vec<u32>,
    /// Make a software adapter use storage buffers, as a hardware GPU does
    #[arg(long)]
    pub buffers: bool,
    #[command(flatten)]
    pub overrides: Overrides,
    #[command(flatten)]
    pub device: Device,
}

#[derive(Args)]
pub struct Shaders {
    #[command(flatten)]
    pub case: CaseFile,
    /// The folder for CASE.wgsl and the files ENTRY.STAGE.spv
    #[arg(long, short, value_name = "DIR")]
    pub output: PathBuf,
    #[arg(long, default_value = "f32", value_parser = one_of(PRECISIONS))]
    pub precision: Precision,
}

const PRECISIONS: &[(&str, Precision)] = &[("f32", Precision::F32), ("f64", Precision::F64)];

fn one_of<T: Copy + Send + Sync + 'static>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .try_map(|name| choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown value"))
}

fn key_and_value(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write KEY=VALUE, such as time.end=0.1")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}

fn interval(text: &str) -> std::result::Result<[f64; 2], &'static str> {
    match text.split(',').map(|part| part.trim().parse::<f64>().ok()).collect::<Vec<_>>()[..] {
        [Some(low), Some(high)] if low < high && low.abs().max(high.abs()) < 1e30 => Ok([low, high]),
        _ => Err("write two rising numbers, such as -1,2"),
    }
}

impl Command {
    /// For a command that MPI ranks can share, what they must all agree on: the folder, the case, its keys and the output.
    pub fn shared_job(&self) -> Option<Vec<u8>> {
        let (run, vary) = match self {
            Command::Run(run) => (run, &[][..]),
            Command::Sweep(sweep) => (&sweep.run, &sweep.vary[..]),
            _ => return None,
        };
        let job = (std::env::current_dir().ok(), &run.case.case, &run.case.overrides.set, vary, &run.output);
        Some(format!("{job:?}").into_bytes())
    }
}

impl Overrides {
    pub fn pairs(&self) -> Vec<(&str, &str)> {
        self.set.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect()
    }
}

impl CaseFile {
    pub fn load(&self) -> Result<Case> {
        self.load_with(&[])
    }

    pub fn load_with(&self, more: &[(&str, &str)]) -> Result<Case> {
        Case::load_with(&self.case.clone().map_or_else(only_case, Ok)?, &[&self.overrides.pairs(), more].concat())
    }
}

impl Run {
    pub fn earlier(&self) -> Earlier {
        match (self.resume, self.overwrite) {
            (true, _) => Earlier::Resume,
            (_, true) => Earlier::Overwrite,
            _ => Earlier::Protect,
        }
    }
}

fn only_case() -> Result<PathBuf> {
    let names = std::fs::read_dir(".")
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into_owned());
    let mut cases: Vec<String> = names
        .filter(|name| name.ends_with(".toml") && !["Cargo.toml", "rustfmt.toml"].contains(&name.as_str()))
        .collect();
    cases.sort();
    match &cases[..] {
        [only] => Ok(only.into()),
        [] => Err(Error::input("there is no case file in this folder")
            .help("name one, or make one: cgks init cylinder-mach20")),
        _ => Err(Error::input("there are several case files in this folder")
            .help(format!("name one of: {}", cases.join(", ")))),
    }
}

impl Device {
    pub fn options(&self) -> Options {
        Options {
            backend: self.backend,
            adapter: self.adapter.clone(),
            precision: self.precision,
            threads: self.threads.map(usize::from),
            ..Options::default()
        }
    }
}
