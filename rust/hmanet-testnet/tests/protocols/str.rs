//! STR: the paper's example and theorem, and what the paper leaves out.

use hmanet::{Role, Settings};
use hmanet_testnet::{Fate, Faults, Net, Node, address, graphs};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::sketch::{Sketch, letter, node};

/// Section 2.5, with its letters. Only A, B and C have four neighbours. H, I and R hang on E alone.
const EXAMPLE: &str = "ab adc befc ags aj jk bl lm bn no cp pq ct tu uv ehr hi";

fn settings(params: &[(&str, &str)]) -> Settings {
    let mut settings = Settings::new("str").unwrap();
    params.iter().for_each(|(name, value)| settings.set_text(name, value).unwrap());
    settings
}

fn example() -> Sketch {
    Sketch::new("str", EXAMPLE, "abce", &[("root_rule", "neighbours"), ("root_neighbours", "4")])
}

fn with_role(net: &Net, role: Role) -> String {
    (0..net.count()).filter(|&node| net.role(node) == role).map(letter).collect()
}

fn father(net: &Net, child: Node) -> Option<Node> {
    let tables = net.describe(child);
    (0..net.count()).find(|&node| tables.contains(&format!("father: {},", address(node))))
}

#[test]
fn the_papers_example() {
    let params = [("root_rule", "neighbours"), ("root_neighbours", "4"), ("upgrade_wait", "30")];
    let mut net = Sketch::new("str", EXAMPLE, "abc", &params);
    assert_eq!(net.count(), 22);
    assert_eq!(
        (with_role(&net, Role::Gateway), with_role(&net, Role::Undecided)),
        ("def".into(), "hir".into())
    );

    net.run(30.0);
    assert_eq!((net.heads(), with_role(&net, Role::Gateway)), ("abce".into(), "df".into()));
    assert!("hir".chars().all(|member| net.head(node(member)) == Some(node('e'))));

    net.forget();
    assert_eq!(net.trace("sr"), "sgabehr");
    let mut inquiries: Vec<String> = net.sent("RIM").split(' ').map(String::from).collect();
    inquiries.sort();
    assert_eq!((inquiries.join(" "), net.sent("RRM")), ("ab ab ad be dc".into(), "eb ba".into()));
}

#[test]
fn inside_a_subarea_data_goes_up_and_down_with_no_inquiry() {
    let mut net = example();
    assert_eq!(
        (net.trace("sk"), net.trace("ir"), net.sent("RIM")),
        ("sgajk".into(), "ihr".into(), "".into())
    );
    assert!(net.describe(node('s')).contains(&format!("father: {}, depth: 2", address(node('g')))));
    assert!(
        net.trace("fs").ends_with("gs") && net.trace("sf").ends_with('f'),
        "an interconnect node"
    );
}

#[test]
fn roots_are_found_by_each_rule_or_set_by_hand() {
    let ring: Vec<_> = (0..12).map(|node| (node, (node + 1) % 12)).collect();
    let roots = |params: &[(&str, &str)], prepare: &dyn Fn(&mut Net)| {
        let mut net = Net::new(&settings(params), 12, &ring, 1);
        prepare(&mut net);
        net.run(40.0);
        (0..12).filter(|&node| net.describe(node).contains("type: Root")).collect::<Vec<_>>()
    };
    assert_eq!(roots(&[("root_id_step", "4")], &|_| {}), [3, 7, 11]);
    assert_eq!(
        roots(&[("root_rule", "Energy")], &|net| (1..12)
            .for_each(|node| net.set_energy(node, 0.8))),
        [0]
    );
    assert_eq!(roots(&[], &|net| net.configure(5, &settings(&[("root", "true")]))), [5]);
    let stable = roots(
        &[("root_rule", "stability"), ("allowed_hello_loss", "1"), ("root_stability", "0.1")],
        &|_| {},
    );
    let unstable = roots(&[("root_rule", "stability"), ("allowed_hello_loss", "20")], &|_| {});
    assert!(!stable.is_empty() && unstable.is_empty());
}

#[test]
fn of_several_fathers_the_least_deep_is_chosen() {
    // Node 4 is in the tree of root 5, and hears the line 0-1-2 of root 0's tree at 1 and at 2.
    let mut net = Net::new(&settings(&[("root_rule", "manual")]), 6, &[(0, 1), (1, 2), (4, 5)], 1);
    [0, 5].into_iter().for_each(|root| {
        net.configure(root, &settings(&[("root_rule", "manual"), ("root", "true")]))
    });
    net.run(20.0);
    net.set_link(0, 5, true);
    net.run(5.0);
    [1, 2].into_iter().for_each(|other| net.set_link(4, other, true));
    net.run(5.0);
    assert_eq!(father(&net, 4), Some(5));
    net.inject(4, 5, &[5]);
    assert_eq!(father(&net, 4), Some(1));
}

#[test]
fn a_subtree_is_released_by_tnrm_and_joins_elsewhere() {
    let mut net = example();
    net.set_links("kv", true);
    net.run(3.0);
    net.set_links("ct", false);
    net.trace("ts");
    assert_eq!(net.sent("TNRM"), "t* u*");
    net.run(3.0);
    assert_eq!(net.trace("st"), "sgajkvut");
}

/// Theorem 1, and that the fathers lead to a root, and that data gets everywhere.
fn assert_complete(net: &mut Net, links: &[(Node, Node)], alive: &[bool], context: &str) {
    for start in (0..net.count()).filter(|&node| alive[node]) {
        assert_ne!(net.role(start), Role::Undecided, "{context}: {start}");
        let line: Vec<Node> =
            std::iter::successors(Some(start), |&node| father(net, node)).take(99).collect();
        let top = line[line.len() - 1];
        assert!(
            net.role(start) == Role::Gateway
                || (net.role(top) == Role::Head && net.head(start) == Some(top)),
            "{context}: {line:?}"
        );
        let reachable = Vec::from_iter(graphs::component(links, start));
        let packet = net.send(start, reachable[start % reachable.len()]);
        net.run(0.3);
        assert_eq!(
            net.journey(packet).fate,
            Some(Fate::Delivered),
            "{context}: {:?}",
            net.journey(packet)
        );
    }
}

#[test]
fn theorem_1_holds_also_after_lost_messages_deaths_partitions_and_merges() {
    const COUNT: usize = 30;
    for seed in 0..12 {
        let (mut random, all) =
            (Pcg32::seed_from_u64(seed), graphs::random_connected(COUNT, 0.6, seed));
        let rule = [("root_id_step", "7"), ("root_id_step", "16"), ("root_rule", "manual")]
            [seed as usize % 3];
        let (mut net, mut alive) = (Net::new(&settings(&[rule]), COUNT, &all, seed), [true; COUNT]);
        net.run(60.0);
        assert_complete(&mut net, &all, &alive, &format!("{seed} at first"));

        let (cut, root) = (
            random.random_range(5..25),
            (0..COUNT).find(|&node| net.role(node) == Role::Head).unwrap(),
        );
        net.stop(root);
        alive[root] = false;
        for (what, merged) in [("split", false), ("merged", true)] {
            let is_up =
                |&(a, b): &(Node, Node)| alive[a] && alive[b] && (merged || (a < cut) == (b < cut));
            all.iter().for_each(|link| net.set_link(link.0, link.1, is_up(link)));
            net.faults = Some(Faults::new(0.15, seed));
            net.run(20.0);
            net.faults = None;
            net.run(60.0);
            assert_complete(
                &mut net,
                &Vec::from_iter(all.iter().copied().filter(is_up)),
                &alive,
                &format!("{seed} {what}"),
            );
        }
    }
}

#[test]
fn stand_ins_step_down_when_partitions_meet() {
    let mut net = Net::new(&settings(&[("root_rule", "manual")]), 8, &[], 1);
    net.run(20.0);
    assert_eq!(with_role(&net, Role::Head).len(), 8);
    graphs::line(8).into_iter().for_each(|(a, b)| net.set_link(a, b, true));
    net.run(60.0);
    assert_eq!(with_role(&net, Role::Head).len(), 1);
}

#[test]
fn in_thirty_minutes_of_movement_the_roots_do_not_keep_growing() {
    const COUNT: usize = 30;
    let (mut net, mut random) = (Net::new(&settings(&[]), COUNT, &[], 1), Pcg32::seed_from_u64(1));
    let mut anywhere = || [(); 2].map(|()| random.random_range(0.0..800.0));
    let mut nodes = [(); COUNT].map(|()| (anywhere(), anywhere()));
    let distance = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    let mut roots = Vec::new();
    for _ in 0..1800 {
        for (place, goal) in &mut nodes {
            let share = (5.0 / distance(*place, *goal)).min(1.0);
            *place = [0, 1].map(|axis| place[axis] + (goal[axis] - place[axis]) * share);
            *goal = if share == 1.0 { anywhere() } else { *goal };
        }
        (0..COUNT).for_each(|a| {
            (0..a).for_each(|b| net.set_link(a, b, distance(nodes[a].0, nodes[b].0) <= 250.0))
        });
        net.run(1.0);
        net.frames.clear();
        roots.push((0..COUNT).filter(|&node| net.role(node) == Role::Head).count() as f64);
    }
    let thirds: Vec<f64> =
        roots.chunks(600).map(|third| third.iter().sum::<f64>() / 600.0).collect();
    assert!(thirds[2] < 1.3 * thirds[0] && thirds[2] < 6.0, "{thirds:?}");
}

#[test]
fn a_line_longer_than_a_tree_can_be_deep_settles() {
    let mut net = Net::new(&settings(&[("root_rule", "manual")]), 70, &graphs::line(70), 1);
    net.configure(0, &settings(&[("root_rule", "manual"), ("root", "true")]));
    net.run(150.0);
    net.reports.clear();
    net.run(40.0);
    assert_eq!((net.reports.len(), with_role(&net, Role::Undecided)), (0, String::new()));
}

#[test]
fn a_still_grid_settles() {
    let across = (0..49).filter(|node| node % 7 < 6).map(|node| (node, node + 1));
    let links: Vec<_> = across.chain((0..42).map(|node| (node, node + 7))).collect();
    for seed in 0..20 {
        let mut net = Net::new(&Settings::new("str").unwrap(), 49, &links, seed);
        net.run(40.0);
        net.reports.clear();
        net.run(20.0);
        assert_eq!(net.reports, [], "seed {seed}");
    }
}
