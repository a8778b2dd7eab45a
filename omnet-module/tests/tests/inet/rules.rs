//! Election rules that are classes of the user's own.

use hmanet_omnet_tests::{Bench, SETTLED};

/// All hear each other, and the third is farthest east.
fn bench(protocol: &str, rule: &str) -> Bench {
    Bench::new(protocol, &[(0.0, 0.0), (20.0, 0.0), (60.0, 0.0), (40.0, 0.0)])
        .text("**.routingApp.rule", rule)
}

#[test]
fn a_class_elects_under_every_protocol() {
    for protocol in ["Chra", "Backbone", "Cbrp", "Bchp", "Htvr", "Str"] {
        let run = bench(protocol, "Eastmost")
            .set("warmup-period", format!("{SETTLED}s"))
            .run(SETTLED + 2.0);
        let leads = |host| run.scalar(&format!("host[{host}].routingApp"), "leading:timeavg");
        assert_eq!([0, 1, 2, 3].map(leads), [0.0, 0.0, 1.0, 0.0], "{protocol}");
    }
}

#[test]
fn a_rule_that_cannot_work_ends_the_run_with_its_cause() {
    for (bench, cause) in [
        (bench("Chra", "Throwing"), "the election rule has thrown: no model is loaded"),
        (bench("Chra", "Westmost"), "there is no election rule 'Westmost'"),
        (bench("Chra", "served:mine"), "HMANET_RULES is not set"),
        (bench("Chra", "").text("**.election", "custom"), "has been given none"),
    ] {
        let run = bench.attempt(5.0);
        assert!(!run.succeeded && run.output.contains(cause), "{}", run.output);
    }
}
