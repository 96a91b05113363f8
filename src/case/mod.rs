//! A case: from TOML to checked settings in the user's units. `docs/case-file.md` is the reference.

pub mod adapt;
pub mod arrays;
mod atmosphere;
pub mod boundary;
pub mod condition;
mod context;
pub mod digest;
mod document;
mod field;
pub mod flow;
pub mod layers;
pub mod mesh;
pub mod numerics;
mod outline;
pub mod output;
mod profile;
pub mod value;

use crate::error::{Origin, Result};
use crate::expr::is_reserved;
use crate::mesh::RawMesh;
use crate::scheme::Settings;
use crate::text::read_text;
use adapt::Adapt;
use arrays::Mesh;
use boundary::Boundary;
use context::Context;
use digest::Digest;
use document::Node;
use field::Field;
use flow::{Fluid, FreeStream, Initial, State};
use layers::WallFlow;
use mesh::MeshSpec;
use numerics::Time;
use output::Output;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use value::Freedom;

const MAX_FILE: u64 = 4 << 20;
/// Starts each line that records an override in a case's text.
const OVERRIDE_COMMENT: &str = "# --set ";
const TABLES: [&str; 11] =
    ["constants", "mesh", "gas", "freestream", "initial", "boundary", "scheme", "time", "adapt", "output", "exact"];

/// A problem to solve: a case file, read and checked. Its mesh is read when a
/// [`Simulation`](crate::Simulation) is made from it.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) name: String,
    /// The file as written, then each override as a comment.
    pub(crate) text: String,
    path: PathBuf,
    document: Node,
    mesh: Option<Arc<RawMesh>>,
    pub(crate) spec: Spec,
}

#[derive(Clone, Debug)]
pub struct Spec {
    pub origin: Origin,
    pub mesh: MeshSpec,
    pub fluid: Fluid,
    pub freestream: Option<FreeStream>,
    pub initial: Initial,
    pub exact: Option<State>,
    pub boundaries: Vec<Boundary>,
    pub settings: Settings,
    pub time: Time,
    pub adapt: Adapt,
    pub output: Output,
    pub digest: Digest,
    pub warnings: Vec<String>,
}

impl Case {
    /// Reads a case file. Paths in it are relative to its folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Case> {
        Case::load_with(path.as_ref(), &[])
    }

    /// Reads a case from the text of a case file. Paths in it are relative to the working folder.
    pub fn from_toml(text: &str) -> Result<Case> {
        Case::parse(Path::new("case"), text, &[])
    }

    /// Like [`Case::from_toml`], on a mesh that takes the place of any file or generator in the text.
    pub fn on_mesh(mesh: Mesh, text: &str) -> Result<Case> {
        Case::compose(Path::new("case"), Some(text), &[], Some(mesh))
    }

    /// This case with some keys replaced, as by `--set KEY=VALUE`. They are checked together.
    pub fn with(&self, overrides: &[(&str, &str)]) -> Result<Case> {
        Case::build(&self.path, self.text.clone(), self.document.clone(), overrides, self.mesh.clone())
    }

    pub(crate) fn load_with(path: &Path, overrides: &[(&str, &str)]) -> Result<Case> {
        Case::compose(path, None, overrides, None)
    }

    /// Makes a case from `text`, or from the file at `path` if there is no text.
    pub(crate) fn compose(
        path: &Path,
        text: Option<&str>,
        overrides: &[(&str, &str)],
        mesh: Option<Mesh>,
    ) -> Result<Case> {
        let text = text.map_or_else(|| read_text(path, MAX_FILE), |text| Ok(text.to_owned()))?;
        let mut document = Node::parse(&path.display().to_string(), &text)?;
        if mesh.is_some() && document.get("mesh").is_none() {
            document.add_table("mesh")?;
        }
        Case::build(path, text, document, overrides, mesh.map(Mesh::checked).transpose()?.map(Arc::new))
    }

    /// The mesh of a case file whose other tables may not be written yet, and any warnings.
    pub(crate) fn load_mesh(path: &Path, overrides: &[(&str, &str)]) -> Result<(MeshSpec, Vec<String>)> {
        let mut document = Node::parse(&path.display().to_string(), &read_text(path, MAX_FILE)?)?;
        overrides.iter().try_for_each(|(key, value)| document.set(key, value))?;
        let context = context(&document, path, None)?;
        let mesh = MeshSpec::read(&Field::new(&document, "", &context).table(&TABLES)?.require("mesh")?, &context)?;
        // Wall layers are sized from the flow and the boundaries, so they need the whole case.
        let mesh = if mesh.has_layers() { Spec::read(&document, &context)?.mesh } else { mesh };
        Ok((mesh, warnings(&document, &context)))
    }

    pub(crate) fn parse(path: &Path, text: &str, overrides: &[(&str, &str)]) -> Result<Case> {
        Case::compose(path, Some(text), overrides, None)
    }

    /// A case from its own [`Case::text`], as a checkpoint holds it. Its mesh is not opened.
    pub(crate) fn recover(text: &str) -> Result<Case> {
        let recorded = text.lines().rev().map_while(|line| line.strip_prefix(OVERRIDE_COMMENT)?.split_once('='));
        let mut overrides: Vec<(&str, &str)> = recorded.collect();
        overrides.reverse();
        Case::parse(Path::new("checkpoint"), text, &overrides)
    }

    /// The case file, and those that its mesh and its boundaries are made from.
    pub(crate) fn inputs(&self) -> Vec<&Path> {
        let mut inputs = self.spec.mesh.files();
        inputs.extend(self.spec.boundaries.iter().flat_map(Boundary::profiles).map(|profile| &*profile.path));
        inputs.push(&self.path);
        inputs
    }

    fn build(
        path: &Path,
        mut text: String,
        mut document: Node,
        overrides: &[(&str, &str)],
        mesh: Option<Arc<RawMesh>>,
    ) -> Result<Case> {
        for (key, value) in overrides {
            document.set(key, value)?;
            text = format!("{}\n{OVERRIDE_COMMENT}{key}={value}\n", text.trim_end());
        }
        let spec = Spec::read(&document, &context(&document, path, mesh.clone())?)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Case { name, text, path: path.to_owned(), document, mesh, spec })
    }
}

impl Spec {
    fn read(document: &Node, context: &Context) -> Result<Spec> {
        let root = Field::new(document, "", context).table(&TABLES)?;
        let mut mesh = MeshSpec::read(&root.require("mesh")?, context)?;
        let axisymmetric = mesh.axis.is_some();
        let (fluid, freestream) = flow::read(&root, axisymmetric)?;
        let time = Time::read(&root)?;
        let freedom = Freedom { time: true, files: false };
        let exact = root.read("exact", |field| State::read(&field.table(&flow::STATE_KEYS)?, &fluid, None, freedom))?;
        let initial = Initial::read(&root, &fluid, freestream.as_ref(), exact.as_ref(), condition::has_inlet(&root))?;
        let boundaries = condition::read(&root, &fluid, freestream.as_ref(), &initial, &time, axisymmetric)?;
        let flow = || WallFlow { gas: fluid.gas, freestream, initial: initial.clone(), boundaries: boundaries.clone() };
        mesh.flow = mesh.has_layers().then(|| Box::new(flow()));
        Ok(Spec {
            origin: root.origin(),
            settings: numerics::settings(&root, fluid.gas, &time, axisymmetric)?,
            adapt: Adapt::read(&root, &time)?,
            output: Output::read(&root, &time)?,
            // The warnings and the digest come after all the reading, which marks the constants that are used.
            warnings: warnings(document, context),
            digest: Digest::new(document, context, &boundaries),
            mesh,
            initial,
            boundaries,
            exact,
            fluid,
            freestream,
            time,
        })
    }
}

fn warnings(document: &Node, context: &Context) -> Vec<String> {
    let constants = document.get("constants").map_or(&[][..], Node::entries);
    constants.iter().filter(|entry| entry.node.is_override()).for_each(|entry| context.expect_use(&entry.key));
    context.warnings.take()
}

/// Evaluates `[constants]` in order, so each constant may use those above it.
fn context(document: &Node, path: &Path, mesh: Option<Arc<RawMesh>>) -> Result<Context> {
    let (empty, mut context) = (Context::default(), Context::new(path.parent().unwrap_or(Path::new("")), mesh));
    let table = Field::new(document, "", &empty).table(&TABLES)?.read("constants", Field::named)?;
    for (entry, _) in table.unwrap_or_default() {
        let name = &entry.key;
        if is_reserved(name)
            || name.starts_with(char::is_numeric)
            || !name.chars().all(|c| c.is_alphanumeric() || c == '_')
        {
            return Err(entry
                .key_origin
                .error(format!("\"{name}\" cannot name a constant"))
                .help("use letters, digits and _, and not x, y, t, pi or a function's name"));
        }
        let value = Field::new(&entry.node, &format!("constants.{name}"), &context).number()?;
        context.define(name, value);
    }
    Ok(context)
}
