//! Threads, blocks and ranks change nothing, except the path by which an implicit run reaches its answer.

use super::support::*;
use crate::backend::communicator::{Communicator, Transport};
use crate::mesh::Mesh;
use crate::simulation::Beginning;
use crate::snapshot::Snapshot;
use crate::{Case, ErrorKind, Options, Precision, Simulation};
use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex};

fn cases() -> [Case; 5] {
    let sides = "mesh.periodic = [['left', 'right']]\nboundary.top.type = 'outflow'\nboundary.bottom = { type = 'wall', temperature = 1 }\ngas.viscosity = 0.002";
    let steady = [("time.steady", "true"), ("time.method", "explicit"), ("time.first_order_steps", "20")];
    let [plain, fourth, steady] =
        [&[][..], &[("scheme.order", "4")], &steady].map(|overrides| case(&[EXPLOSION, sides].concat(), overrides));
    // The pulse is weak and inviscid, so that a SIMD pack mixes smooth cells, which take shortcuts, with troubled ones.
    let pulse =
        "initial = { density = 1, pressure = '1 + 0.3*exp(-200*((x - 0.4)^2 + (y - 0.3)^2))' }\ntime.max_steps = 40\n";
    let round = case(&[EXPLOSION, sides].concat(), &[AXISYMMETRIC, ("boundary.bottom", "{ type = 'axis' }")]);
    [plain, fourth, steady, case(&[pulse, &box_of("slip")].concat(), &[]), round]
}

/// Flow along a periodic channel, past a wall that is hot in places.
fn implicit_case(overrides: &[(&str, &str)]) -> Case {
    let tables = "mesh.periodic = [['left', 'right']]\ngas.viscosity = 0.02\ninitial = { density = 1, pressure = 1 }
        boundary.top = { type = 'wall', temperature = 1, velocity = [0.5, 0] }
        boundary.bottom = { type = 'wall', temperature = '1 + 0.3*sin(2*pi*x)' }
        time = { steady = true, tolerance = 1e-9, load_tolerance = 0 }";
    case(tables, overrides)
}

#[test]
fn the_cpu_gives_the_same_bits_for_any_threads_and_tiles() {
    let cases = [&cases()[..], &[implicit_case(&[("time.max_steps", "60")])]].concat();
    for (case, precision) in cases.iter().flat_map(|case| PRECISIONS.map(|precision| (case, precision))) {
        let whole = run(case, &irregular_square(12, 6), &cpu(precision));
        for (threads, block_cells) in [(3, None), (2, Some(37)), (1, Some(1))] {
            let mut options = Options { threads: Some(threads), ..cpu(precision) };
            options.trial.block_cells = block_cells;
            let cut = run(case, &irregular_square(12, 6), &options);
            let first = whole.records.iter().zip(&cut.records).enumerate().find(|(_, (a, b))| a != b);
            assert_eq!(first, None, "{precision}, {threads} threads, tiles of {block_cells:?}: {}", case.text);
            assert_eq!(whole.run_state.history, cut.run_state.history);
        }
    }
}

#[test]
fn tiles_of_many_rounds_give_the_same_bits_as_tiles_of_one() {
    let case = case(&[EXPLOSION, PERIODIC].concat(), &[("scheme.order", "4"), ("time.max_steps", "20")]);
    for precision in PRECISIONS {
        let [whole, large, small] = [3200, 1100, 37].map(|cells| {
            let mut options = cpu(precision);
            options.trial.block_cells = Some(cells);
            run(&case, &irregular_square(40, 6), &options).records
        });
        assert!(whole == small && large == small, "{precision}");
    }
}

#[test]
fn the_gpu_gives_the_same_bits_when_small_limits_force_blocks() {
    let Some(options) = gpu(Precision::F32) else { return };
    for (case, as_hardware) in cases().iter().zip([true, true, false, false, true]) {
        let [whole, cut] = [None, Some(48 << 10)].map(|binding_bytes| {
            let mut options = options.clone();
            (options.trial.limits.binding_bytes, options.trial.as_hardware) = (binding_bytes, as_hardware);
            let simulation = start(case, &irregular_square(12, 6), &options);
            (simulation.backend.bytes(), finish(simulation))
        });
        assert_ne!(whole.0, cut.0);
        assert!(whole.1.records == cut.1.records);
    }
}

#[test]
fn a_mesh_too_large_for_the_device_says_what_it_needs() {
    let Some(mut options) = gpu(Precision::F32) else { return };
    let mut start = |mebibytes: usize| {
        options.trial.limits.memory_bytes = Some(mebibytes << 20);
        let mesh = Beginning::Mesh(Mesh::new(irregular_square(40, 0)).unwrap().into());
        Simulation::start(&case(&[SMOOTH, PERIODIC].concat(), &[]), &options, mesh).map(drop)
    };
    start(3).unwrap();
    let error = start(2).unwrap_err();
    assert!(error.kind() == ErrorKind::Other && error.to_string().contains("needs 3 MiB"), "{error}");
}

#[test]
fn a_cell_takes_at_most_900_bytes_on_the_device() {
    let Some(options) = gpu(Precision::F32) else { return };
    let simulation = start(&case(&[SMOOTH, &box_of("slip")].concat(), &[]), &irregular_square(150, 0), &options);
    assert!(simulation.backend.bytes() <= 900 * 45_000, "{}", simulation.backend.bytes() / 45_000);
}

type Queues = HashMap<[usize; 2], VecDeque<Vec<u8>>>;

/// A message transport between threads that act as ranks, so that the communicator is tested without MPI.
struct Post {
    rank: usize,
    ranks: usize,
    queues: Arc<(Mutex<Queues>, Condvar)>,
}

impl Transport for Post {
    fn rank(&self) -> usize {
        self.rank
    }
    fn ranks(&self) -> usize {
        self.ranks
    }
    fn on_node(&self) -> (usize, usize) {
        (self.rank, self.ranks)
    }
    fn own_cores(&self) -> usize {
        1
    }
    fn exchange(&self, outgoing: &[(usize, &[u8])], incoming: &mut [(usize, &mut [u8])]) {
        let mut queues = self.queues.0.lock().unwrap();
        outgoing.iter().for_each(|(to, bytes)| queues.entry([self.rank, *to]).or_default().push_back(bytes.to_vec()));
        self.queues.1.notify_all();
        for (from, bytes) in incoming {
            let is_empty = |queues: &mut Queues| queues.entry([*from, self.rank]).or_default().is_empty();
            queues = self.queues.1.wait_timeout_while(queues, std::time::Duration::from_secs(120), is_empty).unwrap().0;
            bytes.copy_from_slice(
                &queues.get_mut(&[*from, self.rank]).unwrap().pop_front().expect("a rank was left waiting"),
            );
        }
    }
    fn all_gather(&self, own: &[u8]) -> Vec<u8> {
        let mut all = vec![own.to_vec(); self.ranks];
        self.exchange(
            &(0..self.ranks).map(|to| (to, own)).collect::<Vec<_>>(),
            &mut all.iter_mut().map(|bytes| &mut bytes[..]).enumerate().collect::<Vec<_>>(),
        );
        all.concat()
    }
}

fn on_ranks(ranks: usize, case: &Case, options: &Options) -> Vec<crate::Result<Snapshot>> {
    let queues = Arc::default();
    let member = |rank| {
        let options = Options {
            world: Communicator(Some(Arc::new(Post { rank, ranks, queues: Arc::clone(&queues) }))),
            ..options.clone()
        };
        let mut simulation =
            Simulation::start(case, &options, Beginning::Mesh(Mesh::new(irregular_square(12, 6))?.into()))?;
        simulation.run().and_then(|_| simulation.snapshot())
    };
    std::thread::scope(|scope| {
        (0..ranks)
            .map(|rank| scope.spawn(move || member(rank)))
            .collect::<Vec<_>>()
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .collect()
    })
}

#[test]
fn ranks_give_the_same_bits_as_one_process() {
    let mut tiled = cpu(Precision::F64);
    tiled.trial.block_cells = Some(40);
    for (case, options) in
        cases().iter().map(|case| (case, tiled.clone())).chain(cases().iter().take(1).zip(gpu(Precision::F32)))
    {
        let alone = run(case, &irregular_square(12, 6), &options);
        for ranks in [2, 5] {
            let leader = on_ranks(ranks, case, &options).swap_remove(0).unwrap();
            assert!(
                leader.records == alone.records && leader.run_state.limited == alone.run_state.limited,
                "{ranks} ranks"
            );
        }
    }
}

#[test]
fn an_implicit_run_reaches_one_answer_on_any_blocks_and_ranks() {
    for order in ["3", "4"] {
        let (case, raw) = (implicit_case(&[("scheme.order", order)]), irregular_square(12, 6));
        let mut others = vec![on_ranks(5, &case, &cpu(Precision::F64)).swap_remove(0).unwrap()];
        if let Some(mut options) = gpu(Precision::F64).filter(|_| order == "3") {
            options.trial.limits.binding_bytes = Some(64 << 10);
            others.extend([run(&case, &raw, &options), on_ranks(2, &case, &options).swap_remove(0).unwrap()]);
        }
        let alone = run(&case, &raw, &cpu(Precision::F64));
        for other in others {
            assert!(other.records != alone.records && other.run_state.status == crate::Status::Converged);
            assert!(other.run_state.steps < 2 * alone.run_state.steps, "{}", other.run_state.steps);
            assert!(difference(&alone, &other)[0] < 1e-7, "{:?}", difference(&alone, &other));
        }
    }
}

#[test]
fn the_implicit_solver_takes_at_most_350_more_bytes_a_cell() {
    for options in [Some(cpu(Precision::F32)), gpu(Precision::F32)].into_iter().flatten() {
        let [explicit, implicit] = ["explicit", "implicit"].map(|method| {
            start(&implicit_case(&[("time.method", method)]), &irregular_square(100, 0), &options).backend.bytes()
        });
        assert!(implicit - explicit <= 350 * 20_000, "{}", (implicit - explicit) / 20_000);
    }
}

#[test]
fn a_failure_on_one_rank_ends_them_all_with_one_message() {
    let bad_corner = ("initial.density", "x > 0.9 && y < 0.1 && x < 0.99 ? -1 : 1");
    assert!(on_ranks(3, &cases()[0], &cpu(Precision::F64)).iter().all(Result::is_ok));
    for (change, kind) in [(bad_corner, ErrorKind::Input), (("time.cfl", "5"), ErrorKind::Diverged)] {
        let case = cases()[0].with(&[change]).unwrap();
        let errors: Vec<_> =
            on_ranks(3, &case, &cpu(Precision::F64)).into_iter().map(|result| result.err().unwrap()).collect();
        assert!(errors.iter().all(|error| error.kind() == kind && error.to_string() == errors[0].to_string()));
    }
}
