//! Resuming from a checkpoint, under a case that may have changed since it was written.

use crate::backend::Precision;
use crate::backend::communicator::Communicator;
use crate::case::Case;
use crate::case::flow::FreeStream;
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::problem::{Domain, Record};
use crate::snapshot::table::Table;
use crate::snapshot::{About, Provenance, RunState, Snapshot, Status, checkpoint};
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

/// A checkpoint that fits the case.
pub struct Restored {
    pub domain: Domain,
    /// The records of this process's cells, then of their ghosts.
    pub records: Vec<Record>,
    pub relaxation: Vec<[f64; 4]>,
    pub run_state: RunState,
    pub earlier: EarlierCase,
    pub warnings: Vec<String>,
}

/// What the checkpoint's flow was computed with.
pub struct EarlierCase {
    pub about: About,
    pub provenance: Provenance,
}

/// The CRC-32 of each file that the case's mesh is made from, if it can be read.
pub fn checksums(case: &Case) -> Vec<Option<u32>> {
    let checksum = |path: &Path| {
        // A pipe has been drained by the mesh's reader, and opening it again could wait for ever.
        let file = File::open(Some(path).filter(|path| path.is_file())?).ok()?;
        let (mut file, mut hasher) = (BufReader::with_capacity(1 << 16, file), crc32fast::Hasher::new());
        while let bytes @ [_, ..] = file.fill_buf().ok()? {
            hasher.update(bytes);
            let length = bytes.len();
            file.consume(length);
        }
        Some(hasher.finalize())
    };
    case.spec.mesh.files().into_iter().map(checksum).collect()
}

pub fn mismatch(path: &Path, why: &str) -> Error {
    Error::input(format!("this checkpoint does not match the case: {why}"))
        .in_file(path)
        .help("to start a new run from its flow, set initial.from to its folder, and choose another --output")
}

pub fn restore(case: &Case, path: &Path, world: &Communicator, budget: &Budget) -> Result<Restored> {
    let spec = &case.spec;
    budget.admit(checkpoint::count_cells(path)?).map_err(|error| error.in_file(path))?;
    let Snapshot { about, run_state, mesh, records, relaxation } =
        checkpoint::read_part(path, &|mesh, id| world.own_cells(mesh.cells.len()).contains(&mesh.home(id)))?;
    let mut provenance = about.provenance.clone().unwrap_or_else(|| Provenance {
        digest: Case::recover(&about.case).map(|case| case.spec.digest).unwrap_or_default(),
        checksums: Vec::new(),
        precision: None,
    });

    // Generators change between releases, and files move, so the checkpoint's mesh is the one to trust.
    let mut warnings = Vec::new();
    let domain = if provenance.digest.mesh == spec.digest.mesh {
        for ((file, now), then) in spec.mesh.files().into_iter().zip(checksums(case)).zip(&provenance.checksums) {
            if now.zip(*then).is_some_and(|(now, then)| now != then) {
                warnings.push(format!(
                    "{} has changed since this run began, and a resumed run keeps the mesh in its checkpoint; \
                     to use the new one, start a run with initial.from",
                    file.display()
                ));
            }
        }
        Domain::restore(spec, Arc::unwrap_or_clone(mesh))?
    } else {
        let domain = Domain::new(spec, spec.mesh.build(budget)?)?;
        checkpoint::mesh_difference(&mesh, &domain.mesh).map_or(Ok(()), |why| Err(mismatch(path, &why)))?;
        provenance.checksums = checksums(case);
        domain
    };
    let flow_of = |stream: Option<FreeStream>| stream.map(|stream| FreeStream { area: None, ..stream });
    let differences = [
        (!about.fluid.is_close_to(&spec.fluid), "its [gas] is different"),
        (flow_of(about.freestream) != flow_of(spec.freestream), "its [freestream] is different"),
        (about.steady != spec.time.steady.is_some(), "one is a steady run, and the other is not"),
        (run_state.time > spec.time.end, "it is already past time.end"),
    ];
    if let Some((_, why)) = differences.into_iter().find(|difference| difference.0) {
        return Err(mismatch(path, why));
    }
    if !spec.digest.initial.is_null() && spec.digest.initial != provenance.digest.initial {
        warnings.push("[initial] has changed, but a resumed run goes on from the flow in its checkpoint".to_owned());
    }
    let mut run_state = RunState { status: Status::Running, settled: None, ..run_state };
    let areas = [about.freestream, domain.freestream(spec)].map(|stream| stream?.area);
    if let [Some(then), Some(now)] = areas {
        rescale_coefficients(&mut run_state, then / now);
    }
    Ok(Restored { domain, records, relaxation, run_state, earlier: EarlierCase { about, provenance }, warnings })
}

/// Rescales the force and moment coefficients of the earlier passes and of the history to a new reference area.
fn rescale_coefficients(run_state: &mut RunState, factor: f64) {
    let is_coefficient = |name: &str| matches!(name.rsplit('.').next(), Some("cl" | "cd" | "cm"));
    let of_passes = run_state.passes.iter_mut().flat_map(|pass| &mut pass.loads);
    let Table { columns, rows } = &mut run_state.history;
    let of_history = rows.iter_mut().flat_map(|row| columns.iter().zip(row));
    of_passes.chain(of_history).filter(|(name, _)| is_coefficient(name)).for_each(|(_, value)| *value *= factor);
}

impl EarlierCase {
    /// Whether the boundaries, the scheme or the CFL number have changed.
    pub fn differs_from(&self, case: &Case) -> bool {
        self.provenance.digest.flow != case.spec.digest.flow
    }

    /// Whether the checkpoint's flow was computed in another precision, or by the other steady method.
    pub fn differs_in(&self, precision: Precision, case: &Case) -> bool {
        self.provenance.precision.is_some_and(|earlier| earlier != precision)
            || self.about.implicit != case.spec.settings.implicit
    }
}
