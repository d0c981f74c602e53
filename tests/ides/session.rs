//! A running copy of IDES with the plugin installed, worked through `Driver.java`.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{env, fs};

use tempfile::TempDir;

/// What IDES and `subobs info` both count.
#[derive(Debug, PartialEq, Eq, serde::Deserialize)]
pub struct Counts {
    pub states: usize,
    pub transitions: usize,
    pub events: usize,
    pub initial: usize,
    pub marked: usize,
}

/// A model as IDES holds it.
#[derive(Debug)]
pub struct Model {
    pub name: String,
    pub counts: Counts,
    pub placed_states: usize,
    pub has_file: bool,
}

/// What came of a request.
#[derive(Debug, Default)]
pub struct Answer {
    pub dialogs: Vec<String>,
    pub models: Vec<Model>,
}

pub struct Ides {
    driver: Child,
    answers: BufReader<ChildStdout>,
    folder: TempDir,
    /// Two copies that start at once would contend for one display.
    _turn: MutexGuard<'static, ()>,
}

impl Ides {
    /// Starts a private copy of the IDES that `IDES_JAR` names, or says that `check` is skipped.
    pub fn start(check: &str) -> Option<Self> {
        static TURN: Mutex<()> = Mutex::new(());
        let Some(jar) = env::var_os("IDES_JAR").filter(|jar| !jar.is_empty()).map(PathBuf::from) else {
            crate::tell(format_args!("skipped: {check}, since IDES_JAR does not name a copy of IDES"));
            return None;
        };
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = TempDir::with_prefix("IDES 3 ").unwrap();
        copy_ides(&jar, folder.path());
        subobs(folder.path(), ["plugin", "install", "."]);
        let mut driver =
            launcher(folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(driver.stdout.take().unwrap());
        Some(Self { driver, answers, folder, _turn: turn })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs `subobs` in IDES's folder.
    pub fn subobs<const N: usize>(&self, arguments: [&str; N]) -> String {
        subobs(self.folder.path(), arguments)
    }

    /// What `subobs info` counts in `file`.
    pub fn counts_of(&self, file: &str) -> Counts {
        serde_json::from_str(&self.subobs(["info", "--json", file])).unwrap()
    }

    pub fn ask(&mut self, request: &[&str]) -> Answer {
        writeln!(self.driver.stdin.as_ref().unwrap(), "{}", request.join("\t")).unwrap();
        let mut answer = Answer::default();
        for line in (&mut self.answers).lines() {
            match line.unwrap().split('\t').collect::<Vec<_>>()[..] {
                ["done"] => return answer,
                ["dialog", ref text @ ..] => answer.dialogs.push(text.join(" ")),
                ["model", name, counts, has_file] => {
                    let [states, transitions, events, initial, marked, placed_states] =
                        serde_json::from_str(counts).unwrap();
                    let counts = Counts { states, transitions, events, initial, marked };
                    answer.models.push(Model {
                        name: name.into(),
                        counts,
                        placed_states,
                        has_file: has_file == "true",
                    });
                }
                ref other => crate::tell(other.join("\t")),
            }
        }
        panic!("IDES ended during {request:?}, after {answer:?}");
    }

    /// Picks the menu `item` and gives it `file`, in the format described so if there is a choice.
    pub fn choose(&mut self, item: &str, file: &str, format: Option<&str>) -> Vec<String> {
        let path = self.path(file);
        let request: Vec<_> = ["choose", item, path.to_str().unwrap()].into_iter().chain(format).collect();
        self.ask(&request).dialogs
    }

    /// Runs an operation on the active model. A custom one takes the secret and then the seen events.
    pub fn operate(&mut self, name: &str, inputs: &[&str]) -> Vec<String> {
        self.ask(&[&["operate", name], inputs].concat()).dialogs
    }

    pub fn models(&mut self) -> Vec<Model> {
        self.ask(&["models"]).models
    }

    /// Asserts that no temporary file is left.
    pub fn assert_tidy(&self) {
        let left: Vec<_> = fs::read_dir(self.path("tmp")).unwrap().collect();
        assert!(left.is_empty(), "{left:?}");
    }
}

impl Drop for Ides {
    fn drop(&mut self) {
        // Waiting closes the driver's input, which ends it.
        let _ = self.driver.wait();
    }
}

fn copy_ides(jar: &Path, folder: &Path) {
    fs::copy(jar, folder.join("IDES.jar")).expect("IDES_JAR should name IDES's jar");
    // The least that IDES starts with.
    fs::write(
        folder.join("settings.ini"),
        "latexPath=\ngsPath=\nmainWindowWidth=700\nmainWindowHeight=500\n",
    )
    .unwrap();
    for name in ["lib", "tmp"] {
        fs::create_dir(folder.join(name)).unwrap();
    }
    for library in fs::read_dir(jar.with_file_name("lib")).unwrap().flatten() {
        fs::copy(library.path(), folder.join("lib").join(library.file_name())).unwrap();
    }
}

fn launcher(folder: &Path) -> Command {
    let driver = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/ides/Driver.java");
    let mut javac = Command::new("javac");
    javac.args(["-Xlint:all,-path", "-Werror", "-cp", "IDES.jar", "-d", ".", driver]).current_dir(folder);
    assert!(javac.status().expect("the check needs a JDK").success());

    let mut java = Command::new(if cfg!(target_os = "linux") { "xvfb-run" } else { "java" });
    if cfg!(target_os = "linux") {
        java.args(["--auto-servernum", "java"]).env("LC_ALL", "C.UTF-8");
    }
    java.arg(format!("-Djava.io.tmpdir={}", folder.join("tmp").display()));
    java.arg("-cp").arg(env::join_paths(["IDES.jar", "."]).unwrap()).arg("Driver").current_dir(folder);
    java
}

fn subobs(folder: &Path, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
    let output =
        Command::new(env!("CARGO_BIN_EXE_subobs")).args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
