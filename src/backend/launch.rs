//! Joining the other processes that `mpirun` or `srun` started for the same job.

use super::communicator::Communicator;
use crate::error::Result;
#[cfg(feature = "mpi")]
use crate::launcher::Launcher;

/// Runs `work` alone, since this build has no MPI. The result folder refuses a second process of one launch.
#[cfg(not(feature = "mpi"))]
pub fn with_communicator<T>(_job: &[u8], work: impl FnOnce(&Communicator, Option<String>) -> T) -> Result<T> {
    Ok(work(&Communicator::default(), None))
}

/// Runs `work` with its communicator, and with a warning if MPI has not found all of the launcher's processes.
///
/// The processes share one run only if all give the same `job`. Otherwise they are a task farm, and each runs alone.
#[cfg(feature = "mpi")]
pub fn with_communicator<T>(job: &[u8], work: impl FnOnce(&Communicator, Option<String>) -> T) -> Result<T> {
    use mpi::Threading;

    let launched = Launcher::of_this_process().map_or(1, |launcher| launcher.processes);
    if launched == 1 && std::env::var_os("PMIX_RANK").is_none() {
        return Ok(work(&Communicator::default(), None));
    }
    // MPI calls come from the main thread or a worker, one at a time.
    let started =
        mpi::initialize_with_threading(Threading::Serialized).filter(|started| started.1 >= Threading::Serialized);
    let (universe, _) = started
        .ok_or_else(|| crate::error::Error::other("this MPI does not allow calls from several threads in turn"))?;
    let world = Communicator(Some(std::sync::Arc::new(world::World::new(&universe))));
    let warning = (world.ranks() < launched).then(|| {
        format!(
            "the launcher started {launched} processes, but MPI has joined only {}, so they do not share one run; unless \
             each has a case of its own, use the mpirun of the MPI that cgks was built with, or srun --mpi=pmix",
            world.ranks()
        )
    });
    let checksum = crc32fast::hash(job);
    if world.all_gather(&[checksum]).iter().any(|&other| other != checksum) {
        // MPI_Finalize waits for every rank, so the tasks of a farm call it now, while they are still together.
        drop(universe);
        return Ok(work(&Communicator::default(), None));
    }
    // A rank that unwound would wait in MPI_Finalize for the others, and they for it.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));
    Ok(work(&world, warning))
}

#[cfg(feature = "mpi")]
mod world {
    use crate::backend::communicator::Transport;
    use crate::backend::cores;
    use mpi::environment::Universe;
    use mpi::topology::SimpleCommunicator;
    use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};

    pub struct World {
        on_node: (usize, usize),
        own_cores: usize,
    }

    impl World {
        pub fn new(universe: &Universe) -> World {
            let node = universe.world().split_shared(0);
            let (on_node, own) = ((node.rank() as usize, node.size() as usize), cores::affinity());
            let mut all = vec![0u8; own.len() * on_node.1];
            node.all_gather_into(&own[..], &mut all[..]);
            let masks: Vec<&[u8]> = all.chunks(own.len()).collect();
            World { on_node, own_cores: cores::share(cores::available(), &masks, on_node.0) }
        }
    }

    impl Transport for World {
        fn rank(&self) -> usize {
            SimpleCommunicator::world().rank() as usize
        }

        fn ranks(&self) -> usize {
            SimpleCommunicator::world().size() as usize
        }

        fn on_node(&self) -> (usize, usize) {
            self.on_node
        }

        fn own_cores(&self) -> usize {
            self.own_cores
        }

        fn exchange(&self, outgoing: &[(usize, &[u8])], incoming: &mut [(usize, &mut [u8])]) {
            let world = SimpleCommunicator::world();
            let peer = |rank: usize| world.process_at_rank(rank as i32);
            mpi::request::scope(|scope| {
                let receives: Vec<_> = incoming
                    .iter_mut()
                    .map(|(rank, bytes)| peer(*rank).immediate_receive_into(scope, &mut **bytes))
                    .collect();
                let sends: Vec<_> =
                    outgoing.iter().map(|&(rank, bytes)| peer(rank).immediate_send(scope, bytes)).collect();
                receives.into_iter().chain(sends).for_each(|request| request.wait_without_status());
            });
        }

        fn all_gather(&self, own: &[u8]) -> Vec<u8> {
            let mut all = vec![0; own.len() * self.ranks()];
            SimpleCommunicator::world().all_gather_into(own, &mut all[..]);
            all
        }
    }
}
