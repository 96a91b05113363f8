//! What the values of a case are read against: its constants, and the folder that its paths start from.

use crate::error::nearest;
use crate::expr::{self, Expr, Scope};
use crate::mesh::RawMesh;
use crate::text::is_same_file;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Default)]
pub struct Context {
    folder: PathBuf,
    /// A mesh that a program has given, in place of any that the case names.
    pub mesh: Option<Arc<RawMesh>>,
    pub constants: BTreeMap<String, f64>,
    /// For each constant, the constants that its definition uses, directly or through others.
    ingredients: BTreeMap<String, BTreeSet<String>>,
    used: RefCell<BTreeSet<String>>,
    pub warnings: RefCell<Vec<String>>,
}

impl Context {
    pub fn new(folder: &Path, mesh: Option<Arc<RawMesh>>) -> Context {
        Context { folder: folder.to_owned(), mesh, ..Context::default() }
    }

    pub fn parse(&self, text: &str, space: bool, time: bool) -> Result<Expr, String> {
        let on_use = |name: &str| {
            self.used.borrow_mut().extend(self.ingredients[name].iter().cloned().chain([name.to_owned()]));
        };
        expr::parse(text, Scope { constants: &self.constants, on_use: &on_use, space, time })
    }

    /// The constants that expressions have used since the last call.
    pub fn take_used(&self) -> BTreeSet<String> {
        self.used.take()
    }

    /// Defines a constant. `value` must be the last thing read, since the constants just used become its ingredients.
    pub fn define(&mut self, name: &str, value: f64) {
        self.ingredients.insert(name.to_owned(), self.used.take());
        self.constants.insert(name.to_owned(), value);
    }

    /// Warns if no expression so far has used a constant that the user has set.
    pub fn expect_use(&self, name: &str) {
        let used = self.used.borrow();
        if !used.contains(name) {
            let guess = nearest(name, used.iter().map(String::as_str));
            let guess = guess.map_or(String::new(), |guess| format!("; did you mean \"{guess}\"?"));
            let text = format!("--set constants.{name} has no effect, because nothing uses that constant{guess}");
            self.warnings.borrow_mut().push(text);
        }
    }

    /// Resolves a path from the case's folder. With `or_from_here`, a missing file is sought in the working folder too.
    pub fn path(&self, text: &str, or_from_here: bool) -> PathBuf {
        let from_here = PathBuf::from(text.replace('\\', "/"));
        let from_case = self.folder.join(&from_here);
        if !or_from_here || !from_here.exists() || is_same_file(&from_case, &from_here) {
            return from_case;
        }
        if !from_case.exists() {
            return from_here;
        }
        self.warnings.borrow_mut().push(format!(
            "\"{text}\" exists both here and beside the case file, and {} is the one taken; for the other, give its full path",
            from_case.display()
        ));
        from_case
    }
}
