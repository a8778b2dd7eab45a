//! The documentation's table of figures is written from their definitions.

use std::path::Path;

use hmanet_experiment::meter::METRICS;
use hmanet_testnet::assert_table_up_to_date;

#[test]
fn the_page_on_metrics_defines_every_figure() {
    let rows = METRICS.iter().map(|metric| format!("| `{}` | {} |\n", metric.name, metric.meaning));
    let table = format!("| Column | Meaning |\n|---|---|\n{}", rows.collect::<String>());
    assert_table_up_to_date(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/metrics.md"),
        &table,
    );
}
