//! Running OMNeT++, and reading what it recorded.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// The folder `omnet-module`.
pub fn module_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are inside the module")
}

/// INET's folder.
pub fn inet_root() -> PathBuf {
    std::env::var_os("INET_ROOT").expect("run these tests with `scripts/test omnet`").into()
}

/// The simulator. `HMANET_OPP_RUN` may hold the words of another command for it.
fn opp_run() -> Command {
    let line = std::env::var("HMANET_OPP_RUN").unwrap_or_else(|_| "opp_run".into());
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().expect("a command"));
    command.args(words);
    command
}

/// A finished simulation.
pub struct Run {
    /// Whether it ended without an error.
    pub succeeded: bool,
    /// All that it printed.
    pub output: String,
    /// Where its results are.
    pub folder: TempDir,
}

impl Run {
    /// Runs the `[General]` lines of `ini`, in which the first that matches wins.
    /// `prepare` may add to the command.
    pub fn attempt(ini: &str, prepare: impl FnOnce(&mut Command)) -> Self {
        let folder = TempDir::new().expect("a temporary folder");
        let outputs = "output-scalar-file = run.sca\noutput-vector-file = run.vec";
        std::fs::write(folder.path().join("omnetpp.ini"), format!("[General]\n{outputs}\n{ini}"))
            .expect("a writable folder");
        let (module, inet) = (module_root(), inet_root());
        let roots = [
            module.join("src"),
            module.join("simulations"),
            module.join("tests/support"),
            inet.join("src"),
            inet.join("showcases"),
        ];
        let excluded = std::fs::read_to_string(inet.join(".nedexclusions")).unwrap_or_default();
        let mut command = opp_run();
        command.current_dir(folder.path()).args(["-u", "Cmdenv", "-r", "0"]);
        command.arg("-n").arg(std::env::join_paths(roots).expect("no colon in a path"));
        command.arg("-x").arg(excluded.replace('\n', ";"));
        command.arg("-l").arg(module.join("src/hmanet"));
        command.arg("-l").arg(module.join("tests/support/support"));
        prepare(&mut command);
        let done = command.output().expect("opp_run is on the PATH");
        let output = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).into_owned();
        Self { succeeded: done.status.success(), output, folder }
    }

    /// Panics unless the run ended well and cleaned up after itself.
    pub fn checked(self) -> Self {
        let lines: Vec<&str> = self.output.lines().collect();
        let end = lines[lines.len().saturating_sub(8)..].join("\n");
        assert!(self.succeeded && !self.output.contains("undisposed object"), "{end}");
        self
    }

    fn read(&self, file: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(file)).unwrap_or_default()
    }

    /// The sum of the scalars called `name` over the modules whose path ends with `module`.
    pub fn scalar(&self, module: &str, name: &str) -> f64 {
        let text = self.read("run.sca");
        let values =
            text.lines().filter_map(|line| match line.split(' ').collect::<Vec<_>>()[..] {
                ["scalar", path, found, value] if path.ends_with(module) && found == name => {
                    value.parse::<f64>().ok()
                }
                _ => None,
            });
        values.reduce(|a, b| a + b).unwrap_or_else(|| panic!("no scalar {name} of {module}"))
    }

    /// The times and values of the vector `name` of the module whose path ends with `module`.
    pub fn vector(&self, module: &str, name: &str) -> Vec<(f64, f64)> {
        let text = self.read("run.vec");
        let mut wanted = None;
        let mut points = Vec::new();
        for line in text.lines() {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["vector", id, path, found, _] if path.ends_with(module) && found == name => {
                    wanted = Some(id);
                }
                [id, _, time, value] if wanted == Some(id) => {
                    points.extend(time.parse().ok().zip(value.parse().ok()));
                }
                _ => {}
            }
        }
        points
    }

    /// When each numbered packet reached the sink on `host`, and its number.
    pub fn arrivals(&self, host: usize) -> Vec<(f64, f64)> {
        self.vector(&format!("host[{host}].app[0]"), "rcvdPkSeqNo:vector")
    }

    /// How many packets reached the sink on `host` in the time `from..to`.
    pub fn arrived(&self, host: usize, from: f64, to: f64) -> usize {
        self.arrivals(host).iter().filter(|(time, _)| (from..to).contains(time)).count()
    }
}
