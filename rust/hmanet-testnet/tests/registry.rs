//! Protocols of other crates. The registry belongs to the process, so this has a program to itself.

use hmanet::chra::BACKBONE;
use hmanet::params::{Kind, Param};
use hmanet::registry::{self, Entry, PROTOCOLS};
use hmanet::{LocalProtocol, Settings};
use hmanet_testnet::{Fate, Net, graphs, variants_from};

static MINE: Entry = Entry { name: "my_own", ..BACKBONE };

fn refusal(entry: Entry) -> String {
    registry::register(Box::leak(entry.into())).unwrap_err().to_string()
}

#[test]
fn a_registered_protocol_is_listed_once_and_runs() {
    registry::register(&MINE).unwrap();
    let variants: Vec<Settings> = variants_from(|| registry::register(&MINE)).collect();
    assert_eq!(variants.iter().map(|it| it.protocol().name).collect::<Vec<_>>(), ["my_own"; 2]);
    assert_eq!(registry::all().count(), PROTOCOLS.len() + 1);
    assert!(Settings::new("other").unwrap_err().to_string().ends_with("atr, my_own"));
    assert_eq!(LocalProtocol::named("MY_OWN").unwrap().name(), "my_own");
    assert!(MINE.ned_module().contains("simple MyOwn extends Routing"));

    let mut net = Net::new(&variants[0], 4, &graphs::line(4), 1);
    let packet = net.send(0, 3);
    net.run(10.0);
    assert_eq!(net.journey(packet).fate, Some(Fate::Delivered));
}

#[test]
fn a_name_that_is_taken_or_malformed_is_refused() {
    registry::register(&MINE).unwrap();
    let refusal = |name| refusal(Entry { name, ..BACKBONE });
    assert_eq!(
        refusal("chra"),
        "a protocol cannot be called 'chra': the name is taken by the protocol chra"
    );
    for name in ["my_own", "myown", "aodv", "ideal", "routing_protocol", "radio"] {
        assert!(refusal(name).contains("is taken by"), "{name}");
    }
    for name in ["", "Toy", "2toy", "my-toy", "toy_", "a__b", "tøy", "../toy"] {
        assert!(refusal(name).contains("begins with a letter"), "{name}");
    }
}

#[test]
fn a_declaration_that_a_simulator_cannot_take_is_refused() {
    const SIZE: Param = Param::new("size", Kind::Count, 2.0, (1.0, 9.0), "A size.");
    for (params, cause) in [
        (vec![SIZE, SIZE], "'size': it is declared twice"),
        (vec![SIZE.when_tuned(10.0)], "its default 10 is not a whole number from 1 to 9"),
        (vec![Param { help: "One.\nTwo.", ..SIZE }], "its help must be one line"),
        (vec![Param { name: "size_", ..SIZE }], "begins with a letter"),
        (vec![Param { name: "label", ..SIZE }], "taken by a key of scenarios"),
        (vec![Param { name: "index", ..SIZE }], "taken by a keyword of NED"),
    ] {
        let groups = vec![&*params.leak()].leak();
        let refusal = refusal(Entry { name: "faulty", groups, ..BACKBONE });
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert!(refusal(Entry { name: "faulty", summary: "A\nB", ..BACKBONE }).contains("one line"));
    assert!(registry::find("faulty").is_none());
}
