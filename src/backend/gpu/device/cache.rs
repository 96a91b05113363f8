//! Compiled pipelines, kept on disk from run to run. Only Vulkan lets wgpu do so.
//!
//! The cache only saves time, so whatever goes wrong with it is passed over.

use super::Device;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Each case's settings are compiled in and make a file of their own, so only this many of the latest are kept.
const MOST_FILES: usize = 32;
const EXTENSION: &str = "pipelines";

pub struct Cache {
    pub pipelines: wgpu::PipelineCache,
    path: PathBuf,
    /// The length in bytes of the data that were loaded from the file.
    loaded: usize,
}

/// The data in a cache file, if its checksum is right.
fn read(path: &Path) -> Option<Vec<u8>> {
    let bytes = fs::read(path).ok()?;
    let (checksum, data) = bytes.split_first_chunk()?;
    (crc32fast::hash(data).to_le_bytes() == *checksum).then(|| data.to_vec())
}

fn write(path: &Path, data: &[u8]) -> Option<()> {
    let folder = path.parent()?;
    fs::create_dir_all(folder).ok()?;
    let mut file = tempfile::NamedTempFile::new_in(folder).ok()?;
    file.write_all(&[&crc32fast::hash(data).to_le_bytes(), data].concat()).ok()?;
    file.persist(path).ok()?;
    let paths = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    let mut own: Vec<PathBuf> = paths.filter(|path| path.extension().is_some_and(|end| end == EXTENSION)).collect();
    own.sort_by_cached_key(|other| (other == path, fs::metadata(other).and_then(|about| about.modified()).ok()));
    own.iter().rev().skip(MOST_FILES).try_for_each(fs::remove_file).ok()
}

impl Cache {
    /// Opens the cache for the pipelines of one shader.
    #[allow(unsafe_code)]
    pub fn open(device: &Device, folder: &Path, shader: &str) -> Option<Cache> {
        let can_cache = device.device.features().contains(wgpu::Features::PIPELINE_CACHE);
        let key = wgpu::util::pipeline_cache_key(&device.adapter.info).filter(|_| can_cache)?;
        let path = folder.join(format!("{key}_{:08x}.{EXTENSION}", crc32fast::hash(shader.as_bytes())));
        let data = read(&path);
        let descriptor = wgpu::PipelineCacheDescriptor { label: None, data: data.as_deref(), fallback: true };
        // SAFETY: the data must have come from `get_data`. `save` wrote these, checksummed, in the user's own folder.
        let pipelines = unsafe { device.device.create_pipeline_cache(&descriptor) };
        Some(Cache { pipelines, path, loaded: data.map_or(0, |data| data.len()) })
    }

    pub fn save(&self) {
        if let Some(data) = self.pipelines.get_data().filter(|data| data.len() != self.loaded) {
            write(&self.path, &data);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_file_is_not_read_and_old_ones_go() {
        let folder = tempfile::tempdir().unwrap();
        let path = |number: usize| folder.path().join(format!("{number}.{EXTENSION}"));
        fs::write(folder.path().join("other"), "").unwrap();
        (0..40).for_each(|number| write(&path(number), b"compiled").unwrap());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), MOST_FILES + 1);
        assert_eq!(read(&path(39)).unwrap(), b"compiled");
        fs::write(path(39), &fs::read(path(39)).unwrap()[..10]).unwrap();
        assert_eq!(read(&path(39)), None);
    }
}
