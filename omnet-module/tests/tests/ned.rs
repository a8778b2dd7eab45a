//! The protocols' NED modules are written from their declarations. This needs no OMNeT++.

use hmanet::params::{Kind, Param};
use hmanet::registry::{Entry, PROTOCOLS};
use hmanet::{Discovery, Repair};
use hmanet_omnet_tests::module_root;
use hmanet_testnet::assert_up_to_date;

fn declaration(param: &Param) -> String {
    let (kind, unit) = match param.kind {
        Kind::Seconds => ("double", " @unit(s)"),
        Kind::Count => ("int", ""),
        Kind::Real => ("double", ""),
        Kind::Choice(_) => ("string", ""),
        Kind::Flag => ("bool", ""),
    };
    let mutable = if param.live { " @mutable" } else { "" };
    let mut default = param.ned_literal(param.paper);
    if param.tuned != param.paper {
        default = format!("profile == \"tuned\" ? {} : {default}", param.ned_literal(param.tuned));
    }
    let (name, help, allowed) = (param.camel_name(), param.help, param.allowed());
    format!(
        "        {kind} {name}{unit}{mutable} = default({default}); // {help} Allowed: {allowed}.\n"
    )
}

fn module(entry: &Entry) -> String {
    let Entry { name, summary, .. } = entry;
    let params: String = entry.params().map(declaration).collect();
    format!(
        "// SPDX-License-Identifier: MIT
// Written from the Rust declaration by `HMANET_UPDATE=1 cargo test`. Do not edit.

package hmanet;

import inet.applications.contract.IApp;

//
// {summary}
//
simple {} extends Routing like IApp
{{
    parameters:
        protocol = \"{name}\";
{params}}}
",
        entry.type_name()
    )
}

#[test]
fn each_protocol_has_a_module_with_its_parameters() {
    for entry in PROTOCOLS {
        let path = module_root().join(format!("src/{}.ned", entry.type_name()));
        assert_up_to_date(&path, &module(entry));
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
