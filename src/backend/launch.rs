//! Joining the other processes that `mpirun` started.

use super::communicator::Communicator;
use crate::error::Result;

/// How many processes the launcher says that it started.
fn launched() -> usize {
    ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"]
        .iter()
        .find_map(|name| std::env::var(name).ok()?.parse().ok())
        .unwrap_or(1)
}

/// Runs `work` with its communicator, which holds this process alone unless a launcher started several.
#[cfg(not(feature = "mpi"))]
pub fn with_communicator<T>(work: impl FnOnce(&Communicator) -> T) -> Result<T> {
    if launched() > 1 {
        let error =
            crate::error::Error::other("this cgks was built without MPI, so every process would run the whole case");
        return Err(error.help("install it again with: cargo install --path . --features mpi"));
    }
    Ok(work(&Communicator::default()))
}

/// Runs `work` with its communicator, which holds this process alone unless a launcher started several.
#[cfg(feature = "mpi")]
pub fn with_communicator<T>(work: impl FnOnce(&Communicator) -> T) -> Result<T> {
    use mpi::Threading;
    use mpi::traits::Communicator as _;

    if launched() == 1 && std::env::var_os("PMIX_RANK").is_none() {
        return Ok(work(&Communicator::default()));
    }
    // Calls come from the main thread or a worker, one at a time.
    let started =
        mpi::initialize_with_threading(Threading::Serialized).filter(|started| started.1 >= Threading::Serialized);
    let (universe, _) = started
        .ok_or_else(|| crate::error::Error::other("this MPI does not allow calls from several threads in turn"))?;
    // A rank that unwound would wait in MPI_Finalize for the others, and they for it.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));
    let node = universe.world().split_shared(0);
    let transport = world::World { on_node: (node.rank() as usize, node.size() as usize) };
    Ok(work(&Communicator(Some(std::sync::Arc::new(transport)))))
}

#[cfg(feature = "mpi")]
mod world {
    use crate::backend::communicator::Transport;
    use mpi::topology::SimpleCommunicator;
    use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};

    pub struct World {
        pub on_node: (usize, usize),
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
