//! What a new protocol's declaration must be, so that both simulators and scenarios can use it.

use super::Entry;
use crate::params::{Param, same_name};

/// The names that no protocol may have, grouped by what already uses them.
const TAKEN_NAMES: [(&str, &str); 4] = [
    ("a protocol of a simulator's", "aodv olsr dsdv dsr dymo gpsr"),
    ("the ideal router", "ideal ideal_routing"),
    (
        "a type in hmanet's modules",
        "routing routing_protocol atr_router flow_app monitor monitor_tag shim_header",
    ),
    ("a table of scenarios", "network radio battery mobility time group traffic failure protocol"),
];

/// The names that no parameter may have, grouped by what already uses them.
const TAKEN_PARAMS: [(&str, &str); 3] = [
    ("a key of scenarios", "name label only local"),
    (
        "a parameter or gate of the simulators' modules",
        "protocol profile interfaces gateway display_clusters recording interface_table_module \
         routing_table_module network_protocol_module icmp_module mobility_module \
         energy_source_module rule socket_in socket_out",
    ),
    (
        "a keyword of NED",
        "allowunconnected bool channel channelinterface connections const default double exists \
         extends false for gates if import index inf inout input int like module moduleinterface \
         nan network null nullptr object output package parameters parent property simple sizeof \
         string submodules this true typename types undefined volatile xml xmldoc",
    ),
];

/// Why a protocol was not registered.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say what each variant and field is")]
#[non_exhaustive]
pub enum RegisterError {
    #[error("a protocol cannot be called '{}': {cause}", name.escape_debug())]
    Name { name: String, cause: String },
    #[error("the summary of {protocol} must be one line")]
    Summary { protocol: &'static str },
    #[error("{protocol} cannot have the parameter '{}': {cause}", name.escape_debug())]
    Parameter { protocol: &'static str, name: &'static str, cause: String },
}

pub fn check_name<'a>(
    name: &str,
    mut known: impl Iterator<Item = &'a Entry>,
) -> Result<(), RegisterError> {
    let cause = match known.find(|entry| same_name(entry.name, name)) {
        Some(entry) => Some(format!("the name is taken by the protocol {}", entry.name)),
        None => fault_of_name(name, &TAKEN_NAMES),
    };
    cause.map_or(Ok(()), |cause| Err(RegisterError::Name { name: name.into(), cause }))
}

pub fn check_declaration(entry: &Entry) -> Result<(), RegisterError> {
    let protocol = entry.name;
    if entry.summary.contains('\n') {
        return Err(RegisterError::Summary { protocol });
    }
    entry.params().try_for_each(|param| match fault_of_param(entry, param) {
        Some(cause) => Err(RegisterError::Parameter { protocol, name: param.name, cause }),
        None => Ok(()),
    })
}

fn fault_of_param(entry: &Entry, param: &Param) -> Option<String> {
    if entry.params().filter(|other| other.is_called(param.name)).count() > 1 {
        Some("it is declared twice".into())
    } else if let Some(bad) = [param.paper, param.tuned].into_iter().find(|&it| !param.allows(it)) {
        Some(format!("its default {} is not {}", param.format(bad), param.allowed()))
    } else if param.help.contains('\n') {
        Some("its help must be one line".into())
    } else {
        fault_of_name(param.name, &TAKEN_PARAMS)
    }
}

fn fault_of_name(name: &str, taken: &[(&str, &str)]) -> Option<String> {
    let is_word = |word: &str| {
        !word.is_empty() && word.bytes().all(|it| it.is_ascii_lowercase() || it.is_ascii_digit())
    };
    if !name.starts_with(|it: char| it.is_ascii_lowercase()) || !name.split('_').all(is_word) {
        let rule = "a name begins with a letter, and has only a to z, digits, and _ between words";
        return Some(rule.into());
    }
    let (owner, _) = taken.iter().find(|(_, all)| all.split(' ').any(|it| same_name(it, name)))?;
    Some(format!("the name is taken by {owner}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::registry::PROTOCOLS;

    #[test]
    fn every_declaration_is_complete_and_consistent() {
        for (place, entry) in PROTOCOLS.iter().enumerate() {
            assert_eq!(check_name(entry.name, PROTOCOLS[..place].iter()), Ok(()));
            assert_eq!(check_declaration(entry), Ok(()));
            assert!(entry.params().all(|param| param.help.ends_with('.')), "{}", entry.name);
        }
    }
}
