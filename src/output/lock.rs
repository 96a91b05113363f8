//! Keeping a second process out of a result folder.

use super::folder::Folder;
use crate::error::{Error, Result};
use crate::launcher::Launcher;
use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

/// A lock on a result folder, which keeps other processes out until it is dropped.
pub struct Lock {
    _file: File,
    claim: Option<PathBuf>,
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.claim.iter().for_each(|path| _ = fs::remove_file(path));
    }
}

impl Folder {
    /// Keeps other runs out, and proves that the folder is writable.
    pub fn lock(&self) -> Result<Lock> {
        let file = File::options()
            .create(true)
            .append(true)
            .open(self.path.join(".cgks.lock"))
            .map_err(|cause| Error::cannot_write(&self.path, cause))?;
        let launcher = Launcher::of_this_process();
        // Some network file systems have no locks, so any other failure is passed over.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(self.taken(launcher.as_ref()));
        }
        let named = launcher.filter(|launcher| !launcher.identity.is_empty());
        Ok(Lock { _file: file, claim: named.map(|launcher| self.claim_for(&launcher)).transpose()? })
    }

    /// Claims the folder with a file, whose creation is atomic everywhere; a cluster's locks often hold only within
    /// one machine. The file is named after the launch and holds the rank, so a stale one stops no later launch.
    fn claim_for(&self, launcher: &Launcher) -> Result<PathBuf> {
        let path = self.path.join(format!(".cgks-launch-{:08x}", crc32fast::hash(launcher.identity.as_bytes())));
        match File::create_new(&path).and_then(|mut file| file.write_all(launcher.rank.as_bytes())) {
            Err(cause) if cause.kind() != ErrorKind::AlreadyExists => Err(Error::cannot_write(&path, cause)),
            Err(_) if fs::read(&path).ok().is_none_or(|rank| rank != launcher.rank.as_bytes()) => {
                Err(self.taken(Some(launcher)))
            }
            _ => Ok(path),
        }
    }

    fn taken(&self, launcher: Option<&Launcher>) -> Error {
        let error =
            Error::input("another run is writing to this folder").in_file(&self.path).help("choose another --output");
        match launcher {
            Some(Launcher { processes, .. }) if !cfg!(feature = "mpi") => error.help(format!(
                "this cgks was built without MPI, so each of the {processes} processes runs a whole case; to share \
                 one, install it again with: cargo install --path . --features mpi"
            )),
            _ => error,
        }
    }
}
