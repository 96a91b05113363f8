//! What `mpirun` or `srun` tells a process about its launch, through the environment.

/// Each launcher's variables for the number of processes, for this one's rank, and for the launch's identity.
/// An `mpirun` inside a Slurm job sees Slurm's variables too, so the order matters.
const VARIABLES: [(&str, &str, &[&str]); 3] = [
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", &["PMIX_NAMESPACE"]),
    ("PMI_SIZE", "PMI_RANK", SLURM_STEP),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID", SLURM_STEP),
];
const SLURM_STEP: &[&str] = &["SLURM_JOB_ID", "SLURM_STEP_ID", "SLURM_RESTART_COUNT"];

pub struct Launcher {
    pub processes: usize,
    pub rank: String,
    /// A text that all processes of this launch share, and no other launch. It is empty if the launcher gives none.
    pub identity: String,
}

impl Launcher {
    /// This process's launcher, or `None` unless one has started several processes.
    pub fn of_this_process() -> Option<Launcher> {
        let value = |name: &str| std::env::var(name).ok();
        let launcher = VARIABLES.iter().find_map(|(processes, rank, identity)| {
            Some(Launcher {
                processes: value(processes)?.parse().ok()?,
                rank: value(rank).unwrap_or_default(),
                identity: identity.iter().filter_map(|name| value(name)).collect::<Vec<_>>().join("."),
            })
        });
        launcher.filter(|launcher| launcher.processes > 1)
    }
}
