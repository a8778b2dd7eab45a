//! A protocol's module in OMNeT++, written from its declaration.

use super::Entry;
use crate::params::{Kind, Param};

impl Entry {
    /// The definition of its module, for a file in the NED package `hmanet`.
    pub fn ned_module(&self) -> String {
        let (Self { name, summary, .. }, type_name) = (self, self.type_name());
        let params: String = self.params().map(declaration).collect();
        format!(
            "package hmanet;

import inet.applications.contract.IApp;

//
// {summary}
//
simple {type_name} extends Routing like IApp
{{
    parameters:
        protocol = \"{name}\";
{params}}}
"
        )
    }
}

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
