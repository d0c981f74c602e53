//! A temporary folder to run `subobs` in.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// Three states. Disabling `open` keeps the marked one secret.
pub const DOOR: &str = "3\n\nhall\t0\t2\nopen\tvault\tc\to\nwalk\tyard\tuc\to\n\nvault\t1\t0\n\nyard\t0\t0\n";
/// Two states, and no event of `DOOR`'s.
pub const LAMP: &str = "2\n\noff\t0\t1\npress\ton\tc\to\n\non\t0\t1\npress\toff\tc\to\n";
pub const CUT_SHORT: &str = "2\n\noff\t0\t1\npress\toff\tc\to\n";
/// `.fsm` cannot hold its state's name.
pub const SPACED: &str = r#"digraph { p [shape=point]; p -> "a b"; "a b" -> "a b" [label=x] }"#;

pub struct Sandbox(TempDir);

pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Every file and folder, with the contents of the files.
    pub fn snapshot(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let mut all = BTreeMap::new();
        let mut folders = vec![self.path("")];
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                all.insert(path.strip_prefix(&self.0).unwrap().into(), fs::read(&path).unwrap_or_default());
                folders.extend(path.is_dir().then_some(path));
            }
        }
        all
    }

    /// The sorted names in `folder`.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let inside = self.snapshot().into_keys().filter(|path| path.parent() == Some(Path::new(folder)));
        inside.map(|path| path.file_name().unwrap().to_str().unwrap().into()).collect()
    }

    /// `subobs` with `arguments`, which are quoted as for a shell.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_subobs"));
        command.args(shlex::split(arguments).unwrap()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs `subobs` and asserts its exit `status`.
    #[track_caller]
    pub fn run(&self, status: i32, arguments: &str) -> Outcome {
        self.pipe(status, arguments, "")
    }

    #[track_caller]
    pub fn pipe(&self, status: i32, arguments: &str, input: &str) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "subobs {arguments}\n{stdout}{stderr}");
        Outcome { stdout, stderr }
    }

    /// Asserts that `subobs` fails with `status` and `words`, and changes no file.
    #[track_caller]
    pub fn refuses(&self, status: i32, arguments: &str, words: &str) {
        let before = self.snapshot();
        self.run(status, arguments).complains(words);
        assert!(self.snapshot() == before, "subobs {arguments} left {:?}", self.snapshot().keys());
    }

    /// What `info --json` says of `arguments`.
    #[track_caller]
    pub fn info(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(0, &format!("info --json {arguments}")).stdout).unwrap()
    }
}

impl Outcome {
    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.stdout.contains(words), "no {words:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn complains(&self, words: &str) -> &Self {
        assert!(self.stderr.contains(words), "no {words:?} in:\n{}", self.stderr);
        self
    }
}

/// A ring of `length` states.
pub fn ring(length: usize) -> String {
    let states = (0..length).map(|state| format!("\n{state}\t0\t1\na\t{}\tc\to\n", (state + 1) % length));
    format!("{length}\n") + &states.collect::<String>()
}
