use editd_tests::Sandbox;

#[test]
fn a_relative_xdg_config_home_is_ignored() {
    for value in ["~/.config", ".", "config"] {
        let sandbox = Sandbox::new();
        sandbox.write(".config/editd/config.toml", "[history]\nignore = ['^private']\n");
        sandbox.edclient(&["history", "add", "private line"]).env("XDG_CONFIG_HOME", value).output().unwrap();
        sandbox.add("default", &["public line"]);
        assert_eq!(sandbox.history("default"), ["public line"]);
    }
}

#[test]
fn a_relative_xdg_data_home_is_ignored_and_doctor_says_so() {
    let sandbox = Sandbox::new();
    let script = "unset EDITD_DATA_DIR; export XDG_DATA_HOME='~/share'; edclient history add line; edclient doctor";
    assert!(sandbox.script(script).stdout.contains("XDG_DATA_HOME is ignored"));
    assert_eq!(sandbox.script("find . -name history.db").success(), "./.local/share/editd/history.db\n");
}
