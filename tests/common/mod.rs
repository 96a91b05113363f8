//! A scratch folder in which to run the program.

#![allow(dead_code, reason = "each test program uses its own part")]

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_cgks");

pub const AS_HARDWARE: &str = "CGKS_TEST_AS_HARDWARE";

pub const CASE: &str = r#"
mesh.rectangle = { x = [0, 1], y = [0, 1], cells = [12, 10], bottom = "floor" }
mesh.periodic = [["left", "right"]]
gas.viscosity = 1e-4
freestream.mach = 0.5
initial.density = "1 + 0.2*sin(2*pi*x)"
initial.pressure = "0.7 + 0.1*cos(pi*y)"
time.max_steps = 100
output = { history_every = 20, probes.p = [0.3, 0.4], pictures = [] }

[boundary]
top.type = "slip"
floor.type = "wall"
"#;

pub struct Folder(tempfile::TempDir);

/// The numbers of a CSV file.
pub fn rows(text: &str) -> Vec<Vec<f64>> {
    text.lines().skip(1).map(|line| line.split(',').map(|field| field.parse().unwrap()).collect()).collect()
}

/// One column of a CSV file.
pub fn column(text: &str, name: &str) -> Vec<f64> {
    let index = text.lines().next().unwrap().split(',').position(|heading| heading == name).unwrap();
    rows(text).iter().map(|row| row[index]).collect()
}

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn with_file(name: &str, text: &str) -> Folder {
        let folder = Folder::new();
        folder.write(name, text);
        folder
    }

    pub fn with_case() -> Folder {
        Folder::with_file("case.toml", CASE)
    }

    /// A scratch folder with a copy of each file in `tests/fixtures/NAME`.
    pub fn with_fixtures(name: &str) -> Folder {
        let folder = Folder::new();
        for entry in std::fs::read_dir(format!("tests/fixtures/{name}")).unwrap().flatten() {
            std::fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn summary(&self, run: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(&format!("{run}/summary.json"))).unwrap()
    }

    pub fn list(&self, name: &str) -> Vec<String> {
        let mut names: Vec<String> = std::fs::read_dir(self.path(name))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn wait_for(&self, name: &str) {
        let started = Instant::now();
        while !self.path(name).exists() {
            assert!(started.elapsed() < Duration::from_secs(120), "{name} never appeared");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// A software adapter passes for a discrete GPU, so that every test takes the path of a user's machine.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.env(AS_HARDWARE, "1");
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Runs the program, which must succeed, and returns its standard output.
    pub fn succeed(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "cgks {arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs the program, which must succeed, and returns the warnings that it printed.
    pub fn warnings(&self, arguments: &str) -> Vec<String> {
        let output = self.command(arguments).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "cgks {arguments}: {said}");
        said.lines().filter_map(|line| line.strip_prefix("warning: ")).map(str::to_owned).collect()
    }

    /// Runs a shell's line, in which `$CGKS` is the program.
    pub fn shell(&self, line: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", line]).env("CGKS", PROGRAM).current_dir(self.0.path());
        command
    }

    /// Runs the program, which must exit with `code`, and returns its error message.
    pub fn fail(&self, arguments: &str, code: i32) -> String {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(code), "cgks {arguments}: {message}");
        message
    }

    pub fn has_adapter(&self) -> bool {
        let found = self.succeed("devices").contains("buffers up to");
        assert!(found || std::env::var_os("CI").is_none(), "CI needs a Vulkan adapter");
        found
    }
}
