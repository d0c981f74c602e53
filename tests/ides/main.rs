//! Checks in real IDES. They run when `IDES_JAR` names its jar, and need a JDK and, on Linux, `xvfb-run`.

mod models;
mod plugin;
mod session;
