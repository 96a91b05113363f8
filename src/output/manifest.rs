//! Which files in a result folder belong to its run, so that a new run can set them aside and touch no other.

use super::folder::{Folder, spare_inputs};
use super::names;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::snapshot::checkpoint;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path};

/// Lists the files that the folder's run has written or may write, one to a line.
const MANIFEST: &str = ".cgks-files";
pub const PREVIOUS: &str = "previous";

impl Folder {
    fn listed(&self) -> BTreeSet<String> {
        let stays_inside = |name: &&str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        match fs::read_to_string(self.path.join(MANIFEST)) {
            Ok(text) => text.lines().filter(stays_inside).map(str::to_owned).collect(),
            Err(_) => self.listed_by_checkpoint().into_iter().collect(),
        }
    }

    /// The run's files as its checkpoint implies them, for a folder with no manifest, such as an older release's.
    fn listed_by_checkpoint(&self) -> Vec<String> {
        let saved = self.path.join(checkpoint::FILE_NAME);
        let of_its_case = checkpoint::read_header(&saved).and_then(|header| {
            Ok(names::of_run(
                &Case::recover(&header.about.case)?.spec,
                &header.patches,
                header.run_state.snapshots.len(),
            ))
        });
        of_its_case
            .unwrap_or_else(|_| names::ALWAYS.iter().filter(|_| saved.exists()).map(|&name| name.to_owned()).collect())
    }

    fn present(&self, names: impl IntoIterator<Item = String>) -> BTreeSet<String> {
        names.into_iter().filter(|name| self.path.join(name).is_file()).collect()
    }

    fn write_manifest(&self, names: &BTreeSet<String>) -> Result<()> {
        self.write(MANIFEST, |out| names.iter().try_for_each(|name| writeln!(out, "{name}")))
    }

    /// Marks more files as those of the folder's run. Any other file of such a name goes to `previous/`.
    pub fn claim(&self, names: &[String]) -> Result<()> {
        let (listed, previous) = (self.listed(), Folder { path: self.path.join(PREVIOUS) });
        let others = self.present(names.iter().filter(|name| !listed.contains(*name)).cloned());
        if !others.is_empty() {
            Folder::create(&previous.path)?.write_manifest(&(&previous.listed() | &others))?;
            self.move_to(&previous, &others)?;
        }
        self.write_manifest(&listed.into_iter().chain(names.iter().cloned()).collect())
    }

    /// Refuses if one of `inputs` is a file of the folder's run, which a new run would move away.
    pub fn spare_own(&self, inputs: &[&Path]) -> Result<()> {
        self.listed().iter().try_for_each(|name| spare_inputs(&self.path.join(name), inputs))
    }

    /// Clears the way for a new run that will write `planned`, and says whether there was one to set aside.
    ///
    /// The old run's files go to `previous/`, in place of those of the run before it. So does any other
    /// file that has a planned name. Nothing is touched if that would move or remove one of `inputs`.
    pub fn begin_run(&self, planned: &[String], inputs: &[&Path]) -> Result<bool> {
        let old = self.present(self.listed().into_iter().chain(planned.iter().cloned()));
        // A run that was killed before it saved anything must not push out one that did.
        let has_results = old.iter().any(|name| name != names::HISTORY && name != names::PROBES);
        let previous = Folder { path: self.path.join(PREVIOUS) };
        let is_unclaimed = !old.is_subset(&self.listed());
        if has_results || is_unclaimed {
            let older = previous.present(previous.listed().into_iter().chain(old.iter().cloned()));
            older.iter().try_for_each(|name| spare_inputs(&previous.path.join(name), inputs))?;
            previous.remove(&older)?;
            Folder::create(&previous.path)?.write_manifest(&old)?;
            self.move_to(&previous, &old)?;
        } else {
            self.remove(&old)?;
        }
        self.write_manifest(&planned.iter().cloned().collect())?;
        Ok(has_results || is_unclaimed)
    }

    fn remove(&self, names: &BTreeSet<String>) -> Result<()> {
        for path in names.iter().map(|name| self.path.join(name)) {
            fs::remove_file(&path).map_err(|cause| Error::cannot_write(&path, cause))?;
        }
        // Removing the snapshots' folder fails, as it should, while that folder holds anything else.
        _ = fs::remove_dir(self.path.join(names::SNAPSHOTS));
        Ok(())
    }

    /// Moves files to `other`: the summary first, since scripts take it to mean a whole run, and the checkpoint last.
    fn move_to(&self, other: &Folder, names: &BTreeSet<String>) -> Result<()> {
        let mut names: Vec<&String> = names.iter().collect();
        names.sort_by_key(|name| (*name != names::SUMMARY, *name == checkpoint::FILE_NAME));
        for name in names {
            let target = other.path.join(name);
            Folder::create(target.parent().unwrap_or(&other.path))?;
            fs::rename(self.path.join(name), &target).map_err(|cause| Error::cannot_write(&target, cause))?;
        }
        self.remove(&BTreeSet::new())
    }
}
