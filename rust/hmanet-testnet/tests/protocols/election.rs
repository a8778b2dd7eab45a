//! The rules that elect heads, under each protocol that has the choice.

use hmanet::Settings;
use hmanet::parts::election::ELECTION;
use hmanet_testnet::{Net, all_variants};

/// Of the triangle 0, 1, 2, the first has the lowest address, the second the most neighbours, and the
/// third the most energy.
fn assert_elects(settings: &Settings, head: usize) {
    for seed in 0..10 {
        let mut net = Net::new(settings, 5, &[(0, 1), (1, 2), (2, 0), (1, 3), (1, 4)], seed);
        (0..5).for_each(|node| net.set_energy(node, if node == 2 { 1.0 } else { 0.1 }));
        net.run(30.0);
        let (name, rule) = (settings.protocol().name, ELECTION.format(settings.number(&ELECTION)));
        let heads = [0, 1, 2].map(|node| net.head(node));
        assert_eq!(heads, [Some(head); 3], "{name} under {rule}, seed {seed}");
    }
}

#[test]
fn each_rule_elects_its_own_head() {
    for mut settings in all_variants().filter(|it| it.param("election").is_ok()) {
        for (rule, head) in [("lowest-id", 0), ("highest-degree", 1), ("weighted", 2)] {
            settings.set_text("election", rule).unwrap();
            assert_elects(&settings, head);
        }
    }
}

#[test]
fn each_protocol_on_the_shared_clustering_has_the_choice_and_defaults_to_its_papers_rule() {
    for (name, head) in [("chra", 2), ("backbone", 2), ("cbrp", 0), ("bchp", 2), ("htvr", 2)] {
        let settings = Settings::new(name).unwrap();
        assert!(settings.param("election").is_ok(), "{name}");
        assert_elects(&settings, head);
    }
}
