//! The parts of a case that decide whether a checkpoint's mesh and convergence still hold.

use super::arrays::checksum;
use super::boundary::Boundary;
use super::context::Context;
use super::document::{Node, Value};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

/// Tables of a case with their constants worked out, so that comments, order and spelling do not count.
/// The digest's serialised form is part of the checkpoint format.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Digest {
    pub mesh: Json,
    pub initial: Json,
    /// The other settings that alter the solution, and that a resumed run may change: boundaries, scheme and CFL.
    pub flow: Json,
}

impl Digest {
    pub(super) fn new(document: &Node, context: &Context, boundaries: &[Boundary]) -> Digest {
        let of = |node: Option<&Node>| node.map_or(Json::Null, |node| resolved(node, context));
        let cfl = document.get("time").and_then(|time| time.get("cfl"));
        let mut flow =
            json!({ "boundary": of(document.get("boundary")), "scheme": of(document.get("scheme")), "cfl": of(cfl) });
        let profiles = boundaries.iter().flat_map(Boundary::profiles);
        let checksums: Vec<u32> =
            profiles.map(|profile| crc32fast::hash(bytemuck::cast_slice(&profile.rows))).collect();
        if !checksums.is_empty() {
            flow["profiles"] = json!(checksums);
        }
        let mut mesh = of(document.get("mesh"));
        if let Some(raw) = &context.mesh {
            mesh = json!([mesh, checksum(raw)]);
        }
        Digest { mesh, initial: of(document.get("initial")), flow }
    }
}

/// Rounds a value to 14 digits, since the last digits of a function such as `sin` differ between machines.
fn rounded(value: f64) -> Json {
    format!("{value:.13e}").into()
}

fn resolved(node: &Node, context: &Context) -> Json {
    match &node.value {
        Value::Number(value) => rounded(*value),
        Value::Flag(flag) => (*flag).into(),
        Value::Date => Json::Null,
        Value::List(items) => items.iter().map(|item| resolved(item, context)).collect(),
        Value::Table(entries) => {
            entries.iter().map(|entry| (entry.key.clone(), resolved(&entry.node, context))).collect()
        }
        Value::Text(text) => {
            context.take_used();
            let constant = context.parse(text, true, true).ok().and_then(|expr| expr.constant());
            let used: Json = context.take_used().iter().map(|name| rounded(context.constants[name])).collect();
            constant.map_or_else(|| json!([text, used]), rounded)
        }
    }
}
