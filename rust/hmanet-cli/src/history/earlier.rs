//! The stored runs that a campaign does not ask for: which are stale, and which it leaves out.

use std::collections::{BTreeMap, BTreeSet};

use hmanet_experiment::scenario::Simulator;

use super::Stored;
use crate::campaign::Plan;
use crate::campaign::identity::{self, canonical};
use crate::layout::{Layout, counted, spans};
use crate::store::{Build, Store};

/// The most names in one list of a message.
const MAX_NAMED: usize = 8;

/// Says what `store` holds besides the runs of `plan`, which `build` is to do. If it `keeps_stale` ones,
/// those take the places of the runs that are still to do, whose ids it returns.
pub fn review(
    plan: &mut Plan,
    store: &Store,
    build: &Build,
    keeps_stale: bool,
) -> BTreeSet<String> {
    let others = store.ids().into_iter().filter(|id| !plan.inputs.contains_key(id));
    let (mut others, _) = super::read(store, others);
    // The latest build comes last, and so wins.
    let inputs = |it: &Stored| inputs_of(it, build.kind()).filter(|_| it.build != *build);
    let stale: BTreeMap<(String, String), usize> = others
        .iter()
        .enumerate()
        .filter_map(|(index, it)| Some(((inputs(it)?, it.run.arp.clone()), index)))
        .collect();

    // By each planned run's id, the stored one that it repeats, with the same ARP and with the other.
    let (mut same, mut of_other_arp, mut repeated) =
        (BTreeMap::new(), BTreeMap::new(), BTreeSet::new());
    for run in &plan.layout.runs {
        let find = |arp: &str| stale.get(&(plan.inputs[&run.id].clone(), arp.into())).copied();
        let (found, list) = match find(&run.arp) {
            Some(index) => (Some(index), &mut same),
            None => (find("stock").or(find("permanent")), &mut of_other_arp),
        };
        repeated.extend(found.map(|index| others[index].run.id.clone()));
        list.extend(
            found.filter(|_| !store.is_done(&run.id)).map(|it| (run.id.clone(), &others[it])),
        );
    }

    if !of_other_arp.is_empty() {
        let arp = of_other_arp.values().next().map_or("", |it| &it.run.arp);
        eprintln!(
            "Stale: {}, with {arp} ARP, which this campaign does not have. To keep them, add \
             --set radio.arp={arp} --keep-stale",
            described(&of_other_arp, build)
        );
    }
    match (same.is_empty(), keeps_stale) {
        (true, true) => {
            eprintln!("--keep-stale has no effect: no stale run stands for one that is to do")
        }
        (true, false) => {}
        (false, true) => eprintln!("Kept: {}", described(&same, build)),
        (false, false) => eprintln!(
            "Stale: {}. They stay in the folder, and are run again; to keep them instead, add --keep-stale",
            described(&same, build)
        ),
    }
    let kept: BTreeMap<String, String> = same
        .into_iter()
        .filter(|_| keeps_stale)
        .map(|(id, old)| (id, old.run.id.clone()))
        .collect();
    for run in &mut plan.layout.runs {
        run.id = kept.get(&run.id).unwrap_or(&run.id).clone();
    }

    others.retain(|it| !repeated.contains(&it.run.id));
    if !others.is_empty() {
        let (count, which) =
            (counted(others.len(), "stored run"), differences(&others, plan, build));
        plan.layout.left_out = Some(format!("the report leaves out {count}, {which}"));
    }
    kept.into_keys().collect()
}

/// Says which stored runs [`review`] has found `layout` to leave out.
pub fn tell_left_out(layout: &Layout, store: &Store) {
    if let Some(note) = &layout.left_out {
        let folder = store.shown("");
        eprintln!("Note: {note}. They stay in the folder, and `hmanet report {folder}` covers all");
    }
}

fn inputs_of(stored: &Stored, simulator: Simulator) -> Option<String> {
    let study = (stored.build.kind() == simulator).then(|| stored.draft.study().ok())??;
    let world = identity::world(&stored.draft, &study.conditions);
    Some(identity::inputs(&world, study.entrants.first()?, simulator, stored.run.seed))
}

/// How many `runs` there are, and how their builds differ from `build`.
fn described(runs: &BTreeMap<String, &Stored>, build: &Build) -> String {
    let builds: BTreeSet<String> = runs.values().map(|it| it.build.to_string()).collect();
    let count = counted(runs.len(), "stored run");
    format!("{count} of another build ({}; this is {build})", listed(builds))
}

/// What sets `runs` apart from those of `plan`.
fn differences(runs: &[Stored], plan: &Plan, build: &Build) -> String {
    let planned: BTreeSet<usize> = plan.layout.runs.iter().map(|run| run.seed).collect();
    let (mut labels, mut seeds, mut keys, mut builds) =
        (BTreeSet::new(), BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for Stored { run, facets, build: own, .. } in runs {
        seeds.extend(Some(run.seed).filter(|seed| !planned.contains(seed)));
        builds.extend((own != build).then(|| own.to_string()));
        let Some(values) = plan.values.get(&run.label) else {
            labels.insert(format!("'{}'", run.label));
            continue;
        };
        let differs = |(key, (path, text)): &(&String, &(String, String))| {
            values.get(*key).is_none_or(|all| !all.contains(&canonical(path, text)))
        };
        keys.extend(facets.iter().filter(differs).map(|(_, (path, _))| path.clone()));
        keys.extend(values.keys().filter(|key| !facets.contains_key(*key)).cloned());
    }
    let parts = [
        (!labels.is_empty()).then(|| format!("of {}", listed(labels))),
        (!seeds.is_empty()).then(|| {
            format!("of seed{} {}", if seeds.len() > 1 { "s" } else { "" }, spans(&seeds))
        }),
        (!keys.is_empty()).then(|| format!("with another {}", listed(keys))),
        (!builds.is_empty()).then(|| format!("made by {}", listed(builds))),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    if parts.is_empty() { "of other combinations".into() } else { parts.join("; or ") }
}

fn listed(names: BTreeSet<String>) -> String {
    let more = (names.len() > MAX_NAMED).then(|| format!("and {} more", names.len() - MAX_NAMED));
    names.into_iter().take(MAX_NAMED).chain(more).collect::<Vec<_>>().join(", ")
}
