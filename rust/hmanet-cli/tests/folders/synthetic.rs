//! Folders of runs whose figures are made up, so that what a report must say of them is known.

use std::fs;

use crate::Desk;

/// The figures that a run has unless it says otherwise.
const USUAL: [(&str, &str); 6] = [
    ("sent", "100"),
    ("reachable", "100"),
    ("received", "90"),
    ("control_kb", "10"),
    ("airtime_s", "1"),
    ("dead_nodes", "0"),
];

impl Desk {
    /// Adds a run to the folder `made`, and returns its own. `protocol` is the lines of that table, and
    /// `figures` are as in `sent=5 lost=1`.
    pub fn add_run(&self, keys: &str, protocol: &str, seed: usize, figures: &str) -> String {
        let number = self.path("made/runs").read_dir().map_or(0, Iterator::count);
        let folder = format!("made/runs/{number:020x}");
        fs::create_dir_all(self.path(&folder)).unwrap();
        let own: Vec<_> = figures.split_whitespace().filter_map(|it| it.split_once('=')).collect();
        let usual = USUAL.into_iter().filter(|usual| own.iter().all(|it| it.0 != usual.0));
        let (names, values): (Vec<&str>, Vec<&str>) = usual.chain(own.iter().copied()).unzip();
        let scenario =
            format!("format = 1\nfirst_seed = {seed}\n{keys}\n[[protocol]]\n{protocol}\n");
        for (file, text) in [
            ("scenario.toml", scenario.replace('\'', "\"")),
            ("figures.csv", format!("{}\n{}\n", names.join(","), values.join(","))),
            ("versions.toml", "hmanet = \"0\"\nsimulator = \"ns-3\"\nbuild = \"0\"\n".into()),
        ] {
            self.write(&format!("{folder}/{file}"), &text);
        }
        folder
    }

    pub fn write(&self, inner: &str, text: &str) {
        fs::write(self.path(inner), text).unwrap();
    }

    /// The texts of a plot in `made`.
    pub fn texts(&self, plot: &str) -> Vec<String> {
        let svg = self.read(&format!("made/plots/{plot}.svg"));
        let texts = svg.lines().filter_map(|line| line.strip_suffix("</text>")?.split_once('>'));
        texts.map(|(_, text)| text.into()).collect()
    }

    /// The points of each series' line in a plot, as values of a y axis that runs from `low` to `high`.
    pub fn heights(&self, plot: &str, [low, high]: [f64; 2]) -> Vec<Vec<f64>> {
        let svg = self.read(&format!("made/plots/{plot}.svg"));
        let paths = |class: &str| -> Vec<Vec<f64>> {
            let start = format!("<path class=\"{class}\" d=\"M");
            let paths = svg.lines().filter_map(|line| line.strip_prefix(&start)?.split('"').next());
            let height = |point: &str| point.split_once(' ').unwrap().1.parse().unwrap();
            paths.map(|path| path.split(['L', 'M']).map(height).collect()).collect()
        };
        let [top, bottom, _] = paths("axis")[0][..] else { panic!("{svg}") };
        let value =
            |y: f64| ((low + (high - low) * (bottom - y) / (bottom - top)) * 10.0).round() / 10.0;
        paths("series").into_iter().map(|path| path.into_iter().map(value).collect()).collect()
    }

    /// The files of `made/plots` with this ending, without it.
    pub fn plots(&self, ending: &str) -> Vec<String> {
        let files = self.path("made/plots").read_dir().unwrap();
        let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<String> =
            names.filter_map(|it| Some(it.strip_suffix(ending)?.into())).collect();
        names.sort();
        names
    }
}
