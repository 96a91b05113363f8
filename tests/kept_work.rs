//! No stop, second run or slip of the hand loses a result, or passes an old one off as new.

mod common;

use common::*;
use std::fs;

const COUETTE: &str = r#"
constants.hot = 1.05
mesh = { rectangle = { x = [0, 0.4], y = [0, 1], cells = [2, 5] }, periodic = [["left", "right"]] }
gas.viscosity = 0.02
initial = { density = 1, temperature = 1 }
boundary.bottom = { type = "wall", temperature = 1 }
boundary.top = { type = "wall", temperature = "hot", velocity = [1, 0] }
time.steady = true
output.pictures = []
"#;

fn steps(folder: &Folder, run: &str) -> u64 {
    folder.summary(run)["steps"].as_u64().unwrap()
}

/// A run that saves only when it is told to stop, and whose saving takes a while.
#[cfg(unix)]
const ENDLESS: &str = "run -q -o out --backend cpu --set time.max_steps=1e8 --set mesh.rectangle.cells=[60,60] \
    --set 'output={snapshots=[0],pictures=[]}'";

#[cfg(unix)]
#[test]
fn signals_in_a_burst_or_one_after_another_never_cut_the_saving_short() {
    for signals in ["TERM TERM TERM", "INT INT INT", "INT TERM HUP", "XCPU TERM"] {
        let folder = Folder::with_case();
        let mut child =
            folder.shell(&format!("exec \"$CGKS\" {ENDLESS}")).stdin(std::process::Stdio::null()).spawn().unwrap();
        folder.wait_for("out/solution.pvd");
        let script = format!("for name in {signals}; do kill -$name {}; sleep 0.01; done", child.id());
        folder.shell(&script).output().unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(1), "{signals}");
        assert_eq!(folder.summary("out")["status"], "interrupted", "{signals}");
        folder.succeed("plot out");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_hang_up_under_nohup_does_not_stop_the_run() {
    let folder = Folder::with_case();
    let mut child = folder.shell(&format!("trap '' HUP; exec \"$CGKS\" {ENDLESS}")).spawn().unwrap();
    folder.wait_for("out/solution.pvd");
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    let mask = |key: &str| status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix(key)?.trim(), 16).ok());
    // Bit k is signal k + 1: the hang-up is 1, and SIGTERM is 15.
    assert_eq!((mask("SigIgn:").unwrap() & 1, mask("SigCgt:").unwrap() & (1 | 1 << 14)), (1, 1 << 14));
}

#[test]
fn any_change_to_the_solution_starts_the_convergence_test_afresh() {
    let folder = Folder::new();
    folder.write("case.toml", COUETTE);
    let heat = |run: &str| folder.summary(run)["forces"]["top"]["heat"].as_f64().unwrap();
    folder.succeed("run -o out --backend cpu");
    let mut last = steps(&folder, "out");
    folder.write("case.toml", &format!("# A comment changes nothing.\n{}", COUETTE.replace("\"hot\"", "1.05")));
    folder.succeed("run -o out --backend cpu --resume --set output.history_every=7 --set time.max_steps=1e5");
    assert_eq!((steps(&folder, "out"), &folder.summary("out")["status"]), (last, &"converged".into()));

    folder.write("case.toml", COUETTE);
    let mut changes = String::new();
    for change in [
        "--set boundary.bottom.temperature=1.2",
        "--set constants.hot=2",
        "--set scheme.order=2",
        "--set time.cfl=0.4",
        "--precision f32",
    ] {
        changes = format!("{changes} {change}");
        folder.succeed(&format!("run -o out --backend cpu --resume {changes}"));
        assert!(steps(&folder, "out") > last && folder.summary("out")["status"] == "converged", "{change}");
        last = steps(&folder, "out");
    }
    folder.succeed(&format!("run -o fresh --backend cpu {changes}"));
    assert!((heat("out") / heat("fresh") - 1.0).abs() < 5e-3, "{} {}", heat("out"), heat("fresh"));
}

#[test]
fn a_changed_case_that_takes_no_step_does_not_claim_the_old_flow() {
    let folder = Folder::with_case();
    folder.succeed("run -o out");
    let warnings = folder.warnings("run -o out --resume --set boundary.floor.temperature=9");
    assert!(warnings[0].contains("takes no step"), "{warnings:?}");
    assert!(!folder.text("out/report.html").contains("temperature=9"));
    assert!(folder.warnings("run -o out --resume --set initial.density=2")[0].contains("[initial] has changed"));
}

#[test]
fn a_released_run_keeps_its_mesh_though_the_generator_has_changed() {
    let folder = Folder::with_fixtures("version-1/steady");
    let remade: serde_json::Value = serde_json::from_str(&folder.succeed("mesh case.toml --json")).unwrap();
    fs::remove_file(folder.path("diamond.dat")).unwrap();
    let said = folder.succeed("run -o . --backend cpu --resume --set constants.inlet=1.5");
    let first = steps(&folder, ".");
    // A version-1 checkpoint's "converged" is not taken on trust.
    assert!(said.contains("resuming from step 2200") && said.contains("converged") && first > 2200, "{said}");
    let wall: f64 = column(&folder.text("surface-wing.csv"), "length").iter().sum();
    assert!((remade["area"].as_f64().unwrap() - 1.65).abs() < 1e-12 && wall > 4.0 * 0.5f64.hypot(0.05) + 1e-4);
    // The checkpoint's case had an override, so leaving that out changes the case.
    folder.succeed("run -o . --backend cpu --resume");
    assert!(steps(&folder, ".") > first);
}

#[test]
fn a_mesh_file_that_has_changed_or_gone_does_not_stop_a_resumed_run() {
    let folder = Folder::with_fixtures("inputs");
    folder.succeed("run baffle.toml -o out --set time.max_steps=2 --set output.pictures=[]");
    let resume = "run baffle.toml -o out --resume --set time.max_steps=4 --set output.pictures=[]";
    // So short a run always warns that it has not settled.
    assert_eq!(folder.warnings(resume).len(), 1);
    fs::copy(folder.path("v41.msh.xz"), folder.path("baffle.msh.gz")).unwrap();
    assert!(folder.warnings(resume)[0].contains("baffle.msh.gz has changed"));
    fs::remove_file(folder.path("baffle.msh.gz")).unwrap();
    assert!(folder.warnings(resume).len() == 1 && steps(&folder, "out") == 4);
}

fn visible(folder: &Folder, name: &str) -> Vec<String> {
    folder.list(name).into_iter().filter(|name| !name.starts_with('.')).collect()
}

#[test]
fn a_second_run_moves_the_first_aside_and_touches_no_other_file() {
    let folder = Folder::with_case();
    let plain = "run -o out --set output={pictures=[]} --set boundary.floor.type=outflow --set time.max_steps";
    folder.succeed("run -o out --set output.snapshots=[0,0.1] --set output.lines.l={from=[0,0],to=[1,1]} --set output.pictures=[{field='mach',size=100}]");
    folder.succeed("plot out --field speed --size 100");
    let (first, checkpoint) = (visible(&folder, "out"), folder.read("out/checkpoint.cgks"));
    for name in ["out/line-measured.csv", "out/snapshots/notes.txt"] {
        folder.write(name, "mine");
    }
    folder.fail("run -o out --set initial.density=-x", 2);
    assert!(!folder.path("out/previous").exists());

    assert!(folder.succeed(&format!("{plain}=2")).contains("the earlier run is now in"));
    let second = ["checkpoint.cgks", "history.csv", "report.html", "solution.vtu", "summary.json", "surface-top.csv"];
    let mut expected = [&second[..], &["line-measured.csv", "previous", "snapshots"]].concat();
    expected.sort_unstable();
    assert_eq!(visible(&folder, "out"), expected);
    assert_eq!((visible(&folder, "out/previous"), folder.list("out/snapshots")), (first, vec!["notes.txt".to_owned()]));
    assert!(
        folder.read("out/previous/checkpoint.cgks") == checkpoint && folder.list("out/previous/snapshots").len() == 4
    );

    let error = folder.fail(&format!("{plain}=3 --set initial={{from='out/previous'}}"), 2);
    assert!(error.contains("inputs") && folder.read("out/previous/checkpoint.cgks") == checkpoint, "{error}");
    folder.write("out/previous/notes.txt", "mine");
    folder.succeed(&format!("{plain}=3 --set initial={{from='out'}}"));
    assert_eq!((steps(&folder, "out"), steps(&folder, "out/previous")), (3, 2));
    assert_eq!(visible(&folder, "out/previous").len(), second.len() + 1);
}

#[test]
fn a_released_runs_files_move_aside_too() {
    let folder = Folder::with_fixtures("version-1/steady");
    let old = ["checkpoint.cgks", "line-wake.csv", "mach.png", "probes.csv", "summary.json", "surface-wing.csv"];
    old[1..].iter().chain(&["surface-measured.csv"]).for_each(|name| folder.write(name, "old"));
    folder.write("new.toml", CASE);
    folder.succeed("run new.toml -o .");
    assert_eq!(visible(&folder, "previous"), old);
    assert!(folder.path("surface-measured.csv").exists() && folder.path("case.toml").exists());
}

#[test]
fn no_command_overwrites_an_input() {
    let folder = Folder::with_fixtures("inputs");
    fs::rename(folder.path("diamond.dat"), folder.path("history.csv")).unwrap();
    folder.write("case.toml", &folder.text("diamond.toml").replace("diamond.dat", "history.csv"));
    folder.succeed("run case.toml -o out --set time.max_steps=1 --set output.pictures=[]");
    fs::copy(folder.path("out/checkpoint.cgks"), folder.path("density.png")).unwrap();
    let contents = || ["baffle.msh.gz", "case.toml", "history.csv", "density.png"].map(|name| folder.read(name));
    let before = contents();
    for command in [
        "mesh baffle.msh.gz --draw out/../baffle.msh.gz",
        "mesh baffle.toml --draw baffle.msh.gz",
        "mesh case.toml --draw case.toml",
        "mesh case.toml --draw history.csv",
        "mesh case.toml --draw baffle.msh.gz",
        "run case.toml -o .",
        "plot density.png -o density.png",
        "plot density.png",
        "init baffle.msh.gz -o baffle.msh.gz",
    ] {
        let error = folder.fail(command, 2);
        assert!(
            contents() == before && (error.contains("overwritten") || error.contains("already exists")),
            "{command}: {error}"
        );
    }
    for command in ["plot out -o fig.pdf", "mesh case.toml --draw fig.pdf"] {
        assert!(folder.fail(command, 2).contains("name it fig.png") && !folder.path("fig.pdf").exists());
    }
    folder.succeed("plot out --size 100 -o mach0.5");
    assert!(folder.path("mach0.5/density.png").exists());
}

#[test]
fn a_state_that_is_not_positive_never_replaces_a_checkpoint() {
    let folder = Folder::with_fixtures("inputs");
    let run = "run noh-planar.toml -o out --backend cpu --set constants.p0=1e-10 --set output.pictures=[]";
    folder.succeed(&format!("{run} --set time.max_steps=3"));
    let good = ["checkpoint.cgks", "solution.vtu"].map(|name| folder.read(&format!("out/{name}")));
    // Rounded to f32, the stream has no pressure at all.
    for steps in [3, 9] {
        let error = folder.fail(&format!("{run} --resume --precision f32 --set time.max_steps={steps}"), 3);
        assert!(error.contains("was not saved") && folder.summary("out")["status"] == "diverged", "{error}");
        assert!(good == ["checkpoint.cgks", "solution.vtu"].map(|name| folder.read(&format!("out/{name}"))));
    }
    folder.succeed(&format!("{run} --resume --set time.max_steps=6"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_mesh_too_large_for_the_memory_is_refused_before_it_is_made() {
    let folder = Folder::with_fixtures("inputs");
    folder.write("case.toml", CASE);
    // This file lacks the elements that it declares, so only a check before reading them gives the right error.
    folder.write("large.su2", &format!("NDIME= 2\nNELEM= 5000000\n{}", "\n".repeat(5_000_000)));
    let limited =
        |arguments: &str| folder.shell(&format!("ulimit -v 400000; exec \"$CGKS\" {arguments}")).output().unwrap();
    for arguments in [
        "run case.toml --backend cpu --set mesh.rectangle.cells=[500,500]",
        "check case.toml --backend cpu --set mesh.rectangle.cells=[5000,5000]",
        "run diamond.toml --backend cpu --set mesh.outline.side.0.size=2e-5",
        "mesh diamond.toml --set mesh.outline.size=0.001",
        "mesh large.su2",
    ] {
        let output = limited(arguments);
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && error.contains("MiB are free under ulimit -v"),
            "{arguments}: {error}"
        );
    }
    // A mesh that the memory estimate admits does fit.
    let output =
        limited("run case.toml --backend cpu --threads 2 --set mesh.rectangle.cells=[300,300] --set time.max_steps=1");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[cfg(not(feature = "mpi"))]
#[test]
fn the_tasks_of_a_farm_are_refused_only_if_they_share_a_folder() {
    let folder = Folder::with_case();
    let task = |rank: &str, arguments: &str| {
        let mut command = folder.command(arguments);
        command.envs([
            ("SLURM_STEP_NUM_TASKS", "4"),
            ("SLURM_JOB_ID", "77"),
            ("SLURM_STEP_ID", "0"),
            ("SLURM_PROCID", rank),
        ]);
        command
    };
    let mut first = task("0", &ENDLESS.replace('\'', "")).spawn().unwrap();
    folder.wait_for("out/solution.pvd");
    let short = |output: &str| format!("run -q --backend cpu --overwrite -o {output}");
    let [version, apart, shared] =
        ["--version", &short("own"), &short("out")].map(|arguments| task("1", arguments).output().unwrap());
    // The lock dies with its process, and so stands for one that does not reach another machine.
    first.kill().unwrap();
    first.wait().unwrap();
    assert!(version.status.success() && apart.status.success());
    for refused in [shared, task("1", &short("out")).output().unwrap()] {
        assert!(refused.status.code() == Some(2) && String::from_utf8_lossy(&refused.stderr).contains("without MPI"));
    }
    assert!(task("1", &short("out")).env("SLURM_JOB_ID", "78").status().unwrap().success());
    // A task that has ended leaves its folder to any other.
    assert!(task("2", &short("own")).status().unwrap().success());
}
