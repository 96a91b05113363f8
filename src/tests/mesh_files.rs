//! Reading mesh files as users have them, whole or damaged.

use super::support::mesh_of;
use crate::mesh::quality::Quality;
use crate::mesh::{Mesh, read};
use crate::{Case, ErrorKind, Result};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::path::PathBuf;

fn fixtures() -> Vec<(String, Vec<u8>)> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/meshes");
    let mut files: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .flatten()
        .map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap()))
        .collect();
    files.sort();
    files
}

fn fixture(name: &str) -> String {
    String::from_utf8(fixtures().into_iter().find(|file| file.0 == name).unwrap().1).unwrap()
}

fn load(bytes: &[u8]) -> Result<Mesh> {
    read::parse(bytes).and_then(Mesh::new)
}

fn assert_is_the_plate(mesh: &Mesh, name: &str) {
    assert!((mesh.total_area() - 2.0).abs() < 1e-12, "{name}");
    // The names must lie on the right sides, which they do not if tags are scrambled.
    for (side, axis, at) in [("bottom", 1, 0.0), ("right", 0, 2.0), ("top", 1, 1.0), ("left", 0, 0.0)] {
        let edges = mesh.edges_of(
            mesh.patches.iter().position(|patch| patch == side).unwrap_or_else(|| panic!("{name} has no {side}")),
        );
        assert!(
            edges.iter().flat_map(|&edge| mesh.side(mesh.edges[edge].slot)).all(|end| (end[axis] - at).abs() < 1e-9),
            "{name}: {side}"
        );
    }
    assert_eq!(mesh.patches.len(), 4, "{name}");
}

#[test]
fn one_plate_saved_in_every_way_loads_the_same() {
    assert!(fixtures().len() >= 14);
    for (name, bytes) in fixtures() {
        let mesh = load(&bytes).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_is_the_plate(&mesh, &name);
        let notes = mesh.notes.join("; ");
        assert_eq!(
            (notes.contains("quadrilaterals"), notes.contains("high-order")),
            (name.contains("quads"), name.contains("order")),
            "{name}: {notes}"
        );
        assert_eq!(mesh.periodic_curves.len(), usize::from(name.contains("periodic")), "{name}");
    }
}

#[test]
fn line_ends_blanks_and_comments_change_nothing() {
    for name in ["v22.msh", "v40.msh", "v41.msh", "plate.su2"] {
        let comment =
            if name.ends_with("su2") { "% made by a script\n" } else { "$Comments\nmade by a script\n$EndComments\n" };
        for text in [
            fixture(name).replace('\n', "\r\n"),
            fixture(name).replace('\n', " \t\n"),
            comment.to_owned() + &fixture(name),
        ] {
            assert_is_the_plate(&load(text.as_bytes()).unwrap(), name);
        }
    }
}

#[test]
fn an_su2_mesh_may_have_hash_comments_and_warns_of_an_angle_offset() {
    let with =
        |line: &str| load(fixture("plate.su2").replace("NPOIN=", &format!("{line}\nNPOIN=")).as_bytes()).unwrap();
    for line in ["# the points", "# NDIME= 3", "AOA_OFFSET= 0", "AOS_OFFSET= 2"] {
        assert_is_the_plate(&with(line), "plate.su2");
        assert!(with(line).warnings.is_empty(), "{line}");
    }
    assert!(with("AOA_OFFSET= -1.25").warnings[0].contains("AOA_OFFSET = -1.25, which SU2 adds"));
}

#[test]
fn fortran_exponents_are_read_in_every_format() {
    for name in ["v22.msh", "v41.msh", "plate.su2"] {
        let in_fortran = |word: &str| match word.parse::<f64>() {
            Ok(value) if word.len() > 5 && word.contains('.') => format!("{value:E}").replace('E', "D"),
            _ => word.to_owned(),
        };
        let lines = fixture(name)
            .lines()
            .map(|line| line.split_whitespace().map(in_fortran).collect::<Vec<_>>().join(" ") + "\n")
            .collect::<String>();
        assert!(lines.contains("D-1"), "{name}");
        assert_eq!(load(lines.as_bytes()).unwrap().nodes, load(fixture(name).as_bytes()).unwrap().nodes);
    }
}

fn msh(nodes: &[&str], elements: &[&str]) -> String {
    let numbered = |lines: &[&str]| {
        lines.iter().enumerate().map(|(index, line)| format!("{} {line}\n", index + 1)).collect::<String>()
    };
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n{}$EndNodes\n$Elements\n{}\n{}$EndElements\n",
        nodes.len(),
        numbered(nodes),
        elements.len(),
        numbered(elements)
    )
}

#[test]
fn clockwise_cells_a_constant_z_unused_nodes_inner_lines_and_bare_numbers_all_work() {
    let nodes = ["0 0 5", "1 0 5", "1 1 5", "0 1 5", "1e9 9 5"];
    let mesh = load(
        msh(&nodes, &["1 2 7 1 1 2", "1 2 8 2 1 3", "2 2 1 1 1 3 2", "2 2 1 1 1 3 4", "2 2 2 1 1 3 4"]).as_bytes(),
    )
    .unwrap();
    let quality = Quality::new(&mesh);
    assert_eq!((quality.cells, quality.nodes, quality.area), (2, 4, 1.0));
    assert_eq!(quality.boundaries, [("7".to_owned(), 1), ("unnamed".to_owned(), 3)].into());
    assert_eq!(quality.inner_curves, [("8".to_owned(), 1)].into());
    assert_eq!(mesh.notes, ["ignored the constant z = 5", "turned 1 clockwise cells"]);
}

#[test]
fn a_bad_mesh_gets_a_short_error_with_its_cause_and_place() {
    let square = ["0 0 0", "1 0 0", "1 1 0", "0 1 0", "0.9 0.1 0", "2 0 0"];
    let (v41, binary) = (fixture("v41.msh"), fixtures().into_iter().find(|file| file.0 == "v41-binary.msh").unwrap().1);
    let with_crlf: Vec<u8> =
        binary.iter().flat_map(|&byte| if byte == b'\n' { vec![b'\r', b'\n'] } else { vec![byte] }).collect();
    let nodes_at = v41.find("$Nodes\n").unwrap() + 7;
    let mut lines: Vec<&str> = v41.lines().collect();
    let first_triangle = 2 + lines.iter().rposition(|line| line.starts_with("2 1 2 ")).unwrap();
    lines[first_triangle - 1] = "77 1 2 999";
    let with_bad_node = lines.join("\n");
    let faults = [
        (Vec::new(), "the file is empty"),
        (b"Point(1) = {0, 0, 0};".to_vec(), "not a Gmsh or SU2 mesh"),
        (msh(&square, &["2 0 1 2 6"]).into(), "the cell at (1, 0) has zero area"),
        (msh(&square, &["2 0 1 2 3", "2 0 1 3 5"]).into(), "folded at (0.5, 0.5)"),
        (msh(&square, &["2 0 1 2 3", "2 0 1 3 4", "2 0 1 3 5"]).into(), "the edge at (0.5, 0.5) belongs to 3 cells"),
        (msh(&square, &["2 0 1 2 99"]).into(), "line 15: an element uses node 99"),
        (msh(&square, &["1 0 1 2"]).into(), "no triangles"),
        (msh(&["0 0 0", "1 0 0", "0 1 0", "0 0 1"], &["4 0 1 2 3 4"]).into(), "3-D mesh"),
        (msh(&["0 0 0", "1 0 0", "0 1 3"], &["2 0 1 2 3"]).into(), "to 3 at (0, 1)"),
        (
            msh(&["0 0 0", "nan 0 0", "0 1 0"], &["2 0 1 2 3"]).into(),
            "line 7: node 2 has a coordinate that is not a finite number",
        ),
        (with_bad_node.into(), &format!("line {first_triangle}: an element uses node 999")),
        (v41[..v41.find("$Elements").unwrap()].into(), "no $Elements section"),
        (v41[..v41.len() - 40].into(), "never ends"),
        (format!("{}1000000000000{}", &v41[..nodes_at], &v41[nodes_at..]).into(), "the header promises 1000000000000"),
        (v41.replace("4.1 0 8", "4.1 1 3").into(), "data size is 3"),
        (v41.replace("4.1 0 8", "5 0 8").into(), "version 5"),
        (with_crlf, "CRLF"),
        (fixture("plate.su2").replace("NDIME= 2", "NDIME= 3").into(), "3-D mesh"),
        (fixture("plate.su2").replace("NELEM= 14", "NELEM= 13").into(), "the count above is wrong"),
        (fixture("plate.su2").replace("NPOIN=", "the points\nNPOIN=").into(), "a comment starts with"),
    ];
    for (bytes, cause) in faults {
        let error = load(&bytes).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Input && error.to_string().contains(cause) && error.to_string().len() < 300,
            "{cause}: {error}"
        );
    }
}

fn outline(sides: &str) -> Result<Mesh> {
    mesh_of(&Case::from_toml(&format!(
        "freestream.mach = 1\ntime.end = 1\n[mesh.outline]\nsize = 0.1\nside = [{sides}]"
    ))?)
}

#[test]
fn an_outline_with_an_arc_and_a_hole_meshes_well_at_its_sizes() {
    let mesh = outline(
        "{ name = 'box', points = [[0, -1], [3, -1], [3, 1], [0, 1]] }, { name = 'nose', arc = { radius = 1, angles = [90, 270] } },
         { name = 'hole', arc = { center = [1, 0], radius = 0.5 }, size = 0.02 }",
    );
    let quality = Quality::new(&mesh.unwrap());
    assert!((quality.area - 6.0 - 0.25 * std::f64::consts::PI).abs() < 5e-3);
    for (name, length_over_size) in [("box", 80.0), ("hole", 157.1), ("nose", 31.4)] {
        assert!((quality.boundaries[name] as f64 / length_over_size - 1.0).abs() < 0.03, "{name}");
    }
    assert!(quality.smallest_angle.value > 27.0, "{}", quality.smallest_angle.value);
}

#[test]
fn an_aerofoil_keeps_its_area_and_its_trailing_edge() {
    let mesh = outline("{ name = 'box', points = [[-1, -1], [2, -1], [2, 1], [-1, 1], [-1, -1]] }, { name = 'wing', aerofoil.file = 'cases/meshes/naca0012.dat', size = 0.02 }").unwrap();
    // The exact area is the integral of the NACA thickness formula.
    let area = 1.2 * (0.2969 / 1.5 - 0.126 / 2.0 - 0.3516 / 3.0 + 0.2843 / 4.0 - 0.1036 / 5.0);
    assert!(((6.0 - mesh.total_area()) / area - 1.0).abs() < 1e-3 && mesh.nodes.contains(&[1.0, 0.0]));
}

#[test]
fn a_faulty_outline_is_refused_with_its_place() {
    for (sides, cause) in [
        ("{ name = 'a', points = [[0, 0], [1, 0], [1, 1]] }", "is open at (0, 0)"),
        ("{ name = 'a', points = [[0, 0], [1, 1], [1, 0], [0, 1.3], [0, 0]] }", "crosses or touches itself near (0."),
        ("{ name = 'a', points = [[0, 0], [1, 0], [1, 1], [0, 0]], size = 1e-12 }", "limit"),
    ] {
        assert!(outline(sides).unwrap_err().to_string().contains(cause), "{cause}");
    }
}

/// Damages a file by cutting or overwriting bytes, or by inserting `words` that its parser knows.
pub fn mangled(mut bytes: Vec<u8>, edits: &[(prop::sample::Index, u8, u8)], words: &[&str]) -> Vec<u8> {
    for (place, action, byte) in edits {
        let at = place.index(bytes.len() + 1);
        let word_end = bytes[at..].iter().position(u8::is_ascii_whitespace).map_or(bytes.len(), |length| at + length);
        match action % 5 {
            0 => drop(bytes.drain(at..(at + usize::from(*byte) / 8).min(bytes.len()))),
            1 => drop(bytes.splice(at..(at + 1).min(bytes.len()), [*byte])),
            2 => drop(bytes.splice(at..(at + 1).min(bytes.len()), [b'0' + byte % 10])),
            _ => drop(bytes.splice(at..word_end, words[usize::from(*byte) % words.len()].bytes())),
        }
    }
    bytes
}

/// A seeded proptest configuration, so that a failure repeats. `PROPTEST_CASES` asks for a longer search.
pub fn seeded(cases: u32) -> Config {
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };
    Config { cases, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn no_damage_makes_a_mesh_reader_panic(which: prop::sample::Index, edits in prop::collection::vec(any::<(prop::sample::Index, u8, u8)>(), 1..4)) {
        static FILES: std::sync::LazyLock<Vec<(String, Vec<u8>)>> = std::sync::LazyLock::new(fixtures);
        let words = ["0", "-1", "1", "15", "41", "nan", "1e308", "1e-320", "9223372036854775807", "4294967296", "\n", "$EndNodes", "$Nodes\n", "NPOIN= 2"];
        match load(&mangled(which.get(&FILES).1.clone(), &edits, &words)) {
            Ok(mesh) => prop_assert!(Quality::new(&mesh).area > 0.0),
            Err(error) => prop_assert!(error.kind() == ErrorKind::Input && error.to_string().len() < 500),
        }
    }
}
