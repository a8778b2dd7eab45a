//! The fields that the dissector must show, from a value as `Debug` writes it.
//!
//! This owes nothing to `Format`, from which the dissector's tables come. It takes a struct's fields
//! to be declared in their order on the wire.

use std::iter::Peekable;
use std::vec::IntoIter;

/// Names of fields with their values, in order.
pub type Values = Vec<(String, String)>;

/// `FloodedRequest` as `flooded_request`.
pub fn snake_case(name: &str) -> String {
    let words = name.chars().enumerate().flat_map(|(place, letter)| {
        let gap = (place > 0 && letter.is_uppercase()).then_some('_');
        gap.into_iter().chain(letter.to_lowercase())
    });
    words.collect()
}

/// The fields of `debug` under the name `root`. A message's are under the name of its variant too.
pub fn values(debug: &str, root: &str, is_message: bool) -> Values {
    let spaced = "()[]{}:"
        .chars()
        .fold(debug.replace(',', " "), |text, mark| text.replace(mark, &format!(" {mark} ")));
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let name = if is_message { format!("{root}.{}", snake_case(words[0])) } else { root.into() };
    let mut walk = Walk { words: words.into_iter().peekable(), values: Vec::new() };
    if is_message {
        walk.words.next();
    }
    walk.value(&name, "count");
    assert_eq!(walk.words.next(), None, "{debug}");
    walk.values
}

struct Walk<'a> {
    words: Peekable<IntoIter<&'a str>>,
    values: Values,
}

impl Walk<'_> {
    fn skip(&mut self, mark: &str) -> bool {
        self.words.next_if_eq(&mark).is_some()
    }

    fn put(&mut self, name: impl ToString, value: impl ToString) {
        self.values.push((name.to_string(), value.to_string()));
    }

    /// Takes one value. If it is a list, `counter` names the field with its length.
    fn value(&mut self, name: &str, counter: &str) {
        match self.words.next().expect("a value") {
            "(" => {
                while !self.skip(")") {
                    self.value(name, counter);
                }
            }
            "[" => {
                let (place, mut count) = (self.values.len(), 0);
                while !self.skip("]") {
                    self.value(name, "count");
                    count += 1;
                }
                self.values.insert(place, (format!("{name}.{counter}"), count.to_string()));
            }
            "Path" => self.value(name, "length"),
            unit @ ("Links" | "Clusters") => {
                self.value(&format!("{name}.left"), counter);
                self.put(format!("{name}.in_clusters"), unit == "Clusters");
            }
            _ if self.words.peek() == Some(&"(") => self.value(name, counter),
            _ if self.skip("{") => {
                while let Some(member) = self.words.next().filter(|&word| word != "}") {
                    assert!(self.skip(":"));
                    self.value(&format!("{name}.{member}"), "count");
                }
            }
            word => match word.split_once('/') {
                Some((address, prefix)) => {
                    self.put(name, address);
                    self.put(format!("{name}.prefix"), prefix);
                }
                None => self.put(name, word),
            },
        }
    }
}
