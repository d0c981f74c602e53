//! Installing the plugin. tests/ides runs it.

use std::fs;

use crate::sandbox::Sandbox;

#[test]
fn uninstall_undoes_install() {
    let sandbox = Sandbox::with(&[("ides/IDES-3.1.4.jar", ""), ("ides/plugins/other.jar", "")]);
    let before = sandbox.snapshot();
    sandbox.run(0, "plugin install ides");
    sandbox.run(0, "plugin install ides/IDES-3.1.4.jar --time-limit 9");
    assert_eq!(sandbox.list("ides/plugins"), ["other.jar", "subobserver.ides.OpacityPlugin.jar"]);

    let settings = sandbox.read("ides/subobserver.properties");
    let program =
        settings.lines().find_map(|line| line.strip_prefix("program=")).unwrap().replace(r"\\", r"\");
    assert_eq!(fs::canonicalize(program).unwrap(), fs::canonicalize(env!("CARGO_BIN_EXE_subobs")).unwrap());
    assert!(settings.contains("time-limit=9\n"));

    sandbox.run(0, "plugin uninstall ides");
    assert_eq!(sandbox.snapshot(), before);
    sandbox.run(0, "plugin uninstall ides").says("not installed");
}

#[test]
fn another_folder_is_refused() {
    let sandbox = Sandbox::with(&[("papers/draft.tex", "")]);
    sandbox.refuses(2, "plugin install papers", "not IDES's folder");
    sandbox.refuses(2, "plugin install absent", "cannot read absent");
}
