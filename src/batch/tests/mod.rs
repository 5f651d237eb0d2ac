//! Whole runs in temporary folders. Killing real processes is left to the tests of the command.

mod batches;
mod changing;
mod config;
mod ownership;
mod resuming;
mod shards;
mod stored;
mod tables;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Pipeline, RunReport, Shard};
use crate::input::generate::{Generator, HostKind};
use crate::support::Control;

/// Every kind of task, in many small jobs with a checkpoint after each.
const STUDY: &str = r#"
input.hosts = ["in/*"]
windows.stride = 2
output.checkpoint_seconds = 0
pattern = [
    { spec = "C4", list = true, per = ["vertex", "edge"] },
    { spec = "C3+K2", samples = 5, seed = 3 },
    { spec = "2K2", induced = true, limit = 50 },
    { spec = "K4+K1", list = true },
]
measure = [{ kind = "diameter" }]
"#;

struct Site(TempDir);

impl Site {
    fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A mesh, a one-sided surface, names that need quoting, and a collection.
    fn with_hosts() -> Self {
        let site = Self::empty();
        site.write("in/names.csv", "from,to\n\"a\tb\",\"c\"\"\"\n\"c\"\"\",d\nd,\"e\nf\"\n\"e\nf\",\"a\tb\"\n");
        site.write("in/small.g6", "C~\nCr\nD~{\n@\nDhc\n");
        site.generate("in/mesh.off", Generator::new(HostKind::Delaunay, 120));
        site.generate("in/klein.off", Generator::new(HostKind::Klein, 7));
        site
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn generate(&self, name: &str, generator: Generator) {
        generator.write(self.path(name), None, &Control::new()).unwrap();
    }

    fn pipeline(&self, text: &str, output: &str) -> Pipeline {
        Pipeline::from_toml(text, self.0.path()).unwrap().with_output_dir(self.path(output))
    }

    fn run(&self, text: &str, output: &str) -> RunReport {
        self.pipeline(text, output).run(&Control::new()).unwrap().into_result().unwrap()
    }

    fn run_shards(&self, text: &str, output: &str, indices: impl IntoIterator<Item = u32>, count: u32) {
        for index in indices {
            let shard = Shard::new(index, count).unwrap();
            let control = Control::new().threads(1 + index as usize % 3);
            self.pipeline(text, output).run_shard(shard, &control).unwrap().into_result().unwrap();
        }
    }

    /// Every result but the report, decompressed.
    fn results(&self, output: &str) -> BTreeMap<String, String> {
        let root = self.path(output);
        let is_result = |name: &str| !["report.json", "shards/", ".surfsplit/"].iter().any(|own| name.starts_with(own));
        let named =
            files(&root).into_iter().map(|path| (path.strip_prefix(&root).unwrap().display().to_string(), path));
        let decoded = |(name, path): (String, PathBuf)| {
            let bytes = fs::read(path).unwrap();
            let bytes = if name.ends_with(".zst") { zstd::decode_all(&bytes[..]).unwrap() } else { bytes };
            (name, String::from_utf8_lossy(&bytes).into_owned())
        };
        named.filter(|(name, _)| is_result(name)).map(decoded).collect()
    }
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let found = glob::glob(&format!("{}/**/*", glob::Pattern::escape(&folder.to_string_lossy()))).unwrap();
    found.flatten().filter(|path| path.is_file()).collect()
}
