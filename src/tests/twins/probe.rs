//! A shader that calls WGSL functions by name, built from their signatures.

use crate::Options;
use crate::Precision;
use crate::backend::gpu::codegen::source::Source;
use crate::tests::support::on_device;
use naga::{Handle, Module, ScalarKind, Type, TypeInner};
use std::fmt::Debug;

/// What a Rust function was given and what it gave, as numbers in the order of their fields.
pub struct Call {
    pub name: &'static str,
    arguments: Vec<f64>,
    result: Vec<f64>,
}

impl Call {
    pub fn new(name: &'static str, arguments: impl Debug, result: impl Debug) -> Call {
        Call { name, arguments: numbers(&arguments), result: numbers(&result) }
    }
}

fn numbers(value: &dyn Debug) -> Vec<f64> {
    let text = format!("{value:?}").replace("true", "1").replace("false", "0");
    text.split([' ', ',', '(', ')', '[', ']', '{', '}']).filter_map(|word| word.parse().ok()).collect()
}

struct Writer<'a> {
    module: &'a Module,
    /// The index of the next number in a sample.
    place: usize,
}

impl Writer<'_> {
    fn next(&mut self) -> String {
        self.place += 1;
        format!("io[first + {}u]", self.place - 1)
    }

    fn read_scalars(&mut self, kind: ScalarKind, count: usize) -> String {
        let convert = match kind {
            ScalarKind::Bool => "bool",
            ScalarKind::Uint => "u32",
            _ => "real",
        };
        (0..count).map(|_| format!("{convert}({})", self.next())).collect::<Vec<_>>().join(", ")
    }

    /// An expression that builds a value from the next numbers.
    fn read(&mut self, of: Handle<Type>) -> String {
        let of = &self.module.types[of];
        match of.inner {
            TypeInner::Scalar(scalar) => self.read_scalars(scalar.kind, 1),
            TypeInner::Vector { size, scalar } => {
                format!("vec{}({})", size as u8, self.read_scalars(scalar.kind, size as usize))
            }
            TypeInner::Matrix { columns, rows, scalar } => {
                let entries = self.read_scalars(scalar.kind, columns as usize * rows as usize);
                format!("mat{}x{}<real>({entries})", columns as u8, rows as u8)
            }
            TypeInner::Struct { ref members, .. } => {
                let fields: Vec<_> = members.iter().map(|member| self.read(member.ty)).collect();
                format!("{}({})", of.name.as_ref().unwrap(), fields.join(", "))
            }
            ref other => panic!("{other:?}"),
        }
    }

    /// Statements that store a value in the next numbers.
    fn write(&mut self, of: Handle<Type>, value: &str) -> String {
        let parts: Vec<String> = match self.module.types[of].inner {
            TypeInner::Scalar(_) => vec![value.to_owned()],
            TypeInner::Vector { size, .. } => (0..size as u8).map(|k| format!("{value}[{k}]")).collect(),
            TypeInner::Matrix { columns, rows, .. } => {
                let rows = rows as u8;
                (0..columns as u8 * rows).map(|k| format!("{value}[{}][{}]", k / rows, k % rows)).collect()
            }
            TypeInner::Struct { ref members, .. } => {
                let field = |member: &naga::StructMember| format!("{value}.{}", member.name.as_ref().unwrap());
                return members.iter().map(|member| self.write(member.ty, &field(member))).collect();
            }
            ref other => panic!("{other:?}"),
        };
        parts.iter().map(|part| format!("{} = real({part});\n", self.next())).collect()
    }

    fn call(&mut self, call: &Call) -> String {
        let mut functions = self.module.functions.iter().map(|(_, function)| function);
        let function = functions.find(|function| function.name.as_deref() == Some(call.name)).expect(call.name);
        let start = self.place;
        let arguments: Vec<_> = function.arguments.iter().map(|argument| self.read(argument.ty)).collect();
        assert_eq!(self.place - start, call.arguments.len(), "the numbers that {} takes", call.name);
        let stores = self.write(function.result.as_ref().unwrap().ty, "result");
        assert_eq!(
            self.place - start - call.arguments.len(),
            call.result.len(),
            "the numbers that {} gives",
            call.name
        );
        format!("{{ let result = {}({});\n{stores}}}\n", call.name, arguments.join(", "))
    }
}

/// A line for each function whose twin gives another result. Every sample lists the same functions.
pub fn mismatches(options: &Options, source: Source, constants: &[(&str, f64)], samples: &[Vec<Call>]) -> Vec<String> {
    let (module, _) = source.check().unwrap_or_else(|error| panic!("{error}"));
    let mut writer = Writer { module: &module, place: 0 };
    // Mesa's compile time grows much faster than a shader's length, so each shader gets only a few calls.
    let bodies: Vec<String> =
        samples[0].chunks(6).map(|calls| calls.iter().map(|call| writer.call(call)).collect()).collect();
    let entries: Vec<String> = (0..bodies.len()).map(|number| format!("probe{number}")).collect();
    let mut text = "@group(0) @binding(0) var<storage, read_write> io: array<real>;\n".to_owned();
    for (entry, body) in entries.iter().zip(bodies) {
        text += &format!(
            "@compute @workgroup_size({}) fn {entry}(@builtin(local_invocation_index) sample: u32) {{
            let first = sample * {}u;\n{body}}}\n",
            samples.len(),
            writer.place
        );
    }
    let blank = |call: &Call| [call.arguments.clone(), vec![f64::NAN; call.result.len()]].concat();
    let io: Vec<f64> = samples.iter().flatten().flat_map(blank).collect();
    let io = on_device(options, &source.with("the probe", &text), constants, &entries, &io);

    let bound = if options.precision == Some(Precision::F64) { 1e-12 } else { 5e-5 };
    let (mut rest, mut wrong) = (&io[..], std::collections::BTreeMap::new());
    for Call { name, arguments, result } in samples.iter().flatten() {
        let found = &rest.split_off(..arguments.len() + result.len()).unwrap()[arguments.len()..];
        // The arguments are of order one, so a result may be their small difference.
        let size = result.iter().fold(0.1, |size, value| value.abs().max(size));
        if !found.iter().zip(result).all(|(found, expected)| (found - expected).abs() <= bound * size) {
            wrong.insert(name, format!("{name} gives {found:?} in WGSL, and {result:?} in Rust"));
        }
    }
    wrong.into_values().collect()
}
