//! The dissector's tables are written from the declarations of the wire formats.

use hmanet::Addr;
use hmanet::Flow;
use hmanet::parts::detours::MARK;
use hmanet::parts::links::wire::{COSTS, CostGroup, LEVELS, Levels, PACE, SECTION, Section};
use hmanet::parts::pace::Pace;
use hmanet::parts::shared;
use hmanet::parts::tunnels;
use hmanet::registry::PROTOCOLS;
use hmanet::wire::{Format, Wire};
use hmanet_testnet::assert_up_to_date;
use hmanet_tshark::{CONTROL_PORT, SHIM_PROTOCOL};
use hmanet_tshark::{DIALECTS, Dialect, dialects_of, dissector, snake_case};

const BEGIN: &str =
    "-- From here to the next such line, `HMANET_UPDATE=1 cargo test` writes the text.\n";
const END: &str = "-- Up to here, `HMANET_UPDATE=1 cargo test` writes the text.\n";

/// A Lua table, on one line if it is short.
fn table(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    let line = items.join(", ");
    if items.is_empty() {
        "{}".into()
    } else if line.len() <= 56 && !line.contains('\n') {
        format!("{{ {line} }}")
    } else {
        format!("{{\n    {},\n}}", items.join(",\n").replace('\n', "\n    "))
    }
}

fn lua(format: &Format) -> String {
    match format {
        Format::Integer(bytes) => format!("u{}", 8 * bytes),
        Format::Flag => "flag".into(),
        Format::Address => "addr".into(),
        Format::Subnet => "subnet".into(),
        Format::Timestamp => "time".into(),
        Format::Path(most) => format!("path({most})"),
        Format::Packed { flag, number, least } => format!("packed({flag:?}, {number:?}, {least})"),
        Format::Choice(names) => {
            format!("choice {}", table(names.iter().map(|it| format!("{it:?}"))))
        }
        Format::Option(item) => format!("option({})", lua(item)),
        Format::List(item) => format!("list({})", lua(item)),
        Format::Struct(members) => {
            let members = members.iter().map(|(name, it)| format!("{{ {name:?}, {} }}", lua(it)));
            format!("struct {}", table(members))
        }
        Format::Messages(variants) => {
            let variants = variants.iter().map(|it| {
                let name = snake_case(it.name);
                format!("[{}] = {{ {name:?}, {:?}, {} }}", it.code, it.kind, lua(&it.body))
            });
            format!("messages {}", table(variants))
        }
    }
}

fn protocol(dialect: &Dialect) -> String {
    let always = [
        format!("name = {:?}", dialect.name),
        format!("family = {:?}", dialect.family),
        format!("control = {}", lua(&(dialect.control.format)())),
    ];
    let header = dialect.header.map(|parser| format!("header = {}", lua(&(parser.format)())));
    table(always.into_iter().chain(header))
}

#[test]
fn the_tables_say_what_the_declarations_do() {
    let text = std::fs::read_to_string(dissector()).unwrap();
    let (before, rest) = text.split_once(BEGIN).unwrap();
    let (_, after) = rest.split_once(END).unwrap();
    let tables = table(DIALECTS.iter().map(protocol));
    let parts = [
        (COSTS, "costs", Vec::<CostGroup>::format()),
        (LEVELS, "levels", Levels::format()),
        (PACE, "pace", Pace::format()),
    ];
    let parts = parts.map(|(kind, name, it)| format!("[{kind}] = {{ {name:?}, {} }}", lua(&it)));
    let shared = table([
        "name = \"link\"".into(),
        format!("section_type = {SECTION}"),
        format!("section = {}", lua(&Section::format())),
        format!("parts = {}", table(parts)),
        format!("control = {}", lua(&shared::Message::format())),
        format!("mark = \"\\{}\\{}\"", MARK[0], MARK[1]),
        format!("way = {}", lua(&Vec::<Addr>::format())),
        format!("tunnel_mark = \"{}\"", tunnels::MARK.map(|byte| format!("\\{byte}")).concat()),
        format!("tunnel = {}", lua(&Flow::format())),
    ]);
    assert_up_to_date(
        &dissector(),
        &format!(
            "{before}{BEGIN}local CONTROL_PORT = {CONTROL_PORT}\nlocal SHIM_PROTOCOL = {SHIM_PROTOCOL}\n\
             local PROTOCOLS = {tables}\nlocal SHARED = {shared}\n{END}{after}"
        ),
    );
}

#[test]
fn every_protocol_has_tables() {
    for entry in PROTOCOLS {
        assert!(dialects_of(entry.name).next().is_some(), "add {} to DIALECTS", entry.name);
    }
}
