//! The same case under MPI. `CGKS_MPI` names a `cgks` that was built with the feature `mpi`.

mod common;

use common::*;
use std::process::Command;

fn on_ranks(folder: &Folder, ranks: usize, arguments: &str) -> Command {
    let mut command = Command::new("mpirun");
    // MPI uses shared memory only, and starts as many ranks as asked on however few cores.
    command.args("--oversubscribe --allow-run-as-root --mca btl self,vader --mca pml ob1 --mca oob_tcp_if_include lo --timeout 200 -n".split(' '));
    command.arg(ranks.to_string()).arg(std::env::var("CGKS_MPI").expect("CGKS_MPI")).args(arguments.split_whitespace());
    command.current_dir(folder.path(".")).env(AS_HARDWARE, "1");
    command
}

fn succeed(folder: &Folder, ranks: usize, arguments: &str) {
    let output = on_ranks(folder, ranks, arguments).output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
}

#[test]
#[ignore = "needs mpirun and CGKS_MPI"]
fn one_two_and_three_ranks_give_the_same_fields() {
    for extra in [
        "--backend cpu",
        // A closed box would be scaled by its total mass, whose last bit depends on the ranks.
        "--backend cpu --set scheme.order=4 --set time={steady=true,method='explicit',first_order_steps=30,max_steps=100} \
         --set boundary.top.type=farfield",
        "--backend gpu",
        "--backend cpu --set mesh.axisymmetric=true --set boundary.floor.type=symmetry",
    ] {
        let folder = Folder::with_case();
        folder.succeed(&format!("run -o alone {extra}"));
        for ranks in [1, 2, 3] {
            succeed(&folder, ranks, &format!("run -o team {extra}"));
            assert_eq!(folder.summary("team")["ranks"], ranks);
            for name in ["solution.vtu", "surface-floor.csv"] {
                assert!(
                    folder.read(&format!("alone/{name}")) == folder.read(&format!("team/{name}")),
                    "{name} on {ranks} ranks, {extra}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs mpirun and CGKS_MPI"]
fn an_implicit_run_reaches_the_same_loads_on_three_ranks() {
    let folder = Folder::new();
    folder.succeed("init flat-plate");
    let run = "run --backend cpu --set output.pictures=[]";
    folder.succeed(&format!("{run} -o alone"));
    succeed(&folder, 3, &format!("{run} -o team"));
    let [alone, team] = ["alone", "team"].map(|run| folder.summary(run));
    let drag = |summary: &serde_json::Value| summary["forces"]["plate"]["force_x"].as_f64().unwrap();
    assert!(team["status"] == "converged" && (drag(&team) / drag(&alone) - 1.0).abs() < 2e-3);
}

#[test]
#[ignore = "needs mpirun and CGKS_MPI"]
fn three_ranks_adapt_to_the_same_mesh_as_one() {
    let folder = Folder::with_case();
    let run = "run --backend cpu --set adapt.passes=1 --set boundary.top.type=farfield --set gas.viscosity=0.01 \
        --set time={steady=true,method='explicit',tolerance=0.3,first_order_steps=0}";
    folder.succeed(&format!("{run} -o alone"));
    succeed(&folder, 3, &format!("{run} -o team"));
    assert!(
        folder.summary("team")["cells"].as_u64() > Some(400)
            && folder.read("alone/solution.vtu") == folder.read("team/solution.vtu")
    );
}

#[test]
#[ignore = "needs mpirun and CGKS_MPI"]
fn a_killed_rank_loses_nothing_and_the_run_resumes_on_other_ranks() {
    let folder = Folder::with_case();
    let run = "run -q --backend cpu --set output.checkpoint_seconds=0";
    let mut launcher = on_ranks(&folder, 2, &format!("{run} -o team --set time.max_steps=1e9")).spawn().unwrap();
    folder.wait_for("team/checkpoint.cgks");
    assert!(
        Command::new("pkill")
            .args(["-KILL", "--newest", "--parent", &launcher.id().to_string()])
            .status()
            .unwrap()
            .success()
    );
    assert!(!launcher.wait().unwrap().success());
    folder.succeed(&format!("{run} -o team --resume --set time.max_steps=0"));
    let steps = folder.summary("team")["steps"].as_u64().unwrap() + 50;
    assert!(steps > 50);
    succeed(&folder, 3, &format!("{run} -o team --resume --set time.max_steps={steps}"));
    folder.succeed(&format!("run --backend cpu -o alone --set time.max_steps={steps}"));
    assert!(folder.read("alone/solution.vtu") == folder.read("team/solution.vtu"));
}

#[test]
#[ignore = "needs mpirun and CGKS_MPI"]
fn trouble_on_one_rank_ends_all_with_one_message_and_the_right_code() {
    let folder = Folder::with_case();
    succeed(&folder, 3, "run --backend cpu");
    for (change, code) in [("initial.density=x>0.9&&y<0.1?-1:1", 2), ("time.cfl=4", 3)] {
        let output = on_ranks(&folder, 3, &format!("run --backend cpu --set {change}")).output().unwrap();
        assert_eq!(
            (output.status.code(), String::from_utf8_lossy(&output.stderr).matches("error: ").count()),
            (Some(code), 1),
            "{change}"
        );
    }
}

#[test]
#[ignore = "needs mpirun and CGKS_MPI"]
fn ranks_with_cases_of_their_own_run_them_apart() {
    let folder = Folder::with_case();
    let task = |steps: u32| format!("run -q --backend cpu -o {steps} --set time.max_steps={steps}");
    succeed(&folder, 1, &format!("{} : -n 1 {} {}", task(5), std::env::var("CGKS_MPI").unwrap(), task(9)));
    for steps in [5, 9] {
        let summary = folder.summary(&steps.to_string());
        assert!(summary["ranks"] == 1 && summary["steps"] == steps, "{summary}");
    }
}

/// With only Slurm's variables and no process manager, MPI starts a world of one process.
#[test]
#[ignore = "needs mpirun and CGKS_MPI"]
fn a_world_smaller_than_the_launchers_is_noticed() {
    let folder = Folder::with_case();
    let said = |tasks: &str| {
        let mut command = Command::new(std::env::var("CGKS_MPI").unwrap());
        command
            .args(["run", "-q", "--backend", "cpu"])
            .current_dir(folder.path("."))
            .env("SLURM_STEP_NUM_TASKS", tasks);
        let isolated = [("OMPI_MCA_ess_singleton_isolated", "1"), ("OMPI_MCA_btl", "self"), ("OMPI_MCA_pml", "ob1")];
        let output = command.envs(isolated).output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(said("4").contains("the launcher started 4 processes, but MPI has joined only 1"));
    assert!(!said("1").contains("launcher"));
}
