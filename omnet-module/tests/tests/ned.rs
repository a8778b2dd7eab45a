//! The protocols' NED modules are written from their declarations. This needs no OMNeT++.

use hmanet::params::Param;
use hmanet::registry::{self, Entry, PROTOCOLS};
use hmanet::{Discovery, Repair};
use hmanet_omnet_tests::module_root;
use hmanet_testnet::assert_up_to_date;

const HEADING: &str = "// SPDX-License-Identifier: MIT
// Written from the Rust declaration by `HMANET_UPDATE=1 cargo test`. Do not edit.
";

#[test]
fn each_protocol_has_a_module_with_its_parameters() {
    for entry in PROTOCOLS {
        let path = module_root().join(format!("src/{}.ned", entry.type_name()));
        assert_up_to_date(&path, &format!("{HEADING}\n{}", entry.ned_module()));
    }
}

#[test]
fn each_stage_has_a_statistic() {
    let ned = std::fs::read_to_string(module_root().join("src/Routing.ned")).unwrap();
    let discoveries = Discovery::ALL.iter().map(|stage| format!("discovery{}", stage.name()));
    let repairs = Repair::ALL.iter().map(|stage| format!("repair{}", stage.name()));
    for name in discoveries.chain(repairs) {
        let statistic = format!("@statistic[{}]", name.replace('-', ""));
        assert!(ned.to_lowercase().contains(&statistic), "{statistic}");
    }
}

/// The module of another crate's protocol joins this package, and extends `Routing`.
#[test]
fn no_other_crate_can_register_a_name_that_the_package_uses() {
    for file in std::fs::read_dir(module_root().join("src")).unwrap().map(|it| it.unwrap().path()) {
        if file.extension().is_some_and(|it| it == "ned") && !file.ends_with("package.ned") {
            let name = file.file_stem().unwrap().to_str().unwrap().to_lowercase();
            assert!(registry::check_name(&name).is_err(), "{name}");
        }
    }
    let ned = std::fs::read_to_string(module_root().join("src/Routing.ned")).unwrap();
    let declared = ned.lines().filter(|line| line.starts_with("        "));
    let declared = declared.map(str::trim).filter(|line| line.starts_with(char::is_alphabetic));
    let names = declared.filter_map(|line| line.split([' ', ';']).nth(1));
    let names: Vec<_> = names.map(str::to_lowercase).collect();
    assert!(names.contains(&"interfaces".into()), "{names:?}");
    for name in names {
        let params = vec![Param::flag(name.leak(), false, "")].leak();
        let entry = Entry { name: "mine", groups: vec![&*params].leak(), ..PROTOCOLS[0] };
        let refusal = registry::register(Box::leak(entry.into())).expect_err(params[0].name);
        assert!(refusal.to_string().contains("is taken"), "{refusal}");
    }
}
