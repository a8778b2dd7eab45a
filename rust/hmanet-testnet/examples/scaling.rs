//! The time, memory and control bytes for each node of a still network with 20 flows.
//!
//!     cargo run --release -p hmanet-testnet --example scaling -- chra tuned 1000
//!
//! It reads its memory and CPU time from Linux's `/proc`, so each size needs a process of its own.

use std::error::Error;

use hmanet::Settings;
use hmanet_testnet::{Fate, Net, graphs};

/// As in the scenario large200.
const DEGREE: f64 = 12.0;
const FLOWS: usize = 20;
const WARM_UP: u32 = 30;
const TRAFFIC: u32 = 30;

fn resident_kilobytes() -> Result<f64, Box<dyn Error>> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    Ok(line.ok_or("no VmRSS")?.trim_end_matches("kB").trim().parse()?)
}

fn cpu_milliseconds() -> Result<f64, Box<dyn Error>> {
    let times = std::fs::read_to_string("/proc/self/schedstat")?;
    Ok(times.split(' ').next().unwrap_or_default().parse::<f64>()? / 1e6)
}

fn main() -> Result<(), Box<dyn Error>> {
    let [protocol, profile, count] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("give a protocol, a profile and a number of nodes".into());
    };
    let mut settings = Settings::new(protocol)?;
    settings.set_text("profile", profile)?;
    let count: usize = count.parse()?;
    let links = graphs::field(count, DEGREE, 1);

    let (memory, start) = (resident_kilobytes()?, cpu_milliseconds()?);
    let mut net = Net::new(&settings, count, &links, 1);
    let mut bytes = 0;
    for second in 0..WARM_UP + TRAFFIC {
        let flows = if second < WARM_UP { 0 } else { FLOWS.min(count / 2) };
        (0..flows).for_each(|flow| _ = net.send(2 * flow, 2 * flow + 1));
        net.run(1.0);
        let sent: usize = net.frames.drain(..).map(|frame| 28 + frame.bytes.len()).sum();
        bytes += if second < WARM_UP { 0 } else { sent };
        net.reports.clear();
    }
    let arrived = net.journeys().iter().filter(|it| it.fate == Some(Fate::Delivered)).count();
    println!(
        "{protocol} {profile}, {count} nodes, each: {:.2} ms, {:.1} kB of memory, {:.0} control \
         B/s; {arrived} of {} packets arrived",
        (cpu_milliseconds()? - start) / count as f64,
        (resident_kilobytes()? - memory) / count as f64,
        bytes as f64 / count as f64 / f64::from(TRAFFIC),
        net.journeys().len(),
    );
    Ok(())
}
