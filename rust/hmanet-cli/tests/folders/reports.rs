//! What a report says and draws of runs whose figures are known.

use std::fs;

use crate::Desk;

const CHRA: &str = "name = 'chra'";
const AODV: &str = "name = 'aodv'";

/// Two speeds and two elections under four seeds. With the weighted one, CHRA delivers 10 points more than
/// AODV, give or take 1. With the lowest id it is 8 points at 10 m/s, and nothing at 1 m/s.
fn two_sweeps() -> Desk {
    let desk = Desk::new();
    for (speed, base, lowest) in [("1 m/s", 80, 0), ("36 km/h", 60, 8)] {
        for (seed, noise) in [(1, 1), (2, -1), (3, 1), (4, -1)] {
            let keys = format!("mobility.speed = '{speed}'");
            let delivered = |gain: i32| format!("delivered_pct={}", base + 2 * seed as i32 + gain);
            for (election, gain) in [("weighted", 10 + noise), ("lowest-id", lowest - noise)] {
                let protocol = format!("{CHRA}\nelection = '{election}'");
                desk.add_run(
                    &keys,
                    &protocol,
                    seed,
                    &(delivered(gain) + " head_availability_pct=99"),
                );
            }
            desk.add_run(&keys, AODV, seed, &delivered(0));
        }
    }
    desk
}

fn assert_has(all: &[String], wanted: &[&str]) {
    for text in wanted {
        assert_eq!(all.iter().filter(|it| it == text).count(), 1, "{text} in {all:?}");
    }
}

#[test]
fn a_swept_parameter_is_the_series_of_one_plot_and_rivals_stand_once() {
    let desk = two_sweeps();
    desk.hmanet("report made", true);
    let plots = ["airtime_s", "control_kb", "delivered_pct", "head_availability_pct"];
    assert_eq!([desk.plots(".svg"), desk.plots(".pdf")], [plots, plots]);
    let texts = desk.texts("delivered_pct");
    assert_has(&texts, &["CHRA (weighted)", "CHRA (lowest-id)", "AODV", "Speed (m/s)", "1", "10"]);
    assert_eq!(
        desk.heights("delivered_pct", [60.0, 100.0]),
        [[85.0, 73.0], [95.0, 75.0], [85.0, 65.0]]
    );
    assert!(!desk.texts("head_availability_pct").contains(&"AODV".into()), "an empty series");

    let page = desk.read("made/report.html");
    assert!(!page.contains("Median delay"), "an empty column");
    assert_eq!(desk.read("made/summary.tex").matches("{AODV}").count(), 2);
    let pdf = fs::read(desk.path("made/plots/delivered_pct.pdf")).unwrap();
    fs::remove_dir_all(desk.path("made/.hmanet")).unwrap();
    assert!(!desk.hmanet("report made", true).contains(".new."));
    assert_eq!(fs::read(desk.path("made/plots/delivered_pct.pdf")).unwrap(), pdf);
}

#[test]
fn the_findings_say_what_is_significant_after_holms_correction() {
    let desk = two_sweeps();
    desk.hmanet("report made", true);
    let page = desk.read("made/report.html");
    // Each difference has a standard error of 1 / sqrt(3), or twice that, and t is 3.182.
    for sentence in [
        "of 6 differences, 4 are significant and 2 are undecided.",
        "CHRA (weighted) is significantly higher than AODV by 10.0 percentage points in both settings.",
        "CHRA (lowest-id) is significantly higher than AODV by 8.00 ± 1.84 percentage points with speed \
         10 m/s; the difference is undecided with speed 1 m/s.",
        "CHRA (lowest-id) is significantly lower than CHRA (weighted) by 10.0 ± 3.7 percentage points",
        "CHRA (weighted) and AODV are the same under every seed in both settings.",
        "Holm",
    ] {
        assert!(page.contains(sentence), "{sentence}");
    }
    assert_eq!(page.matches("<td><strong>").count(), 4);

    let rows = desk.rows("made/comparisons.csv");
    let row =
        rows.iter().find(|it| it["figure"] == "delivered_pct" && it["mean"] == "-10.0000").unwrap();
    let about = ["variant", "minus_variant", "mobility.speed_value", "verdict"].map(|it| &*row[it]);
    assert_eq!(about, ["chra.election=lowest-id", "chra.election=weighted", "1", "lower"]);
    // It has the fourth lowest p of six.
    let [p, corrected] = ["p", "p_holm"].map(|it| row[it].parse::<f64>().unwrap());
    assert!((corrected / p - 3.0).abs() < 1e-3, "{row:?}");
}

#[test]
fn one_of_many_intervals_may_leave_out_zero_and_be_undecided() {
    let desk = Desk::new();
    for (nodes, gain) in [(10, 2.5), (20, 0.0), (30, 0.0), (40, 0.0)] {
        for (seed, noise) in [(1, 1.0), (2, -1.0), (3, 1.0), (4, -1.0)] {
            let keys = format!("network.nodes = {nodes}");
            let own = format!("delivered_pct={} control_kb=10.00001", 50.0 + gain + noise);
            desk.add_run(&keys, CHRA, seed, &own);
            desk.add_run(&keys, AODV, seed, "delivered_pct=50");
        }
    }
    desk.hmanet("report made", true);
    let page = desk.read("made/report.html");
    assert!(page.contains("<td>+2.50 ± 1.84</td>") && page.contains("<td>0.0 ± 0.0</td>"));
    assert!(
        page.contains("none is significant and 4 are undecided") && !page.contains("<td><strong>")
    );
}

#[test]
fn a_mean_of_only_some_seeds_says_so() {
    let desk = Desk::new();
    for (seed, outage) in [(1, "4"), (2, ""), (3, "4")] {
        desk.add_run("", CHRA, seed, &format!("outage_s={outage}"));
    }
    desk.write("plots.toml", "format = 1\nsummary.columns = ['outage_s', 'sent']");
    let said = desk.hmanet("report made --plots plots.toml", true);
    assert!(said.contains("4.00 ± 0.00 (2 of 3 seeds)   100.0 ± 0.0\n"), "{said}");
    assert!(desk.read("made/report.html").contains("4.00 ± 0.00<small>(2 of 3 seeds)</small>"));
    assert!(desk.read("made/summary.tex").contains("$4.00 \\pm 0.00$ [2/3] & $100.0"));
}

#[test]
fn no_column_that_rows_are_grouped_by_is_blank() {
    let desk = two_sweeps();
    desk.hmanet("report made", true);
    let rows = desk.rows("made/results.csv");
    let columns = "scenario simulator mobility.speed mobility.speed_value chra.election protocol profile \
        seed status run arp build doubts";
    assert!(rows.iter().all(|row| columns.split(' ').all(|column| !row[column].is_empty())));
    assert!(rows.iter().all(|row| (row["profile"] == "none") == (row["protocol"] == "aodv")));
    let summary = desk.rows("made/summary.csv");
    assert!(summary.iter().all(|row| (row["kind"] == "mean") == row["minus"].is_empty()));
}

#[test]
fn a_scenario_chooses_plots_and_labels_and_the_folder_keeps_them() {
    let desk = two_sweeps();
    let chosen = "format = 1
        [labels]\naodv = 'AODV-UU'\nlowest-id = 'LID'\nmobility.speed = 'v (m/s)'
        [[plot]]\ny = 'delivered_pct'\nname = 'gain'\nminus = 'aodv'\nlog_x = true\ny_label = 'Gain'
        [[plot]]\ny = 'delivered_pct'\nx = 'chra.election'\nseries = ['mobility.speed']\nprotocols = ['chra']
        [[plot]]\ny = 'control_kb'\nx = 'protocol'\nlog_y = true
        [[plot]]\ny = 'outage_s'";
    desk.write("plots.toml", chosen);
    for command in ["report made --plots plots.toml", "report made"] {
        assert!(desk.hmanet(command, true).contains("the plot 'outage_s' is left out"));
        assert_eq!(desk.plots(".pdf"), ["control_kb-1", "control_kb-2", "delivered_pct", "gain"]);
        assert_has(&desk.texts("gain"), &["Gain", "v (m/s)", "CHRA (LID)"]);
        assert_eq!(desk.heights("gain", [-5.0, 15.0]), [[0.0, 8.0], [10.0, 10.0]]);
        assert_has(
            &desk.texts("delivered_pct"),
            &["Election", "LID", "weighted", "CHRA (v (m/s) 10)"],
        );
        assert_has(&desk.texts("control_kb-2"), &["AODV-UU", "10", "20"]);
    }
    desk.hmanet("report made out --out both", true);
    desk.hmanet("report both", true);
    assert!(desk.read("both/summary.tex").contains("AODV-UU"));

    desk.write("plots.toml", &chosen.replace("x = 'chra.election'", "x = 'chra.elections'"));
    let said = desk.hmanet("report made --plots plots.toml", false);
    assert!(said.contains("plots.toml:14: 'chra.elections' is not swept; did you mean"), "{said}");
}

#[test]
fn the_runs_tables_are_joined_and_drawn() {
    let desk = Desk::new();
    let runs = [
        ("0,0,0,4\n1,10,10,4\n2,10,5,2\n", "1,1\n10,1\n"),
        ("0,0,0,4\n1,30,10,4\n2,10,0,4\n", "10,4\n100,2\n"),
    ];
    for (seed, (seconds, delays)) in (1..).zip(runs) {
        let run = desk.add_run("", AODV, seed, "lost_link=6 lost_loop=0 lost_no_route=4");
        desk.write(
            &format!("{run}/seconds.csv"),
            &format!("second,sent,received,live_nodes\n{seconds}"),
        );
        desk.write(&format!("{run}/delays.csv"), &format!("delay_ms,packets\n{delays}"));
        desk.write(&format!("{run}/flows.csv"), ["flow,sent\n0,7\n", "to,flow\n3,0\n"][seed - 1]);
        desk.write(&format!("{run}/nodes.csv"), ["node,x\n0,1\n", "node,x\n0"][seed - 1]);
    }
    desk.add_run("", AODV, 3, "lost_link=0 lost_no_route=4");
    let said = desk.hmanet("report made", true);
    assert!(said.contains("tables/flows.csv lacks 1 of the 3 runs"), "{said}");
    assert!(
        said.contains("1/nodes.csv is damaged") && !desk.path("made/tables/roles.csv").exists()
    );
    let flows = desk.read("made/tables/flows.csv").replace(&"0".repeat(19), "");
    let expected = "scenario,simulator,protocol,profile,seed,run,flow,sent,to
made,ns3,aodv,none,1,0,0,7,
made,ns3,aodv,none,2,1,0,,3\n";
    assert_eq!(flows, expected);

    assert_eq!(desk.heights("delivery_over_time", [20.0, 100.0]), [[50.0, 25.0]]);
    assert_eq!(desk.heights("live_nodes_over_time", [0.0, 4.0]), [[4.0, 4.0, 3.0]]);
    assert_eq!(desk.heights("delay_cdf", [0.0, 100.0]), [[0.0, 12.5, 12.5, 75.0, 75.0, 100.0]]);
    assert!(desk.read("made/report.html").contains("Only 2 of its 3 runs have a delays.csv."));
    let losses = desk.read("made/plots/losses.svg");
    assert!(
        losses.contains("No route: 4<") && losses.contains("Link: 4<") && !losses.contains("Loop")
    );
}

#[test]
fn a_label_stays_as_it_is_written_and_a_letter_that_the_font_lacks_is_named() {
    let desk = Desk::new();
    desk.add_run("", &format!("{AODV}\nlabel = 'aodv'"), 1, "");
    desk.add_run("", &format!("{CHRA}\nlabel = '簇'"), 1, "");
    desk.add_run("", "name = 'olsr'", 1, "");
    assert!(desk.hmanet("report made", true).contains("the font of the PDFs lacks '簇'"));
    assert_has(&desk.texts("control_kb"), &["aodv", "簇", "OLSR", "Control overhead (kB)"]);
    assert!(desk.read("made/summary.tex").contains("{[U+7C07]}"));
}

#[test]
fn the_tuned_profile_is_named_once() {
    let (desk, tuned) = (Desk::new(), format!("{CHRA}\nprofile = 'tuned'"));
    desk.add_run("", &tuned, 1, "");
    desk.add_run("", AODV, 1, "");
    let said = desk.hmanet("report made", true);
    assert!(said.contains("CHRA tuned") && said.contains("one seed"), "{said}");
    assert!(desk.read("made/summary.tex").contains("CHRA tuned"));

    desk.add_run("", &format!("{CHRA}\nprofile = 'paper'"), 1, "");
    let said = desk.hmanet("report made", true);
    assert!(said.contains("CHRA (tuned)") && !said.contains("CHRA tuned"), "{said}");
}

#[test]
fn the_two_simulators_have_rows_of_their_own_and_no_warning_about_builds() {
    let desk = Desk::new();
    desk.add_run("", CHRA, 1, "");
    let other = desk.add_run("", CHRA, 1, "");
    desk.edit(&format!("{other}/versions.toml"), "ns-3", "OMNeT++");
    let said = desk.hmanet("report made", true);
    assert!(!said.contains("build"), "{said}");
    let rows = desk.rows("made/results.csv");
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["simulated_in"])), ["ns3", "omnet"]);
}
