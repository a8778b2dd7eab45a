//! Parameter declarations. ns-3's attributes, the NED parameters and the tables in the
//! documentation all come from these.

use crate::Profile;

/// The type of a parameter. Every value is held as a number in the unit named here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A time, in seconds.
    Seconds,
    /// A whole number.
    Count,
    /// A real number with no unit.
    Real,
    /// A switch: 0 or 1.
    Flag,
    /// One of these names, held as its place in the list.
    Choice(&'static [&'static str]),
}

/// One parameter of a protocol.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Param {
    /// Its name, in `snake_case`.
    pub name: &'static str,
    /// Its type and unit.
    pub kind: Kind,
    /// The least value allowed.
    pub min: f64,
    /// The greatest value allowed.
    pub max: f64,
    /// Its default under [`Profile::Paper`].
    pub paper: f64,
    /// Its default under [`Profile::Tuned`].
    pub tuned: f64,
    /// One line of help.
    pub help: &'static str,
    /// Whether a running node takes up a new value. Changing any other parameter restarts it.
    pub live: bool,
}

const TIME_UNITS: [(&str, f64); 6] =
    [("ns", 1e-9), ("us", 1e-6), ("ms", 1e-3), ("min", 60.0), ("s", 1.0), ("h", 3600.0)];

impl Param {
    /// A parameter from `range.0` to `range.1`, with the same default in both profiles.
    pub const fn new(
        name: &'static str,
        kind: Kind,
        default: f64,
        range: (f64, f64),
        help: &'static str,
    ) -> Self {
        Self {
            name,
            kind,
            min: range.0,
            max: range.1,
            paper: default,
            tuned: default,
            help,
            live: false,
        }
    }

    /// The same parameter, for a protocol that has another default.
    pub const fn with_default(self, default: f64) -> Self {
        Self { paper: default, tuned: default, ..self }
    }

    /// The same parameter, with another default under [`Profile::Tuned`].
    pub const fn when_tuned(self, tuned: f64) -> Self {
        Self { tuned, ..self }
    }

    /// The switch of one of hmanet's own improvements, which only [`Profile::Tuned`] turns on.
    pub const fn improvement(name: &'static str, help: &'static str) -> Self {
        Self::flag(name, false, help).when_tuned(1.0)
    }

    /// The same parameter, which may change while a node runs.
    pub const fn live(self) -> Self {
        Self { live: true, ..self }
    }

    /// A switch, with the same default in both profiles.
    pub const fn flag(name: &'static str, default: bool, help: &'static str) -> Self {
        Self::new(name, Kind::Flag, default as u8 as f64, (0.0, 1.0), help)
    }

    /// One of `names`. The first is the default in both profiles.
    pub const fn choice(
        name: &'static str,
        names: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        Self::new(name, Kind::Choice(names), 0.0, (0.0, (names.len() - 1) as f64), help)
    }

    /// The same choice, for a protocol whose default is `name`.
    ///
    /// # Panics
    ///
    /// If that is none of its names. In a constant, this is an error of compilation.
    pub const fn with_choice(self, name: &str) -> Self {
        let Kind::Choice(names) = self.kind else { panic!("the parameter is not a choice") };
        let mut place = 0;
        while !same_bytes(names[place].as_bytes(), name.as_bytes()) {
            place += 1;
        }
        self.with_default(place as f64)
    }

    /// Its default under `profile`.
    pub fn default(&self, profile: Profile) -> f64 {
        match profile {
            Profile::Paper => self.paper,
            Profile::Tuned => self.tuned,
        }
    }

    /// `value` as it stands in a NED or ini file.
    pub fn ned_literal(&self, value: f64) -> String {
        if matches!(self.kind, Kind::Choice(_)) {
            format!("\"{}\"", self.format(value))
        } else {
            self.format(value)
        }
    }

    /// Its defaults, in words.
    pub fn defaults(&self) -> String {
        let (paper, tuned) = (self.format(self.paper), self.format(self.tuned));
        if paper == tuned { paper } else { format!("{paper} (tuned: {tuned})") }
    }

    /// Its name as an ns-3 attribute: `HelloInterval`.
    pub fn pascal_name(&self) -> String {
        pascal_case(self.name)
    }

    /// Its name as a NED parameter: `helloInterval`.
    pub fn camel_name(&self) -> String {
        self.name[..1].to_owned() + &self.pascal_name()[1..]
    }

    /// Whether `name` is this parameter's, in any of its spellings.
    pub fn is_called(&self, name: &str) -> bool {
        same_name(self.name, name)
    }

    /// Whether it may take `value`.
    pub fn allows(&self, value: f64) -> bool {
        let whole = matches!(self.kind, Kind::Count | Kind::Flag | Kind::Choice(_));
        (self.min..=self.max).contains(&value) && (!whole || value.fract() == 0.0)
    }

    /// The values that it may take, in words.
    pub fn allowed(&self) -> String {
        let what = match self.kind {
            Kind::Seconds => "a time",
            Kind::Count => "a whole number",
            Kind::Real => "a number",
            Kind::Flag => return "true or false".into(),
            Kind::Choice(names) => return format!("one of {}", names.join(", ")),
        };
        format!("{what} from {} to {}", self.format(self.min), self.format(self.max))
    }

    /// `value` as a user would write it.
    pub fn format(&self, value: f64) -> String {
        match self.kind {
            Kind::Seconds => format!("{value}s"),
            Kind::Flag if value == 0.0 => "false".into(),
            Kind::Flag if value == 1.0 => "true".into(),
            Kind::Choice(names) if self.allows(value) => names[value as usize].into(),
            Kind::Count | Kind::Real | Kind::Flag | Kind::Choice(_) => value.to_string(),
        }
    }

    /// Reads a value as a user would write it. A time with no unit is in seconds.
    pub fn parse(&self, text: &str) -> Option<f64> {
        let text = text.trim().to_ascii_lowercase();
        let number = |digits: &str| digits.trim().parse::<f64>().ok();
        match (self.kind, text.as_str()) {
            (Kind::Flag, "true") => Some(1.0),
            (Kind::Flag, "false") => Some(0.0),
            (Kind::Choice(names), _) => {
                names.iter().position(|name| same_name(name, &text)).map(|at| at as f64)
            }
            (Kind::Seconds, _) => TIME_UNITS
                .iter()
                .find_map(|&(unit, scale)| Some(number(text.strip_suffix(unit)?)? * scale))
                .or_else(|| number(&text))
                .map(|seconds| (seconds * 1e9).round() / 1e9),
            _ => number(&text),
        }
    }
}

/// Whether two names are the same, ignoring letter case, `_` and `-`.
pub(crate) fn same_name(declared: &str, written: &str) -> bool {
    fn bare(name: &str) -> impl Iterator<Item = u8> {
        name.trim().bytes().filter(|it| !b"_-".contains(it)).map(|it| it.to_ascii_lowercase())
    }
    bare(declared).eq(bare(written))
}

/// `==`, which a constant cannot use.
const fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    match (a, b) {
        ([x, a @ ..], [y, b @ ..]) => *x == *y && same_bytes(a, b),
        _ => a.is_empty() && b.is_empty(),
    }
}

/// Turns `hello_interval` into `HelloInterval`.
pub fn pascal_case(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const PERIOD: Param = Param::new("my_period", Kind::Seconds, 1.0, (0.05, 60.0), "");

    #[test]
    fn times_are_read_as_users_and_ns3_write_them() {
        for text in ["1.5", "1.5s", " 1.5 S ", "1500ms", "+1.5e+09ns", "0.025min"] {
            assert_eq!(PERIOD.parse(text), Some(1.5), "{text}");
        }
        for text in ["", "s", "1,5", "1.5m", "soon"] {
            assert_eq!(PERIOD.parse(text), None, "{text}");
        }
    }

    #[test]
    fn the_ends_of_a_range_are_allowed_in_any_unit() {
        assert!(PERIOD.allows(PERIOD.parse("50000000ns").unwrap()));
        assert!(!PERIOD.allows(60.1));
        assert!(!PERIOD.allows(f64::NAN));
    }

    #[test]
    fn a_choice_is_read_in_any_spelling_and_may_have_another_default() {
        let choice = Param::choice("pick", &["low-id-first", "low-id"], "");
        for text in ["low-id", "low_id", " LowId "] {
            assert_eq!(choice.parse(text), Some(1.0), "{text}");
        }
        assert_eq!(choice.parse("low"), None);
        assert_eq!(choice.with_choice("low-id").defaults(), "low-id");
    }

    #[test]
    fn every_spelling_names_the_same_parameter() {
        assert_eq!(PERIOD.pascal_name(), "MyPeriod");
        assert_eq!(PERIOD.camel_name(), "myPeriod");
        assert!(["MyPeriod", "myPeriod", "my-period"].iter().all(|name| PERIOD.is_called(name)));
    }
}
